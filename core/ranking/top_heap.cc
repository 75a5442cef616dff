#include "core/ranking/top_heap.h"

#include <algorithm>
#include <utility>

namespace twohop {

[[gnu::noinline]] void TopHeap::Consider(const RankEntry& offer) {
  if (const auto found = member_of_.find(offer.vertex); found != member_of_.end()) {
    const Member member = found->second;
    if (members_[member].score == offer.score) return;
    if (members_[member].score > offer.score) NoteFall();
    members_[member] = offer;
    Sift(position_of_[member]);
  } else if (members_.size() < capacity_) {
    const auto member = static_cast<Member>(members_.size());
    members_.push_back(offer);
    member_of_[offer.vertex] = member;
    heap_.push_back(member);
    position_of_.push_back(member);
    SiftUp(member);
  } else {
    RankEntry& worst = members_[heap_[0]];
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

  const size_t position = position_of_[member];
  Swap(position, heap_.size() - 1);
  heap_.pop_back();
  // The last member takes over its index.
  if (member + 1 < members_.size()) {
    members_[member] = members_.back();
    position_of_[member] = position_of_.back();
    heap_[position_of_[member]] = member_of_[members_[member].vertex] = member;
  }
  members_.pop_back();
  position_of_.pop_back();
  if (position < heap_.size()) Sift(position);
  Changed();
}

void TopHeap::Renumber(Vertex from, Vertex to) {
  const auto found = member_of_.extract(from);
  if (found.empty()) return;
  member_of_[to] = found.mapped();
  members_[found.mapped()].vertex = to;
  if (worst_.vertex == from) worst_.vertex = to;
}

void TopHeap::Reopen(size_t capacity) {
  capacity_ = capacity;
  cutoff_.reset();
  Changed();
}

size_t TopHeap::MembersDownTo(const Cutoff& limit) const {
  return std::ranges::count_if(members_, [&](const RankEntry& member) {
    return member.score != limit.score ? member.score > limit.score
                                       : store_->Id(member.vertex) <= limit.id;
  });
}

std::optional<Cutoff> TopHeap::cutoff() const {
  if (worst_.vertex == kNoVertex || (cutoff_ && cutoff_->score > worst_.score)) return cutoff_;
  Cutoff now{worst_.score, store_->Id(worst_.vertex)};
  return cutoff_ && cutoff_->IsBefore(now) ? *cutoff_ : now;
}

void TopHeap::NoteFall() {
  cutoff_ = cutoff();
  ++falls_;
}

void TopHeap::Changed() {
  ++operations_;
  worst_ = members_.size() == capacity_ ? members_[heap_[0]] : kNoEntry;
}

void TopHeap::Swap(size_t a, size_t b) {
  std::swap(heap_[a], heap_[b]);
  std::swap(position_of_[heap_[a]], position_of_[heap_[b]]);
}

void TopHeap::SiftUp(size_t position) {
  for (; position > 0 && Worse(position, (position - 1) / 2); position = (position - 1) / 2) {
    Swap(position, (position - 1) / 2);
  }
}

void TopHeap::SiftDown(size_t position) {
  for (size_t child = 2 * position + 1; child < heap_.size(); child = 2 * position + 1) {
    if (child + 1 < heap_.size() && Worse(child + 1, child)) ++child;
    if (!Worse(child, position)) return;
    Swap(child, position);
    position = child;
  }
}

}  // namespace twohop
