// The command enrich.

#include <absl/strings/str_split.h>

#include "client/cli/commands/edge_files.h"
#include "client/cli/commands/enriching_sink.h"
#include "client/cli/commands/query_flags.h"
#include "client/reader/edge_reader.h"

namespace twohop {
namespace {

absl::Status CheckNameAndFile(const std::string& text) {
  const size_t sign = text.find('=');
  if (sign == std::string::npos || sign + 1 == text.size())
    return absl::InvalidArgumentError("expected NAME=FILE, not '" + text + "'");
  return CheckClientTagName(text.substr(0, sign));
}

struct EnrichFlags {
  explicit EnrichFlags(Flags& flags) {
    flags.Repeated("--features", "F,...", features,
                   "Of default, degree, size, triangles, tagged:NAME, adjacent, common, jaccard, "
                   "near and exact",
                   [](const std::string& text) { return ParseNonEmpty(text).status(); });
    flags.Repeated("--tags", "NAME=FILE", tags, "Ids, and when each became known; may be repeated",
                   CheckNameAndFile);
    flags.Switch("--allow-unordered", allows_unordered, "Go on if the times go backwards");
  }

  std::vector<std::string> features;
  std::vector<std::string> tags;
  bool allows_unordered = false;
};

v1::EnrichRequest RequestFor(const EnrichFlags& flags, const ModeFlag& mode) {
  v1::EnrichRequest request;
  request.set_mode(mode.value());
  for (const std::string& list : flags.features) {
    for (const absl::string_view name : absl::StrSplit(list, ','))
      request.add_features(std::string(absl::StripAsciiWhitespace(name)));
  }
  if (!flags.features.empty()) return request;
  request.add_features("default");
  for (const std::string& tags : flags.tags) {
    const std::string feature = "tagged:" + tags.substr(0, tags.find('='));
    if (std::ranges::count(request.features(), feature) == 0) request.add_features(feature);
  }
  return request;
}

// Their times are spelt as those of the edges are, or else in a way that needs no --time-format.
absl::StatusOr<std::vector<TagRow>> TagsInOrder(const EnrichFlags& flags,
                                                const ReadOptions& edges) {
  std::vector<TagRow> all;
  for (const std::string& text : flags.tags) {
    const auto [name, path] =
        std::pair<std::string, std::string>(absl::StrSplit(text, absl::MaxSplits('=', 1)));
    ReadOptions options{.encoding = edges.encoding, .times = edges.times};
    absl::StatusOr<std::vector<TagRow>> rows = ReadTagFile(path, name, options);
    if (!rows.ok() && !std::exchange(options.times.format, "").empty())
      rows = ReadTagFile(path, name, options);
    // The commands that a stop offers would apply its options to the edges.
    if (!rows.ok())
      return absl::Status(
          rows.status().code(),
          fmt::format("--tags: {} (for options of its own, load that file first with "
                      "twohop tag --from, and pass --features default,tagged:{})",
                      MessageOf(rows.status()), name));
    for (TagRow& row : *rows) {
      if (!row.time) {
        return absl::InvalidArgumentError(
            fmt::format("{}: '{}' has no time, so earlier rows could see its tag; give the time at "
                        "which it became known in a second column",
                        path, row.id));
      }
      all.push_back(std::move(row));
    }
  }
  std::ranges::stable_sort(all, {}, &TagRow::time);
  return all;
}

absl::Status RunEnrich(const GlobalFlags& global, const FileFlags& files, const EnrichFlags& flags,
                       const ModeFlag& mode, const RetryFlag& retry) {
  if (files.dry_run) return PreviewFiles(global.format(), files.paths, files.read);
  const v1::EnrichRequest request = RequestFor(flags, mode);
  TWOHOP_ASSIGN(const std::vector<TagRow> tags, TagsInOrder(flags, files.read));
  TWOHOP_ASSIGN(const Client client, global.Connect(retry));
  TWOHOP_ASSIGN(const v1::StatsResponse stats, client.Stats());

  ReadOptions options = files.read;
  options.directed = stats.settings().directed();
  const bool counts_tags = std::ranges::any_of(
      request.features(), [](const std::string& name) { return name.starts_with("tagged:"); });
  options.time_use =
      stats.settings().window_seconds() > 0 || counts_tags ? TimeUse::kWindow : TimeUse::kOrder;
  if (!flags.allows_unordered)
    options.earliest_time = stats.settings().event_clock() ? stats.clock_time() * 1'000'000 : 0;
  TWOHOP_TRY(CheckEdgeFiles(files.paths, options).status());

  EnrichingSink sink(client, stats, request, tags, global.format());
  absl::Status status;
  for (const std::string& path : files.paths) {
    const absl::StatusOr<ReadSummary> summary = ReadEdges(path, options, sink);
    status = summary.status();
    if (!status.ok()) break;
    options.earliest_time = summary->latest_time;
  }
  // Even after a bad line, the rows before it are sent and printed.
  status.Update(status.ok() ? sink.Finish() : sink.OnWait());
  if (status.ok() || sink.rows_printed() == 0) return status;
  return {
      status.code(),
      fmt::format(
          "{} (the first {} rows are printed and in the graph, so leave them out of another run)",
          MessageOf(status), sink.rows_printed())};
}

}  // namespace

void AddEnrichCommand(Commands& commands) {
  commands.Add("enrich", "Ingest edge files, and print each row's features as of just before it",
               RunEnrich);
}

}  // namespace twohop
