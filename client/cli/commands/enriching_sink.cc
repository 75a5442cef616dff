#include "client/cli/commands/enriching_sink.h"

#include <algorithm>
#include <chrono>
#include <cmath>

#include <fmt/core.h>

#include "common/status.h"

namespace twohop {
namespace {

// Other changes wait for a request, and a lost connection costs its features, so it is kept short.
constexpr std::chrono::milliseconds kTimeOfRequest(100);
constexpr uint64_t kMostRowsAtOnce = 16'384;
constexpr uint64_t kMostRequestBytes = 896 << 10;
constexpr uint64_t kBytesBesideIds = 16;
constexpr uint64_t kBytesToSpare = 2100;

v1::Action ActionFor(ChangeKind kind) {
  if (kind == ChangeKind::kInsert) return v1::ACTION_INSERT;
  return kind == ChangeKind::kDelete ? v1::ACTION_DELETE : v1::ACTION_DELETE_VERTEX;
}

bool CountsATag(const v1::FeatureColumn& column) {
  return column.name().find("_tagged_") != std::string::npos &&
         std::ranges::any_of(column.values(), [](double count) { return count > 0; });
}

}  // namespace

EnrichingSink::EnrichingSink(const Client& client, const v1::StatsResponse& stats,
                             v1::EnrichRequest request, std::span<const TagRow> tags, Format format)
    : client_(&client),
      limits_(stats.limits()),
      tags_(tags),
      printer_(format),
      request_(std::move(request)) {
  misses_tags_ = !tags.empty() && std::ranges::any_of(request_.features(), [](const auto& name) {
    return name.starts_with("tagged:");
  });
  request_.set_graph_id(stats.graph_id());
  request_.set_sequence(stats.header().sequence());
  request_bytes_ = request_.ByteSizeLong();
}

void EnrichingSink::OnTimeColumn() {
  has_times_ = true;
  printer_.ShowTimes();
}

void EnrichingSink::OnNotice(std::string_view notice) {
  progress_.Clear();
  Notice(notice);
}

absl::Status EnrichingSink::OnChange(const RowChange& change) {
  if (change.time) {
    OnTimeColumn();
    TWOHOP_TRY(AddTagsBefore(SecondOf(*change.time)));
  }
  if (needs_times_ && !has_times_)
    return absl::InvalidArgumentError(
        "--tags needs each row's time, to tell which tags were known");
  return Add(ActionFor(change.kind), change.source, change.target,
             change.time ? static_cast<double>(SecondOf(*change.time)) : NAN);
}

absl::Status EnrichingSink::AddTagsBefore(int64_t time) {
  for (; !tags_.empty() && tags_[0].time < time; tags_ = tags_.subspan(1))
    TWOHOP_TRY(Add(v1::ACTION_TAG, tags_[0].id, tags_[0].name,
                   static_cast<double>(tags_[0].time.value_or(0))));
  return absl::OkStatus();
}

absl::Status EnrichingSink::Add(v1::Action action, std::string_view source, std::string_view target,
                                double time) {
  v1::EdgeBatch& edges = *request_.mutable_edges();
  edges.add_sources()->assign(source);
  edges.add_targets()->assign(target);
  edges.add_times(time);
  request_.add_actions(action);
  request_bytes_ += source.size() + target.size() + kBytesBesideIds;
  const uint64_t most_rows =
      std::min({rows_at_once_, limits_.max_batch_edges(), limits_.max_query_vertices() / 2});
  const bool is_full =
      std::cmp_greater_equal(request_.actions_size(), most_rows) ||
      request_bytes_ + kBytesToSpare >= std::min(kMostRequestBytes, limits_.max_message_bytes());
  return is_full ? Send() : absl::OkStatus();
}

absl::Status EnrichingSink::Send() {
  TWOHOP_TRY(failure_);
  const auto start = std::chrono::steady_clock::now();
  const absl::StatusOr<v1::EnrichResponse> response = client_->Enrich(request_);
  const auto took = std::chrono::steady_clock::now() - start;
  const uint64_t rows = request_.actions_size() + skipped_.size() -
                        std::ranges::count(request_.actions(), v1::ACTION_TAG);
  failure_ = response.status();
  if (absl::IsAborted(failure_))
    failure_ =
        InContext(fmt::format("rows {} to {}", rows_printed_ + 1, rows_printed_ + rows), failure_);
  progress_.Clear();
  if (response.ok()) failure_ = printer_.Print(request_, *response, std::exchange(skipped_, {}));
  TWOHOP_TRY(failure_);

  rows_printed_ += rows;
  estimated_ += response->estimated_rows();
  inserted_ += response->counts().inserted();
  duplicates_ += response->counts().duplicates();
  late_ += response->counts().late();
  misses_tags_ = misses_tags_ && std::ranges::none_of(response->columns(), CountsATag);
  last_header_ = response->header();
  progress_.Show(bytes_read_.first, bytes_read_.second, rows_printed_);
  rows_at_once_ = std::clamp<uint64_t>(
      took < kTimeOfRequest ? 2 * rows_at_once_ : rows_at_once_ / 2, 1, kMostRowsAtOnce);
  request_.mutable_edges()->Clear();
  request_.clear_actions();
  request_.set_sequence(last_header_.sequence());
  request_bytes_ = request_.ByteSizeLong();
  return absl::OkStatus();
}

absl::Status EnrichingSink::Finish() {
  TWOHOP_TRY(AddTagsBefore(INT64_MAX));
  TWOHOP_TRY(Send());
  progress_.Clear();
  std::ranges::for_each(last_header_.notices(), Notice);
  if (inserted_ == 0 && duplicates_ > 1)
    Notice("every edge was in the graph already, so each row's features include that row");
  if (misses_tags_ && rows_printed_ > 0)
    Notice("no row is near a tagged id; check that the tags' ids are spelt as the rows' are");
  if (late_ > 0) {
    Notice(
        fmt::format("{} rows were too old for the window; to replay history, start the daemon "
                    "with --clock event on an empty graph",
                    late_));
  }
  if (estimated_ > 0 && std::ranges::count(request_.features(), "exact") == 0) {
    Notice(fmt::format("{} of {} rows hold an estimate; the feature 'exact' says which", estimated_,
                       rows_printed_));
  }
  return absl::OkStatus();
}

}  // namespace twohop
