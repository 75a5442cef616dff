// The tags of ids, which every graph partition holds whole.

#include <algorithm>

#include "core/traversal/answer_each.h"
#include "core/traversal/loops.h"

namespace twohop {

absl::StatusOr<VertexTags> Graph::TagsOf(std::span<const std::string_view> ids,
                                         const QueryOptions& options) const {
  TWOHOP_TRY(CheckIds(ids, "vertex"));
  const auto list = [&](Query& query) {
    const TagStore& store = query.view().store().tags();
    List<VertexTag> tags(query);
    for (const std::string_view id : Each(query, ids, Reads::kId)) {
      std::vector<VertexTag> own;
      for (const auto [number, time] : store.Of(Key::Of(id)))
        own.push_back({std::string(id), store.NameOf(number), time});
      std::ranges::sort(own);
      for (VertexTag& tag : own) tags.Add(std::move(tag));
    }
    return VertexTags{query.position(), tags.Take()};
  };
  return Query::Run<VertexTags>(*this, options, list, /*use_peers=*/false);
}

TagCounts Graph::CountTags() const {
  const GraphReader reader(*this);
  TagCounts counts{reader.position()};
  for (const TagStore::Tag& tag : reader.store().tags().all())
    counts.tags.push_back({tag.name, tag.ids.size()});
  std::ranges::sort(counts.tags, {}, &TagCount::tag);
  return counts;
}

}  // namespace twohop
