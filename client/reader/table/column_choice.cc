#include "client/reader/table/column_choice.h"

#include <algorithm>
#include <string>
#include <vector>

#include <fmt/core.h>

#include "client/reader/bytes/text.h"

namespace twohop {
namespace {

// Finds a column by position or name. A name skips column `taken`, as a header may hold it twice.
std::optional<size_t> FindColumn(const std::string& wanted, ColumnNames names,
                                 std::optional<size_t> taken) {
  if (const std::optional<uint64_t> position = ParseCount(wanted)) return *position - 1;
  const std::string loose = LowerAscii(TrimPadding(wanted));
  std::optional<size_t> found;
  for (size_t i = 0; i < names.size(); ++i) {
    if (i == taken) continue;
    if (names[i] == wanted) return i;
    if (!found && LowerAscii(TrimPadding(names[i])) == loose) found = i;
  }
  return found;
}

std::string ListNames(ColumnNames names) {
  constexpr size_t kShown = 8;
  std::string list;
  for (const std::string& name : names.first(std::min(names.size(), kShown))) {
    list += (list.empty() ? "" : ", ") + Excerpt(name);
  }
  return names.size() > kShown ? list + ", ..." : list;
}

absl::StatusOr<ColumnPair> ObeyColumnsOption(uint64_t line, ColumnNames names, EdgeOutput& out) {
  const std::optional<ColumnPair> columns = FindWantedColumns(out.options(), names);
  if (columns && (*columns)[0] != (*columns)[1]) return *columns;
  if (columns) return out.Error(line, "--columns gives the same column twice");
  const auto& [source, target] = *out.options().columns;
  return out.Error(
      line,
      fmt::format("--columns asks for {} and {}, but {}; pass positions, as in --columns 1,2",
                  Excerpt(source), Excerpt(target),
                  names.empty() ? "there is no header" : "the names are " + ListNames(names)));
}

absl::StatusOr<ColumnPair> GuessColumns(uint64_t line, ColumnNames names, EdgeOutput& out) {
  if (names.empty()) return ColumnPair{0, 1};
  const std::optional<KnownColumns> known = FindKnownColumns(names);
  if (known && known->certain) return known->columns;
  std::vector<size_t> others;
  for (size_t i = 0; i < names.size(); ++i) {
    if (!names[i].empty() && !IsAttributeName(names[i])) others.push_back(i);
  }
  if (!known && others.size() != 2) {
    return out.Error(line, fmt::format("cannot tell which of {} are the source and the target; "
                                       "pass --columns A,B with their names or positions",
                                       ListNames(names)));
  }
  const ColumnPair columns = known ? known->columns : ColumnPair{others[0], others[1]};
  if (names.size() > 2) {
    out.Notice(line, fmt::format("read {} as the source and {} as the target; pass --columns A,B "
                                 "to choose others",
                                 Excerpt(names[columns[0]]), Excerpt(names[columns[1]])));
  }
  return columns;
}

}  // namespace

bool WantsNamedColumns(const ReadOptions& options) {
  return options.columns &&
         !(ParseCount((*options.columns)[0]) && ParseCount((*options.columns)[1]));
}

std::optional<ColumnPair> FindWantedColumns(const ReadOptions& options, ColumnNames names) {
  const std::optional<size_t> source = FindColumn((*options.columns)[0], names, std::nullopt);
  const std::optional<size_t> target = FindColumn((*options.columns)[1], names, source);
  if (!source || !target) return std::nullopt;
  return ColumnPair{*source, *target};
}

absl::StatusOr<ColumnPair> ChooseColumns(uint64_t line, ColumnNames names, EdgeOutput& out) {
  absl::StatusOr<ColumnPair> columns =
      out.options().columns ? ObeyColumnsOption(line, names, out) : GuessColumns(line, names, out);
  if (!columns.ok() || std::ranges::max(*columns) >= names.size()) return columns;
  const std::string_view source_space = IdSpaceOf(names[(*columns)[0]]);
  const std::string_view target_space = IdSpaceOf(names[(*columns)[1]]);
  if (source_space != target_space && !out.options().prefixes) {
    if (!IsUtf8(source_space) || !IsUtf8(target_space)) {
      return out.Error(line, "the header's id spaces are not UTF-8; pass --prefixes A,B");
    }
    // In Neo4j, a column that names no id space uses the global one.
    out.DeclareIdSpaces(line, source_space.empty() ? "global" : source_space,
                        target_space.empty() ? "global" : target_space);
  }
  return columns;
}

}  // namespace twohop
