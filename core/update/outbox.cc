#include "core/update/outbox.h"

namespace twohop {

Outbox::Outbox(const Store& store, int shard, const Bar& bar)
    : store_(&store), own_(&store.shard(shard)), bar_(&bar), pushes_(store.layout().shards()) {}

void Outbox::Seal() {
  const Layout layout = store_->layout();
  for (Scratch<Push>& pushes : pushes_) pushes.Clear();
  wanted_.Clear();
  for (const Order& order : orders_.items()) {
    if (wanted_.size() == 0 || wanted_.items().back() != order.contents)
      wanted_.Add(order.contents);
    pushes_[layout.ShardOf(order.target)].Add(
        {layout.RowOf(order.target), static_cast<uint32_t>(wanted_.size() - 1)});
  }
  orders_.Clear();

  parcels_.Clear();
  token_sources_.Clear();
  for (const Contents contents : wanted_.items()) parcels_.Add(Pack(contents));

  // The tokens are read in a loop of their own, so that their cache misses overlap.
  tokens_.Clear();
  Token* token = tokens_.Room(token_sources_.size());
  for (const Token* source : token_sources_.items()) *token++ = *source;
  tokens_.Keep(token_sources_.size());
}

Parcel Outbox::Pack(Contents contents) {
  const Node& node = own_->nodes[contents.sender];
  Parcel parcel{.degree = node.out.size(),
                .first_token = static_cast<uint32_t>(token_sources_.size())};
  if (!node.out.is_hub()) {
    std::span<const Vertex> members = node.out.slots();
    if (contents.red == kWholeBall) {
      token_sources_.Add(&own_->tokens[contents.sender]);
    } else {
      members = members.last(contents.red);
    }
    for (const Vertex member : members) token_sources_.Add(&store_->token(member));
  } else if (contents.red == kWholeBall) {
    parcel.sketch = &own_->one_balls[node.hub];
    parcel.rest_ceiling = node.ceiling;
  } else {
    const HubNews& news = own_->hub_news[node.hub];
    parcel.sketch = &own_->one_balls[node.hub];
    parcel.rest_ceiling = news.rest_ceiling();
    for (const Token& token : news.highest()) token_sources_.Add(&token);
  }
  parcel.token_count = static_cast<uint8_t>(token_sources_.size() - parcel.first_token);
  return parcel;
}

}  // namespace twohop
