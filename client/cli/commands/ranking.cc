// The commands that show the ranking: top and watch.

#include <unistd.h>

#include <cmath>

#include <absl/strings/str_join.h>
#include <absl/strings/str_replace.h>

#include "client/cli/commands/query_flags.h"
#include "common/text.h"

namespace twohop {
namespace {

// Makes the rows of a TopResponse or a WatchResponse.
template <typename Response>
Rows RankingRows(const Response& response, int decimals = 1) {
  Rows rows;
  for (const v1::RankedVertex& ranked : response.vertices()) {
    rows.push_back({{"rank", rows.size() + 1},
                    {"vertex", ranked.vertex()},
                    {"score", ranked.score(), decimals},
                    {"exact", response.exact()}});
  }
  return rows;
}

void NoticeCutOff(const v1::Header& header) {
  Notice(header.settled()
             ? "more vertices may rival these than the daemon keeps; a larger --top-capacity would "
               "tell"
             : "vertices that the daemon has not ranked may rival these; twohop settle may tell");
}

std::string Listed(const google::protobuf::RepeatedPtrField<std::string>& ids, const char* between,
                   std::string (*render)(std::string_view)) {
  return absl::StrJoin(ids, between,
                       [&](std::string* out, const std::string& id) { *out += render(id); });
}

std::string WatchAsJson(const v1::WatchResponse& response) {
  std::string rows =
      absl::StrReplaceAll(Printer(Format::kJson).Many(RankingRows(response)), {{"\n", ","}});
  if (!rows.empty()) rows.pop_back();
  return fmt::format(R"({{"sequence":{},"settled":{},"ranking":[{}],"entered":[{}],"left":[{}]}})"
                     "\n",
                     response.header().sequence(), response.header().settled(), rows,
                     Listed(response.entered(), ",", JsonString),
                     Listed(response.left(), ",", JsonString));
}

std::string WatchAsTable(const v1::WatchResponse& response, bool first) {
  const bool redraw = isatty(STDOUT_FILENO) == 1;
  std::string out =
      fmt::format("{}sequence {}{}\n", redraw ? "\x1b[H\x1b[J" : "", response.header().sequence(),
                  response.header().settled() ? ", settled" : "");
  out += Printer(Format::kTable).Many(RankingRows(response));
  if (!first && !response.entered().empty())
    out += "entered: " + Listed(response.entered(), ", ", Printable) + "\n";
  if (!response.left().empty()) out += "left: " + Listed(response.left(), ", ", Printable) + "\n";
  return redraw ? out : out + "\n";
}

std::string WatchAsCsv(const v1::WatchResponse& response, Printer& printer) {
  Rows rows = RankingRows(response);
  for (Fields& row : rows) row.push_back({"sequence", response.header().sequence()});
  return printer.Many(rows);
}

struct LengthOperand {
  explicit LengthOperand(Flags& flags) { flags.Number("H", h, "How many; ten by default", 1); }

  uint32_t h = 0;
};

struct RankingFlags : LengthOperand {
  explicit RankingFlags(Flags& flags)
      : LengthOperand(flags),
        mode(flags, "exact rescores the best candidates by search"),
        hops(flags) {}

  ModeFlag mode;
  DirectionFlag hops;
};

struct TopFlags : RankingFlags {
  explicit TopFlags(Flags& flags) : RankingFlags(flags) {
    flags.Switch("--full", full, "Rescore by harmonic centrality in the whole graph");
  }

  bool full = false;
};

absl::Status RunTop(const GlobalFlags& global, const TopFlags& given) {
  TWOHOP_ASSIGN(const Client client, global.Connect());
  const v1::Direction direction = given.hops.direction();
  TWOHOP_ASSIGN(const v1::TopResponse response,
                given.full ? client.TopHarmonic(given.h, direction)
                           : client.Top(given.h, given.mode.value(), direction));
  if (response.candidates_cut_off()) NoticeCutOff(response.header());
  return global.PrintRows(RankingRows(response, given.full ? 2 : 1));
}

struct WatchFlags : RankingFlags {
  explicit WatchFlags(Flags& flags) : RankingFlags(flags) {
    flags.Number("--interval", interval_seconds, "The least seconds between two; 1 by default",
                 0.001, 86'400);
    flags.Number("--count", count, "Stop after this many", 1);
  }

  double interval_seconds = 1;
  uint64_t count = 0;
};

absl::Status RunWatch(const GlobalFlags& global, const WatchFlags& given, const RetryFlag& retry) {
  TWOHOP_ASSIGN(const Client client, global.Connect(retry));
  v1::WatchRequest request;
  request.set_h(given.h);
  request.set_mode(given.mode.value());
  request.set_direction(given.hops.direction());
  request.set_min_interval_ms(static_cast<uint32_t>(std::ceil(1000 * given.interval_seconds)));
  Printer csv(Format::kCsv);
  uint64_t shown = 0;
  bool was_cut_off = false;
  absl::Status written;
  TWOHOP_TRY(client.Watch(request, [&](const v1::WatchResponse& response) {
    if (global.format() == Format::kTable) {
      written = WriteOut(WatchAsTable(response, shown == 0));
    } else {
      written = WriteOut(global.format() == Format::kJson ? WatchAsJson(response)
                                                          : WatchAsCsv(response, csv));
    }
    if (response.candidates_cut_off() && !std::exchange(was_cut_off, true))
      NoticeCutOff(response.header());
    return written.ok() && ++shown != given.count;
  }));
  return written;
}

}  // namespace

void AddRankingCommands(Commands& commands) {
  commands.Add("top", "List the most central vertices", RunTop);
  commands.Add("watch", "List them again whenever they change", RunWatch);
}

}  // namespace twohop
