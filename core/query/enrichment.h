#pragma once

#include <atomic>
#include <memory>

#include "core/query/features.h"

namespace twohop {

// Works out the features of one batch's rows, as the BatchHeader's observer. It cannot stop the
// batch: after a failure, the rest of the rows are applied with no features.
class Enrichment : public RowObserver {
 public:
  // `graph` outlives it.
  static absl::StatusOr<std::shared_ptr<Enrichment>> Create(const Graph& graph,
                                                            const EnrichOptions& options);
  Enrichment(const Graph& graph, Features features, const EnrichOptions& options);

  // Says that the batch may have been applied before, but not up to `sequence`, if that is given.
  // It then gets features only if the graph shows that it has not.
  void SetResent(std::optional<uint64_t> sequence) {
    is_resent_ = true;
    sequence_before_ = sequence;
  }

  size_t columns() const { return features_.empty_table().columns.size(); }
  // Call once the batch has been applied. Every failure is ABORTED.
  absl::StatusOr<FeatureTable> TakeTable();

  bool ReadsSketches() const override { return reads_sketches_ && status_.ok(); }
  void BeforeBatch(const EdgeBatch& batch) override;
  void BeforeRow(const Row& row) override;
  void Abandon() override { abandoned_ = true; }

 private:
  const Graph* graph_;
  const Features features_;
  const Mode mode_;
  const bool reads_sketches_ = features_.reads_balls() && mode_ != Mode::kExact;
  QueryOptions query_options_;
  bool is_resent_ = false;
  std::optional<uint64_t> sequence_before_;
  std::atomic<bool> abandoned_ = false;
  FeatureTable table_ = features_.empty_table();
  absl::Status status_;
};

}  // namespace twohop
