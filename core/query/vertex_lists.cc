#include "core/query/vertex_lists.h"

#include "core/traversal/list.h"
#include "core/traversal/loops.h"
#include "core/traversal/vertex_set.h"

namespace twohop {
namespace {

constexpr uint64_t kReadsPerCandidate = 32;

class NearbyLister {
 public:
  NearbyLister(Query& query, Vertex v, size_t most, bool with_neighbours)
      : query_(&query), v_(v), most_(most), with_neighbours_(with_neighbours) {}

  Candidates Find() {
    const bool sampled = !FindLists() || !ReadLists(/*in_shares=*/false);
    if (sampled) {
      // The short lists come first, and leave what they do not use to the others.
      lists_.Sort(std::less(), &Source::size);
      ReadLists(/*in_shares=*/true);
    }
    return {found_.Take(), sampled, filtered_};
  }

 private:
  // An adjacency list to take candidates from.
  struct Source {
    Vertex vertex;
    Side side;
    uint32_t size;
  };

  // Returns whether it took those of every neighbour.
  bool FindLists() {
    const uint32_t degree = query_->Ahead(v_).size();
    if (with_neighbours_) lists_.Add({v_, Side::kAhead, degree});
    const bool all = degree <= most_;
    size_t neighbours = 0;
    for (const Vertex x :
         EachNeighbour(*query_, v_, {.reads = Reads::kDegree, .most = all ? UINT64_MAX : most_})) {
      AddList(x, Side::kAhead);
      if (query_->directed()) AddList(x, Side::kBehind);
      if (!all && ++neighbours == most_) break;
    }
    return all;
  }

  void AddList(Vertex x, Side side) {
    if (!query_->GoesOnThrough(x, side)) {
      filtered_ = true;
    } else if (const uint32_t size = query_->Neighbours(x, side).size(); size > 0) {
      lists_.Add({x, side, size});
    }
  }

  // Returns whether it read everything.
  bool ReadLists(bool in_shares) {
    VertexSet seen(*query_);
    found_.items().clear();
    uint64_t reads_left = kReadsPerCandidate * most_;
    size_t lists_left = lists_.size();
    for (const Source& list : Each(*query_, lists_.items(), Reads::kDegree)) {
      const size_t shares = in_shares ? lists_left-- : 1;
      uint64_t reads = reads_left / shares;
      reads_left -= reads;
      const bool whole = Read(list, (most_ - found_.size()) / shares, reads, seen);
      reads_left += reads;
      if (!whole && !in_shares) return false;
    }
    return true;
  }

  // Takes up to `room` new vertices from the list, and returns whether that was all of them.
  bool Read(const Source& list, size_t room, uint64_t& reads, VertexSet& seen) {
    const uint64_t allowed = reads;
    for (const Vertex y :
         EachNeighbour(*query_, list.vertex, {.side = list.side, .most = allowed + 1})) {
      if (reads == 0) return false;
      --reads;
      if (y == v_ || seen.Contains(y)) continue;
      const bool eligible = with_neighbours_ || !query_->Ahead(v_).Contains(y);
      const bool wanted = eligible && query_->MayList(y);
      filtered_ = filtered_ || (eligible && !wanted);
      if (wanted && room == 0) return false;
      if (!seen.Add(y) || !wanted) continue;
      found_.Add(y);
      --room;
    }
    // A list that is still to be fetched counts as read, so that no more are than the reads allow.
    reads = std::min(reads, allowed - std::min<uint64_t>(allowed, list.size));
    return list.size <= allowed;
  }

  Query* query_;
  Vertex v_;
  size_t most_;
  bool with_neighbours_;
  List<Source> lists_{*query_};
  List<Vertex> found_{*query_};
  bool filtered_ = false;
};

}  // namespace

std::vector<Vertex> FindDistinct(Query& query, std::span<const std::string_view> ids,
                                 std::vector<size_t>& unknown) {
  List<Vertex> found(query);
  for (const std::string_view& id : Each(query, ids, Reads::kId)) {
    const std::optional<Vertex> v = query.Find(id);
    v ? found.Add(*v) : unknown.push_back(&id - ids.data());
  }
  VertexSet seen(query);
  List<Vertex> distinct(query);
  for (const Vertex v : Each(query, found.items(), Reads::kNothing)) {
    if (seen.Add(v)) distinct.Add(v);
  }
  return distinct.Take();
}

Candidates VerticesNear(Query& query, Vertex v, size_t most, bool with_neighbours) {
  return NearbyLister(query, v, most, with_neighbours).Find();
}

}  // namespace twohop
