#include "server/rpc/filters.h"

#include <fmt/core.h>

#include "common/durations.h"
#include "common/status.h"
#include "core/engine/graph_reader.h"
#include "server/rpc/messages.h"

namespace twohop {
namespace {

// Other commas are part of the prefix, as in "Lee, A".
void AddPrefixes(std::string_view list, std::vector<std::string>& prefixes) {
  for (size_t colon = list.find(":,"); colon != std::string_view::npos && colon + 2 < list.size() &&
                                       prefixes.size() <= kMaxPrefixes;
       colon = list.find(":,")) {
    prefixes.emplace_back(list.substr(0, colon + 1));
    list.remove_prefix(colon + 2);
  }
  prefixes.emplace_back(list);
}

absl::Status CheckLookBack(const Call& call, uint32_t seconds) {
  const uint32_t window = Engine::Of(*call.graph).window().window.seconds;
  if (window == 0) {
    return absl::FailedPreconditionError(
        "within needs the times of edges, which only a daemon with a --window keeps");
  }
  if (seconds <= window) return absl::OkStatus();
  return absl::InvalidArgumentError(fmt::format("within is {}, but the window holds only {}",
                                                TextOfDuration(seconds), TextOfDuration(window)));
}

void NoteUnmatched(std::span<const std::string> prefixes, const PrefixMatches& matches,
                   v1::Header& header) {
  for (size_t i = 0; i < prefixes.size(); ++i) {
    if (!matches.IsUnmatched(i)) continue;
    const bool is_list = prefixes[i].find(',') != std::string::npos;
    header.add_notices(fmt::format("no id that the query met starts with '{}'{}", prefixes[i],
                                   is_list ? "; give each prefix by itself" : ""));
  }
}

}  // namespace

absl::Status ApplyFilter(const Call& call, const v1::Filter& filter, const std::string& among,
                         QueryOptions& options) {
  if (!among.empty()) AddPrefixes(among, options.among);
  for (const std::string& prefix : filter.among()) AddPrefixes(prefix, options.among);
  for (const std::string& prefix : filter.through()) AddPrefixes(prefix, options.through);
  if (!options.among.empty() || !options.through.empty())
    options.matches = std::make_shared<FilterMatches>();
  options.tagged = filter.tagged();
  options.without = filter.without();

  if (const uint32_t seconds = filter.within_seconds(); seconds != 0) {
    TWOHOP_TRY(CheckLookBack(call, seconds));
    options.edges_since = call.changes->Present() - seconds;
  }
  if (const uint32_t seconds = filter.tagged_within_seconds(); seconds != 0) {
    if (options.tagged.empty() && options.without.empty())
      return absl::InvalidArgumentError("tagged_within needs tagged or without");
    options.tag_times.since = call.changes->Present() - seconds;
  }
  return absl::OkStatus();
}

void FillHeader(const Call& call, const QueryOptions& options, const Position& position,
                v1::Header& header) {
  Fill(position, header);
  if (options.matches != nullptr) {
    NoteUnmatched(options.through, options.matches->through, header);
    NoteUnmatched(options.among, options.matches->among, header);
  }
  NoticeUnusedTag(*call.graph, options.tagged, header);
  NoticeUnusedTag(*call.graph, options.without, header);
}

void NoticeUnusedTag(const Graph& graph, std::string_view name, v1::Header& header) {
  if (!name.empty() && GraphReader(graph).store().tags().Find(name) == nullptr)
    header.add_notices(fmt::format("no id has the tag '{}'", name));
}

void NoteEmptyList(const QueryOptions& options, v1::Header& header) {
  const bool filters = options.matches != nullptr || options.edges_since ||
                       !options.tagged.empty() || !options.without.empty();
  if (filters && header.notices().empty()) header.add_notices("nothing matches the filter");
}

}  // namespace twohop
