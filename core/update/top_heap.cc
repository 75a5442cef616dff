#include "core/update/top_heap.h"

#include <utility>

namespace twohop {

[[gnu::noinline]] void TopHeap::Consider(const Scored& offer) {
  if (const auto found = member_of_.find(offer.vertex); found != member_of_.end()) {
    if (members_[found->second].points == offer.points) return;
    members_[found->second] = offer;
    SiftDown(place_of_[found->second]);
  } else if (members_.size() < capacity_) {
    const auto member = static_cast<Member>(members_.size());
    members_.push_back(offer);
    member_of_[offer.vertex] = member;
    heap_.push_back(member);
    place_of_.push_back(member);
    SiftUp(member);
  } else {
    Scored& worst = members_[heap_[0]];
    if (!RanksBefore(*store_, offer, worst)) return;
    member_of_.erase(worst.vertex);
    member_of_[offer.vertex] = heap_[0];
    worst = offer;
    SiftDown(0);
  }
  ++operations_;
  if (members_.size() == capacity_) least_ = members_[heap_[0]];
}

void TopHeap::Swap(size_t a, size_t b) {
  std::swap(heap_[a], heap_[b]);
  std::swap(place_of_[heap_[a]], place_of_[heap_[b]]);
}

void TopHeap::SiftUp(size_t place) {
  for (; place > 0 && Worse(place, (place - 1) / 2); place = (place - 1) / 2) {
    Swap(place, (place - 1) / 2);
  }
}

void TopHeap::SiftDown(size_t place) {
  for (size_t child = 2 * place + 1; child < heap_.size(); child = 2 * place + 1) {
    if (child + 1 < heap_.size() && Worse(child + 1, child)) ++child;
    if (!Worse(child, place)) return;
    Swap(child, place);
    place = child;
  }
}

}  // namespace twohop
