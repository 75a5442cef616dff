#include "core/query/vertex_lists.h"

#include <algorithm>

#include "common/status.h"

namespace twohop {
namespace {

constexpr uint64_t kReadsPerCandidate = 32;

class NearbyLister {
 public:
  NearbyLister(Query& query, Vertex v, size_t most, bool with_neighbours)
      : query_(&query), v_(v), most_(most), with_neighbours_(with_neighbours) {}

  absl::StatusOr<Candidates> List() {
    TWOHOP_ASSIGN(const bool all_neighbours, FindLists());
    TWOHOP_TRY(query_->CheckFetched());
    TWOHOP_ASSIGN(const bool whole, all_neighbours ? ReadLists(/*in_shares=*/false) : false);
    TWOHOP_TRY(query_->CheckFetched());
    if (whole) return std::move(found_);
    // The short lists come first, and leave what they do not use to the others.
    query_->WithoutLockIfLong(16 * lists_.size(),
                              [&] { std::ranges::sort(lists_, {}, &Source::size); });
    TWOHOP_TRY(ReadLists(/*in_shares=*/true).status());
    found_.sampled = true;
    return std::move(found_);
  }

 private:
  // An adjacency list to take candidates from.
  struct Source {
    Vertex vertex;
    Query::Side side;
    uint32_t size;
  };

  // Returns whether it took those of every neighbour.
  absl::StatusOr<bool> FindLists() {
    if (with_neighbours_) lists_.push_back({v_, Query::kAhead, query_->Ahead(v_).size()});
    const bool all = query_->Ahead(v_).size() <= most_;
    size_t neighbours = 0;
    TWOHOP_TRY(
        query_->ForEachNeighbourWhile(v_, Query::kAhead, all ? UINT64_MAX : most_, [&](Vertex x) {
          AddList(x, Query::kAhead);
          if (query_->view().directed()) AddList(x, Query::kBehind);
          return all || ++neighbours < most_;
        }));
    return all;
  }

  void AddList(Vertex x, Query::Side side) {
    const uint32_t size = query_->Neighbours(x, side).size();
    if (!query_->GoesOnThrough(size)) {
      found_.filtered = true;
    } else if (size > 0) {
      query_->NoteMemory(2 * sizeof(Source));
      lists_.push_back({x, side, size});
    }
  }

  // Returns whether it read everything.
  absl::StatusOr<bool> ReadLists(bool in_shares) {
    seen_->Clear(query_->view());
    found_.vertices.clear();
    uint64_t reads_left = kReadsPerCandidate * most_;
    for (size_t i = 0; i < lists_.size(); ++i) {
      const size_t shares = in_shares ? lists_.size() - i : 1;
      uint64_t reads = reads_left / shares;
      reads_left -= reads;
      TWOHOP_ASSIGN(const bool whole,
                    Read(lists_[i], (most_ - found_.vertices.size()) / shares, reads));
      reads_left += reads;
      if (!whole && !in_shares) return false;
    }
    return true;
  }

  // Takes up to `room` new vertices from the list, and returns whether that was all of them.
  absl::StatusOr<bool> Read(const Source& list, size_t room, uint64_t& reads) {
    const uint64_t misses = query_->misses();
    bool whole = true;
    TWOHOP_TRY(query_->ForEachNeighbourWhile(list.vertex, list.side, reads + 1, [&](Vertex y) {
      whole = reads > 0;
      if (!whole) return false;
      --reads;
      if (y == v_ || y >= seen_->limit() || seen_->Contains(y) || query_->WasDeleted(y))
        return true;
      const bool eligible = with_neighbours_ || !query_->Ahead(v_).Contains(y);
      const bool wanted = eligible && query_->IsAmong(y);
      found_.filtered = found_.filtered || (eligible && !wanted);
      whole = !wanted || room > 0;
      if (!whole) return false;
      seen_->Add(y);
      if (wanted) found_.vertices.push_back(y);
      room -= wanted ? 1 : 0;
      return true;
    }));
    if (query_->misses() == misses) return whole;
    // A list that is still to be fetched counts as read, so that no more are than the reads allow.
    whole = list.size <= reads;
    reads -= std::min<uint64_t>(reads, list.size);
    return whole;
  }

  Query* query_;
  Vertex v_;
  size_t most_;
  bool with_neighbours_;
  std::vector<Source> lists_;
  ExactSet* seen_ = &query_->ScratchSet(0);
  Candidates found_;
};

}  // namespace

absl::StatusOr<std::vector<Vertex>> FindDistinct(Query& query,
                                                 std::span<const std::string_view> ids,
                                                 std::vector<size_t>& unknown) {
  std::vector<Vertex> found;
  for (size_t i = 0; i < ids.size(); ++i) {
    if (i % 64 == 0) TWOHOP_TRY(query.Yield());
    const std::optional<Vertex> v = query.Find(ids[i]);
    v ? found.push_back(*v) : unknown.push_back(i);
  }
  ExactSet& seen = query.ScratchSet(0);
  seen.Clear(query.view());
  query.WithoutLockIfLong(found.size(),
                          [&] { std::erase_if(found, [&](Vertex v) { return !seen.Add(v); }); });
  return found;
}

absl::StatusOr<Vertex> ListVertices(Query& query) {
  return query.Run([&]() -> absl::StatusOr<Vertex> {
    query.view().ListVertices();
    return static_cast<Vertex>(query.view().VertexLimit());
  });
}

absl::StatusOr<Candidates> VerticesNear(Query& query, Vertex v, size_t most, bool with_neighbours) {
  return NearbyLister(query, v, most, with_neighbours).List();
}

}  // namespace twohop
