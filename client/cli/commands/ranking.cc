// top and watch.

#include <unistd.h>

#include <cmath>

#include <absl/strings/str_join.h>
#include <absl/strings/str_replace.h>
#include <fmt/core.h>

#include "client/cli/commands/asking.h"
#include "client/cli/commands/commands.h"
#include "common/status.h"
#include "common/text.h"

namespace twohop {
namespace {

// For TopResponse and WatchResponse.
template <typename Response>
std::vector<Fields> RankingRows(const Response& response, int decimals = 1) {
  std::vector<Fields> rows;
  for (const v1::RankedVertex& ranked : response.vertices()) {
    rows.push_back({{"rank", rows.size() + 1},
                    {"vertex", ranked.vertex()},
                    {"score", ranked.score(), decimals},
                    {"exact", response.exact()}});
  }
  return rows;
}

void NoticeCutOff() {
  Notice("more vertices may rival these than the daemon keeps; a larger --top-capacity would tell");
}

std::string Listed(const google::protobuf::RepeatedPtrField<std::string>& ids, const char* between,
                   std::string (*render)(std::string_view)) {
  return absl::StrJoin(ids, between,
                       [&](std::string* out, const std::string& id) { *out += render(id); });
}

std::string WatchAsJson(const v1::WatchResponse& response) {
  std::string rows =
      absl::StrReplaceAll(Printer(Format::kJson).Rows(RankingRows(response)), {{"\n", ","}});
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
  out += Printer(Format::kTable).Rows(RankingRows(response));
  if (!first && !response.entered().empty())
    out += "entered: " + Listed(response.entered(), ", ", Printable) + "\n";
  if (!response.left().empty()) out += "left: " + Listed(response.left(), ", ", Printable) + "\n";
  return redraw ? out : out + "\n";
}

std::string WatchAsCsv(const v1::WatchResponse& response, Printer& printer) {
  std::vector<Fields> rows = RankingRows(response);
  for (Fields& row : rows) row.push_back({"sequence", response.header().sequence()});
  return printer.Rows(rows);
}

}  // namespace

absl::Status RunTop(const Invocation& given, const Client& client) {
  TWOHOP_ASSIGN(const v1::TopResponse response,
                given.full ? client.TopHarmonic(given.h) : client.Top(given.h, ModeOf(given)));
  if (response.candidates_cut_off()) NoticeCutOff();
  return WriteOut(Printer(given.format).Rows(RankingRows(response, given.full ? 2 : 1)));
}

absl::Status RunWatch(const Invocation& given, const Client& client) {
  v1::WatchRequest request;
  request.set_h(given.h);
  request.set_mode(ModeOf(given));
  request.set_min_interval_ms(static_cast<uint32_t>(std::ceil(1000 * given.interval_seconds)));
  Printer csv(Format::kCsv);
  uint64_t shown = 0;
  bool was_cut_off = false;
  absl::Status written;
  TWOHOP_TRY(client.Watch(request, [&](const v1::WatchResponse& response) {
    if (given.format == Format::kTable) {
      written = WriteOut(WatchAsTable(response, shown == 0));
    } else {
      written = WriteOut(given.format == Format::kJson ? WatchAsJson(response)
                                                       : WatchAsCsv(response, csv));
    }
    if (response.candidates_cut_off() && !std::exchange(was_cut_off, true)) NoticeCutOff();
    return written.ok() && ++shown != given.count;
  }));
  return written;
}

}  // namespace twohop
