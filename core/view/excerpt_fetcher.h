#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "core/view/excerpt.h"

namespace twohop {

// Puts an Excerpt's questions to the partitions, and adds their facts to it. After a failure,
// discard the excerpt.
class ExcerptFetcher {
 public:
  ExcerptFetcher(Excerpt& excerpt, Settling settling, const QueryOptions& options)
      : excerpt_(&excerpt), facts_(excerpt.facts_.get()), settling_(settling), options_(&options) {}

  absl::Status Fetch(std::span<const Excerpt::Question> questions);

 private:
  // Asks as many of the questions as fit one round, and returns how many.
  absl::StatusOr<size_t> RunRound(std::span<const Excerpt::Question> questions);
  void Pose(const Excerpt::Question& question, std::string& message) const;
  // About how long one partition's reply to a question is.
  uint64_t ReplyBytes(const Excerpt::Question& question) const;
  // Clears the place where the partitions' replies to a question are to be added up.
  void Expect(const Excerpt::Question& question);

  absl::Status NoteTotals(const Totals& part, Totals& sum);
  absl::Status TakeFact(ByteReader& fields);
  absl::Status TakeList(ByteReader& fields, std::vector<Vertex>& list);
  void TakeDegrees(ByteReader& fields, Vertex v);
  absl::Status TakeNeighbours(ByteReader& fields, Vertex v, size_t side);
  void TakeTime(ByteReader& fields, Vertex source);
  void TakeTwoBall(ByteReader& fields, Vertex v);
  void TakeBounds(ByteReader& fields, Vertex v);
  RegistersView TakeSketch(ByteReader& fields) const;
  // Returns the index, from 1, of a new empty sketch.
  uint32_t NewSketch();

  // Call this before taking up to `bytes` more.
  absl::Status Reserve(uint64_t bytes);

  Excerpt* excerpt_;
  Excerpt::Facts* facts_;
  Settling settling_;
  const QueryOptions* options_;
  std::vector<Vertex> list_;
  uint64_t reserved_ = 0;  // What is left of the last reservation.
};

}  // namespace twohop
