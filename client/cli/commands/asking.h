// What the commands that ask about vertices share.

#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "client/cli/invocation.h"
#include "twohop/client.h"

namespace twohop {

v1::Mode ModeOf(const Invocation& given);
v1::Neighbourhood SetOf(const Invocation& given);

using VisitId = std::function<absl::Status(const std::string&)>;

// The ids in a file whose lines each hold `per_line`, with tabs between.
absl::Status ForEachIdIn(const std::string& path, size_t per_line, const VisitId& visit);
// The operands, or the ids in the file of --from.
absl::Status ForEachId(const Invocation& given, size_t per_line, const VisitId& visit);

// Names the vertices that are not in the graph, as they turn up, and in the end fails if any did.
class UnknownVertices {
 public:
  void Note(const std::string& id);
  absl::Status status() const;

 private:
  uint64_t count_ = 0;
};

// Gives a row for each question that has an answer.
using Ask = std::function<absl::StatusOr<std::vector<Fields>>(std::span<const std::string> ids,
                                                              UnknownVertices& unknown)>;

// Asks about the given ids, as many at a time as a call can take, and prints the answers.
absl::Status AskAboutEach(const Invocation& given, const Client& client, size_t ids_per_question,
                          const Ask& ask);

}  // namespace twohop
