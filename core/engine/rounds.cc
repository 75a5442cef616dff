#include "core/engine/rounds.h"

#include <algorithm>

#include "core/store/vertex.h"

namespace twohop {

std::optional<Round> Rounds::Next(size_t insertions) {
  if (changes_ == batch_->size()) return std::nullopt;
  const std::array first_id = next_id_;
  const size_t end =
      std::min(changes_ + (batch_->order_.empty() ? insertions : kChangesPerRound), batch_->size());
  if (batch_->order_.empty()) {
    changes_ = end;
    next_id_[EdgeBatch::kInsertion] = 2 * end;
  } else {
    const size_t edges_last_round = inserted_edges_.size();
    inserted_edges_.clear();
    inserted_edges_.reserve(edges_last_round);
    inserted_ends_.clear();
    deleted_vertices_.clear();
    while (changes_ < end && Take(batch_->order_[changes_])) ++changes_;
  }
  const auto taken = [&](EdgeBatch::Kind kind) {
    return Endpoints(batch_->ids_[kind], first_id[kind], next_id_[kind] - first_id[kind]);
  };
  Round round{taken(EdgeBatch::kDeletion), taken(EdgeBatch::kVertexDeletion),
              taken(EdgeBatch::kInsertion)};
  if (batch_->times().size() == batch_->insertions()) {
    round.times = batch_->times()
                      .first(next_id_[EdgeBatch::kInsertion] / 2)
                      .subspan(first_id[EdgeBatch::kInsertion] / 2);
  }
  return round;
}

bool Rounds::Take(EdgeBatch::Kind kind) {
  if (kind == EdgeBatch::kTag || kind == EdgeBatch::kUntag) return true;
  const uint64_t* words = &batch_->ids_[kind].words[next_id_[kind]];
  if (kind == EdgeBatch::kVertexDeletion) {
    if (inserted_ends_.contains(words[0])) return false;
    deleted_vertices_.insert(words[0]);
    ++next_id_[kind];
    return true;
  }
  const uint64_t edge = Mix(words[0]) + Mix(words[1]);  // The same in both directions.
  if (kind == EdgeBatch::kInsertion) {
    inserted_edges_.insert(edge);
    if (!batch_->ids_[EdgeBatch::kVertexDeletion].words.empty()) {
      inserted_ends_.insert(words, words + 2);
    }
  } else if (inserted_edges_.contains(edge) || deleted_vertices_.contains(words[0]) ||
             deleted_vertices_.contains(words[1])) {
    return false;
  }
  next_id_[kind] += 2;
  return true;
}

}  // namespace twohop
