#include "client/cli/commands/asking.h"

#include <algorithm>

#include <absl/strings/str_split.h>
#include <fmt/core.h>

#include "client/library/ids.h"
#include "client/reader/text_lines.h"
#include "common/status.h"

namespace twohop {
namespace {

absl::StatusOr<uint64_t> IdsPerCall(const Client& client, size_t ids_per_question) {
  constexpr uint64_t kLargestIdBytes = 1040;
  TWOHOP_ASSIGN(const v1::StatsResponse stats, client.Stats());
  const uint64_t ids = std::min({uint64_t{1000}, stats.limits().max_query_vertices(),
                                 stats.limits().max_message_bytes() / kLargestIdBytes});
  return ids - ids % ids_per_question;
}

}  // namespace

v1::Mode ModeOf(const Invocation& given) {
  if (given.mode == "sketch") return v1::MODE_SKETCH;
  return given.mode == "exact" ? v1::MODE_EXACT : v1::MODE_AUTO;
}

v1::Neighbourhood SetOf(const Invocation& given) {
  if (given.set == "b1") return v1::NEIGHBOURHOOD_B1;
  return given.set == "l2" ? v1::NEIGHBOURHOOD_L2 : v1::NEIGHBOURHOOD_B2;
}

absl::Status ForEachIdIn(const std::string& path, size_t per_line, const VisitId& visit) {
  return ForEachLine(path, [&](std::string_view line, uint64_t number) {
    if (line.empty()) return absl::OkStatus();
    std::vector<std::string> ids = {std::string(line)};
    if (per_line == 2) ids = absl::StrSplit(std::string(line), '\t');
    absl::Status status;
    if (ids.size() != per_line)
      status = absl::InvalidArgumentError("expected two ids with a tab between");
    for (const std::string& id : ids) status.Update(CheckClientId(id));
    if (!status.ok()) return InContext(fmt::format("{}:{}", path, number), status);
    for (const std::string& id : ids) TWOHOP_TRY(visit(id));
    return absl::OkStatus();
  });
}

absl::Status ForEachId(const Invocation& given, size_t per_line, const VisitId& visit) {
  if (!given.from.empty()) return ForEachIdIn(given.from, per_line, visit);
  for (const std::string& id : given.operands) TWOHOP_TRY(visit(id));
  return absl::OkStatus();
}

void UnknownVertices::Note(const std::string& id) {
  Notice(fmt::format("unknown vertex '{}'", id));
  ++count_;
}

absl::Status UnknownVertices::status() const {
  if (count_ == 0) return absl::OkStatus();
  return absl::NotFoundError(count_ == 1 ? "1 vertex is not in the graph"
                                         : fmt::format("{} vertices are not in the graph", count_));
}

absl::Status AskAboutEach(const Invocation& given, const Client& client, size_t ids_per_question,
                          const Ask& ask) {
  uint64_t ids_per_call = ids_per_question;
  if (given.operands.size() != ids_per_question) {
    TWOHOP_ASSIGN(ids_per_call, IdsPerCall(client, ids_per_question));
  }
  Printer printer(given.format);
  UnknownVertices unknown;
  std::vector<std::string> pending;
  const auto ask_pending = [&] {
    TWOHOP_ASSIGN(const std::vector<Fields> rows, ask(std::exchange(pending, {}), unknown));
    return WriteOut(printer.Rows(rows));
  };
  TWOHOP_TRY(ForEachId(given, ids_per_question, [&](const std::string& id) {
    pending.push_back(id);
    return pending.size() < ids_per_call ? absl::OkStatus() : ask_pending();
  }));
  if (!pending.empty()) TWOHOP_TRY(ask_pending());
  return unknown.status();
}

}  // namespace twohop
