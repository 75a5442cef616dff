#include "core/update/outbox.h"

#include <algorithm>
#include <utility>

namespace twohop {

Outbox::Outbox(const Store& store, int shard, const Bar& bar)
    : store_(&store),
      own_(&store.shard(shard)),
      bar_(&bar),
      shard_(shard),
      pushes_(store.layout().shards()) {}

void Outbox::Seal() {
  const Layout layout = store_->layout();
  for (Scratch<Push>& pushes : pushes_) pushes.Clear();

  // Runs of orders share a parcel. Their contents are gathered at the front of the orders.
  const std::span<Order> orders = orders_.items();
  size_t parcels = 0;
  Contents last{kNoVertex, Part::kWhole};
  for (const Order order : orders) {
    parcels += order.contents == std::exchange(last, order.contents) ? 0 : 1;
    orders[parcels - 1].contents = order.contents;
    pushes_[layout.ShardOf(order.target)].Add(
        {layout.RowOf(order.target), static_cast<uint32_t>(parcels - 1)});
  }

  parcels_.Clear();
  tokens_.Clear();
  for (const Order& order : orders.first(parcels)) parcels_.Add(Pack(order.contents));
  orders_.Clear();
}

Parcel Outbox::Pack(Contents contents) {
  const Node& node = own_->nodes[contents.sender];
  Parcel parcel{.degree = node.out.size(), .first_token = static_cast<uint32_t>(tokens_.size())};
  Token* const first = tokens_.Room(NeighbourSet::kHubDegree);
  Token* next = first;
  const bool whole = contents.part == Part::kWhole;
  if (!node.out.is_hub()) {
    const std::span<const Vertex> neighbours = node.out.slots();
    if (whole) *next++ = store_->token(store_->layout().VertexAt(shard_, contents.sender));
    for (const Vertex y : whole ? neighbours : neighbours.last(node.unsent))
      *next++ = store_->token(y);
  } else {
    const HubNews& news = own_->hub_news[node.hub];
    parcel.sketch = own_->one_balls.Row(node.hub).data();
    parcel.rest_ceiling = whole ? node.ceiling : news.rest_ceiling();
    if (!whole) next = std::ranges::copy(news.highest(), next).out;
  }
  parcel.token_count = static_cast<uint8_t>(next - first);
  tokens_.Keep(parcel.token_count);
  return parcel;
}

}  // namespace twohop
