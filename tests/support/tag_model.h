// Streams with tags and several kinds of vertex, and the tags that should be left of them.

#pragma once

#include <map>
#include <random>

#include "core/snapshot/tag_cursor.h"
#include "tests/support/changes.h"

namespace twohop {

// Gives most ids the prefix "acct:", "card:" or "device:", and leaves the others as they are.
inline Changes WithKinds(Changes stream) {
  constexpr std::array kPrefixes = {"acct:", "acct:", "card:", "device:", ""};
  for (Change& change : stream) {
    for (std::string* id : {&change.u, &change.v}) {
      if (!id->empty()) id->insert(0, kPrefixes[(id->back() + id->size()) % kPrefixes.size()]);
    }
  }
  return stream;
}

// Mixes in changes to the tags "bad", "new" and "7", with times from `start` to 1,000 seconds
// later. Their ids come before and after their vertices, and some have none.
inline Changes WithTags(const Changes& stream, int64_t start, uint64_t seed) {
  std::mt19937_64 random(seed);
  Changes mixed;
  for (const Change& change : stream) {
    mixed.push_back(change);
    if (random() % 8 != 0) continue;
    const std::string id = random() % 9 == 0 ? "no vertex" : stream[random() % stream.size()].u;
    const std::string name = OneOf({"bad", "bad", "new", "7"}, random);
    mixed.push_back(random() % 4 == 0 ? Change{Change::kUntag, id, name}
                                      : Change{Change::kTag, id, name,
                                               start + static_cast<int64_t>(random() % 1000)});
  }
  return mixed;
}

// Tags kept in the plainest way.
class TagModel {
 public:
  explicit TagModel(std::span<const Change> changes = {}) { Apply(changes); }

  void Apply(std::span<const Change> changes) {
    for (const auto& [kind, id, name, time] : changes) {
      if (kind == Change::kDeleteVertex) times_.erase(id);
      if (kind == Change::kUntag) times_[id].erase(name);
      if (kind != Change::kTag) continue;
      int64_t& held = times_[id].emplace(name, time).first->second;
      held = std::min(held, time);
    }
  }

  bool Has(const std::string& id, const std::string& name, const TimeRange& range = {}) const {
    const auto of_id = times_.find(id);
    return of_id != times_.end() && of_id->second.contains(name) &&
           of_id->second.at(name) >= range.since && of_id->second.at(name) < range.before;
  }
  std::vector<VertexTag> All() const {
    std::vector<VertexTag> all;
    for (const auto& [id, of_id] : times_) {
      for (const auto& [name, time] : of_id) all.push_back({id, name, time});
    }
    return all;
  }

 private:
  std::map<std::string, std::map<std::string, int64_t>> times_;
};

// In the order of TagModel::All.
inline std::vector<VertexTag> ExportedTags(const Graph& graph) {
  std::vector<VertexTag> all;
  const auto add = [&](const Key& id, const std::string& name, int64_t time) {
    all.push_back({id.AsText(), name, time});
  };
  for (TagCursor cursor(graph); !cursor.ReadSome(add);) continue;
  std::ranges::sort(all);
  return all;
}

}  // namespace twohop
