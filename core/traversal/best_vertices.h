#pragma once

#include <cmath>
#include <set>
#include <string>
#include <vector>

#include "core/traversal/query.h"

namespace twohop {

// Keeps the `count` vertices with the highest scores that it is offered, with ties in byte order of
// id. Each carries a `Detail` along.
template <typename Detail = bool>
class BestVertices : Traversal {
 public:
  struct Entry {
    bool operator<(const Entry& other) const {
      return score != other.score ? score > other.score : id < other.id;
    }

    double score;
    std::string id;
    Vertex vertex;
    Detail detail;
  };

  BestVertices(Query& query, size_t count) : Traversal(query), count_(count) {}

  // Whether a vertex with this score could be kept, if its id won a tie.
  bool MayKeep(double score) const { return score >= least_score_; }
  // Whether this one would be.
  bool WouldKeep(Vertex v, double score) const {
    if (!MayKeep(score) || WasDeleted(v)) return false;
    return best_.size() < count_ || score > best_.rbegin()->score ||
           view().Id(v) < best_.rbegin()->id;
  }

  void Offer(Vertex v, double score, const Detail& detail = {}) {
    if (!WouldKeep(v, score)) return;
    const size_t id_bytes = best_.insert({score, view().Id(v), v, detail}).first->id.size();
    if (best_.size() > count_) {
      best_.erase(std::prev(best_.end()));
    } else {
      pacer().NoteMemory(2 * sizeof(Entry) + id_bytes);
    }
    if (best_.size() == count_) least_score_ = best_.rbegin()->score;
  }

  // Returns them best first, and empties this. It leaves out any that were deleted meanwhile.
  std::vector<Entry> Take() {
    std::vector<Entry> entries;
    entries.reserve(best_.size());
    least_score_ = -HUGE_VAL;
    pacer().WithoutLockIfLong(16 * best_.size(), [&] {
      while (!best_.empty()) entries.push_back(std::move(best_.extract(best_.begin()).value()));
    });
    std::erase_if(entries, [&](const Entry& entry) { return WasDeleted(entry.vertex); });
    return entries;
  }
  // The same, for only their ids.
  std::vector<std::string> TakeIds() {
    std::vector<std::string> ids;
    for (Entry& entry : Take()) ids.push_back(std::move(entry.id));
    return ids;
  }

 private:
  size_t count_;
  std::set<Entry> best_;
  double least_score_ = -HUGE_VAL;  // Of those that are kept, once there are count_.
};

}  // namespace twohop
