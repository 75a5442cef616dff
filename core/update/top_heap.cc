#include "core/update/top_heap.h"

#include <algorithm>
#include <utility>

namespace twohop {

[[gnu::noinline]] void TopHeap::Consider(const Scored& offer) {
  if (const auto found = member_of_.find(offer.vertex); found != member_of_.end()) {
    const Member member = found->second;
    if (members_[member].points == offer.points) return;
    if (members_[member].points > offer.points) NoteFall();
    members_[member] = offer;
    Sift(place_of_[member]);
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
  Changed();
}

void TopHeap::Remove(Vertex vertex) {
  const auto found = member_of_.find(vertex);
  if (found == member_of_.end()) return;
  NoteFall();
  const Member member = found->second;
  member_of_.erase(found);

  const size_t place = place_of_[member];
  Swap(place, heap_.size() - 1);
  heap_.pop_back();
  // The last member takes over its index.
  if (member + 1 < members_.size()) {
    members_[member] = members_.back();
    place_of_[member] = place_of_.back();
    heap_[place_of_[member]] = member_of_[members_[member].vertex] = member;
  }
  members_.pop_back();
  place_of_.pop_back();
  if (place < heap_.size()) Sift(place);
  Changed();
}

void TopHeap::Reopen(size_t capacity) {
  capacity_ = capacity;
  cutoff_.reset();
  Changed();
}

size_t TopHeap::MembersDownTo(const Place& place) const {
  return std::ranges::count_if(members_, [&](const Scored& member) {
    return member.points != place.points ? member.points > place.points
                                         : store_->Id(member.vertex) <= place.id;
  });
}

std::optional<Place> TopHeap::Cutoff() const {
  if (least_.vertex == kNoVertex || (cutoff_ && cutoff_->points > least_.points)) return cutoff_;
  Place least{least_.points, store_->Id(least_.vertex)};
  return cutoff_ && cutoff_->IsBefore(least) ? *cutoff_ : least;
}

void TopHeap::NoteFall() {
  cutoff_ = Cutoff();
  ++falls_;
}

void TopHeap::Changed() {
  ++operations_;
  least_ = members_.size() == capacity_ ? members_[heap_[0]] : kNobody;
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
