#pragma once

#include <span>
#include <vector>

#include "client/cli/commands/tag_files.h"
#include "client/cli/output/feature_printer.h"
#include "twohop/client.h"

namespace twohop {

// Sends the rows of edge files to Enrich, a request at a time, and prints their features. Each tag
// goes just before the first row that is later, so the daemon is as it would have been live.
class EnrichingSink : public EdgeSink {
 public:
  // `request` has the features and the mode. `tags` all have times, in order, and outlive the sink.
  EnrichingSink(const Client& client, const v1::StatsResponse& stats, v1::EnrichRequest request,
                std::span<const TagRow> tags, Format format);

  absl::Status OnEdge(std::string_view source, std::string_view target) override {
    return OnChange({source, target});
  }
  absl::Status OnChange(const RowChange& change) override;
  void OnTimeColumn() override;
  void OnSkip() override { skipped_.push_back(request_.actions_size()); }
  absl::Status OnWait() override { return request_.actions().empty() ? absl::OkStatus() : Send(); }
  void OnNotice(std::string_view notice) override;
  void OnProgress(uint64_t done, uint64_t total) override { bytes_read_ = {done, total}; }

  // Sends what is left, and gives notices of anything that makes the features doubtful.
  absl::Status Finish();
  uint64_t rows_printed() const { return rows_printed_; }

 private:
  absl::Status AddTagsBefore(int64_t time);
  absl::Status Add(v1::Action action, std::string_view source, std::string_view target,
                   double time);
  absl::Status Send();

  const Client* client_;
  const v1::Limits limits_;
  std::span<const TagRow> tags_;  // Those that are not sent yet.
  const bool needs_times_ = !tags_.empty();
  bool has_times_ = false;
  FeaturePrinter printer_;
  ProgressBar progress_;
  std::pair<uint64_t, uint64_t> bytes_read_;

  v1::EnrichRequest request_;
  std::vector<int> skipped_;
  uint64_t request_bytes_ = 0;
  uint64_t rows_at_once_ = 64;
  absl::Status failure_;

  v1::Header last_header_;
  uint64_t rows_printed_ = 0;
  uint64_t estimated_ = 0;
  uint64_t inserted_ = 0;
  uint64_t duplicates_ = 0;
  uint64_t late_ = 0;
  bool misses_tags_ = false;  // Whether tags were given and counted, and no row has met one.
};

}  // namespace twohop
