#include "client/cli/commands/query_flags.h"

#include <absl/strings/str_replace.h>

#include "client/reader/id_lists.h"
#include "common/durations.h"
#include "common/encoding.h"

namespace twohop {
namespace {

absl::Status CheckPrefix(const std::string& prefix) {
  return prefix.empty() ? absl::OkStatus() : CheckClientId(prefix);
}

absl::StatusOr<std::string> ParseTagName(const std::string& name) {
  TWOHOP_TRY(CheckClientTagName(name));
  return name;
}

}  // namespace

absl::Status IdList::ForEach(absl::FunctionRef<absl::Status(const std::string&)> visit) const {
  for (const std::string& id : operands) TWOHOP_TRY(visit(id));
  if (file.empty()) return absl::OkStatus();
  return ReadIdList(file, encoding, per_line, visit);
}

absl::StatusOr<std::vector<std::string>> IdList::All() const {
  std::vector<std::string> ids;
  TWOHOP_TRY(ForEach([&](const std::string& id) {
    ids.push_back(id);
    return absl::OkStatus();
  }));
  return ids;
}

void AddEncodingFlag(Flags& flags, std::string& encoding) {
  flags.Add("--encoding", "NAME", "", encoding, "Of a file that is not UTF-8, such as windows-1252",
            [](const std::string& name) -> absl::StatusOr<std::string> {
              TWOHOP_TRY(Utf8Converter::From(name).status());
              return name;
            });
}

void AddAllowUnknownFlag(Flags& flags, IdList& ids) {
  flags.Switch("--allow-unknown", ids.allows_unknown,
               "An unknown vertex is no failure, and gets no notice");
}

void AddVertexOperands(Flags& flags, std::vector<std::string>& ids, size_t count) {
  flags.Operands("VERTEX", ids, count == 1 ? "An id" : "Two ids");
  flags.SetCheck([&ids, count, command = flags.name()] {
    if (ids.size() == count) return absl::OkStatus();
    return absl::InvalidArgumentError(command +
                                      (count == 1 ? " needs one vertex" : " needs two vertices"));
  });
}

void IdList::Declare(Flags& flags) {
  AddEncodingFlag(flags, encoding);
  const Flag from = flags.Path("--from", file, "An id a line; - is standard input");
  from.Excludes(
      flags.Operands("VERTEX", operands, "Ids; put -- before one that starts with a dash"));
}

VertexFlags::VertexFlags(Flags& flags) {
  Declare(flags);
  flags.SetCheck([this, command = flags.name()] {
    if (!file.empty() || !operands.empty()) return absl::OkStatus();
    return absl::InvalidArgumentError(command + " needs a vertex, or --from FILE");
  });
}

ModeFlag::ModeFlag(Flags& flags, const char* help) {
  flags.Choice("--mode", name, help, {"auto", "sketch", "exact"});
}

v1::Mode ModeFlag::value() const {
  if (name == "sketch") return v1::MODE_SKETCH;
  return name == "exact" ? v1::MODE_EXACT : v1::MODE_AUTO;
}

SetFlag::SetFlag(Flags& flags, const std::vector<std::string>& sets) : name(sets.front()) {
  flags.Choice(
      "--set", name,
      "n1 is the neighbours, bN all within N hops, and l2 those at two; " + name + " by default",
      sets, /*ignore_case=*/true);
}

v1::Neighbourhood SetFlag::value() const {
  if (name == "n1") return v1::NEIGHBOURHOOD_N1;
  if (name == "b3") return v1::NEIGHBOURHOOD_B3;
  if (name == "b1") return v1::NEIGHBOURHOOD_B1;
  return name == "l2" ? v1::NEIGHBOURHOOD_L2 : v1::NEIGHBOURHOOD_B2;
}

DirectionFlag::DirectionFlag(Flags& flags) {
  flags.Choice("--direction", name, "The edges that a hop follows, on a directed daemon",
               {"out", "in", "both"});
}

v1::Direction DirectionFlag::direction() const {
  if (name.empty()) return v1::DIRECTION_UNSPECIFIED;
  if (name == "both") return v1::DIRECTION_BOTH;
  return name == "in" ? v1::DIRECTION_IN : v1::DIRECTION_OUT;
}

PathFlags::PathFlags(Flags& flags) : DirectionFlag(flags) {
  flags.Number("--max-degree", max_degree, "No path goes through a vertex of higher degree", 1);
  flags.Repeated("--through", "PREFIX", through,
                 "A path goes on only through such ids; may be repeated", CheckPrefix);
  flags.Add("--within", "DURATION", "", within, "Only the edges seen this recently, under a window",
            ParseDuration);
}

v1::Filter PathFlags::Filter() const {
  v1::Filter filter;
  filter.mutable_through()->Assign(through.begin(), through.end());
  filter.set_within_seconds(within);
  filter.mutable_among()->Assign(among.begin(), among.end());
  filter.set_tagged(tagged);
  filter.set_without(without);
  filter.set_tagged_within_seconds(tagged_within);
  return filter;
}

CountFlags::CountFlags(Flags& flags, const char* tagged_help) : PathFlags(flags) {
  flags.Repeated("--among", "PREFIX", among, "Only the ids that start so; may be repeated",
                 CheckPrefix);
  flags.Add("--tagged", "NAME", "", tagged, tagged_help, ParseTagName);
  flags.Add("--tagged-within", "DURATION", "", tagged_within,
            "A tag counts only if it is this recent", ParseDuration);
}

FilterFlags::FilterFlags(Flags& flags) : CountFlags(flags, "Only the ids with this tag") {
  flags.Add("--without", "NAME", "", without, "Only the ids without this tag", ParseTagName);
}

std::string MessageWithFlags(const absl::Status& status) {
  std::string message(MessageOf(status));
  // Other messages may quote an id or a file's name, which must stay as it is.
  const auto starts = [&](const char* start) { return message.starts_with(start); };
  if (starts("within needs ") || starts("within is ")) return "--" + message;
  if (starts("tagged_within needs ")) return "--tagged-within needs --tagged or --without";
  if (!starts("direction is only ") && !starts("the reach of set ") &&
      !message.ends_with("; use mode auto")) {
    return message;
  }
  return absl::StrReplaceAll(message, {{"direction ", "--direction "},
                                       {"max_degree ", "--max-degree "},
                                       {"through ", "--through "},
                                       {"within ", "--within "},
                                       {"among ", "--among "},
                                       {"tagged ", "--tagged "},
                                       {"mode ", "--mode "},
                                       {"set ", "--set "}});
}

void Misses::Note(const std::string& id) {
  if (allows_unknown_) return;
  Notice(fmt::format("unknown vertex '{}'", id));
  ++unknown_;
}

void Misses::Note(const v1::Header& header) {
  if (!notices_) notices_.emplace(header.notices().begin(), header.notices().end());
  std::erase_if(*notices_, [&](const std::string& notice) {
    return std::ranges::count(header.notices(), notice) == 0;
  });
}

absl::Status Misses::Report() const {
  if (notices_) std::ranges::for_each(*notices_, Notice);
  if (unknown_ == 0) return absl::OkStatus();
  return absl::NotFoundError(unknown_ == 1
                                 ? "1 vertex is not in the graph"
                                 : fmt::format("{} vertices are not in the graph", unknown_));
}

absl::Status QueryInBatches(const GlobalFlags& global, const IdList& ids, QueryBatch query,
                            uint64_t weight) {
  TWOHOP_ASSIGN(const Client client, global.Connect());
  // A single vertex or pair fits any limits, so it does not pay for a call to learn them.
  uint64_t ids_per_call = ids.per_line;
  if (ids.operands.size() != ids.per_line) {
    constexpr uint64_t kLargestIdBytes = 1040;  // With its framing.
    TWOHOP_ASSIGN(const v1::StatsResponse stats, client.Stats());
    ids_per_call = std::min({uint64_t{1000}, stats.limits().max_query_vertices() / weight,
                             stats.limits().max_message_bytes() / kLargestIdBytes});
    ids_per_call -= ids_per_call % ids.per_line;
  }
  Printer printer(global.format());
  Misses misses(ids);
  std::vector<std::string> batch;
  const auto run_batch = [&] {
    TWOHOP_ASSIGN(const Rows rows, query(client, std::exchange(batch, {}), misses));
    return WriteOut(printer.Many(rows));
  };
  TWOHOP_TRY(ids.ForEach([&](const std::string& id) {
    batch.push_back(id);
    return batch.size() < ids_per_call ? absl::OkStatus() : run_batch();
  }));
  if (!batch.empty()) TWOHOP_TRY(run_batch());
  return misses.Report();
}

}  // namespace twohop
