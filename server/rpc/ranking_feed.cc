#include "server/rpc/ranking_feed.h"

#include "common/status.h"
#include "core/query/answer_peer.h"

namespace twohop {

RankingFeed::Clock::time_point RankingFeed::TickAfter(Clock::time_point time) {
  constexpr std::chrono::milliseconds kTick(50);
  return time + kTick - time.time_since_epoch() % kTick;
}

absl::StatusOr<std::shared_ptr<const Ranking>> RankingFeed::AsOf(
    Clock::time_point time, const Graph& graph, const std::function<bool()>& cancelled,
    absl::FunctionRef<absl::StatusOr<Ranking>()> rank) {
  const MutexLock lock(mutex_);
  if (ranking_ != nullptr && as_of_ >= time) return ranking_;
  const Clock::time_point now = Clock::now();
  const Position position = graph.position();
  const bool unchanged = ranking_ != nullptr && ranking_->position.settled && position.settled &&
                         ranking_->position.sequence == position.sequence;
  if (!unchanged) {
    TWOHOP_ASSIGN(Ranking ranking, rank());
    ranking_ = std::make_shared<const Ranking>(std::move(ranking));
  } else if (graph.options().partitions > 1) {
    // Nothing has changed, but the watch must still fail if a graph partition has gone missing.
    TWOHOP_TRY(TotalsOf(graph, Settling::kNone, {.cancelled = cancelled}).status());
  }
  as_of_ = now;
  return ranking_;
}

std::shared_ptr<RankingFeed> RankingFeeds::Subscribe(size_t h, const QueryOptions& options) {
  const Key key(h, options.mode, options.direction);
  const MutexLock lock(mutex_);
  std::erase_if(feeds_, [](const auto& feed) { return feed.second.expired(); });
  std::shared_ptr<RankingFeed> feed = feeds_[key].lock();
  if (feed == nullptr) feeds_[key] = feed = std::make_shared<RankingFeed>();
  return feed;
}

}  // namespace twohop
