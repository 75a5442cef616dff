// Spreads a query about many vertices, or pairs, over the cores.

#pragma once

#include <span>
#include <vector>

#include "common/busy.h"
#include "server/rpc/backend.h"

namespace twohop {

using AnswerPart = absl::FunctionRef<absl::Status(size_t part, const QueryOptions&)>;

// Into how many parts a query about this many items is cut.
size_t PartsFor(const Call& call, size_t items);

// Calls `answer` for each part, until one fails. Once that has taken a millisecond, a thread for
// each spare core helps. Each part gets an equal share of the limit on exact work.
absl::Status RunParts(const Call& call, size_t parts, const QueryOptions& options,
                      AnswerPart answer);

// Returns what answer(items, options) would, where `answer` calls a method of Graph that answers
// each item by itself.
template <typename Item, typename Answer>
auto InParts(const Call& call, const std::vector<Item>& items, const QueryOptions& options,
             Answer answer) -> decltype(answer(std::span(items), options)) {
  const size_t parts = PartsFor(call, items.size());
  if (parts < 2) return answer(std::span(items), options);
  using Answers = decltype(answer(std::span(items), options))::value_type;
  std::vector<Answers> answered(parts);
  absl::Status status = RunParts(call, parts, options, [&](size_t i, const QueryOptions& own) {
    const size_t first = items.size() * i / parts;
    const size_t end = items.size() * (i + 1) / parts;
    TWOHOP_ASSIGN(answered[i], answer(std::span(items).subspan(first, end - first), own));
    return absl::OkStatus();
  });
  if (IsBusy(status)) return status;
  if (!status.ok()) {
    if (call.cancelled()) return absl::CancelledError("the query was cancelled");
    // A part may need more than its share of the work or the memory, and an error must name its
    // item's place in the whole list. So only the whole query can tell how this one ends.
    answered.clear();
    return answer(std::span(items), options);
  }
  // The first part began first, so every answer reflects the batches up to its position.
  Answers all{.position = answered.front().position};
  all.answers.reserve(items.size());
  for (Answers& part : answered) {
    all.position.settled = all.position.settled && part.position.settled &&
                           part.position.sequence == all.position.sequence;
    std::ranges::move(part.answers, std::back_inserter(all.answers));
  }
  return all;
}

}  // namespace twohop
