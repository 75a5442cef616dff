#include "client/reader/schema/edge_schema.h"

#include <algorithm>

#include <fmt/core.h>

namespace twohop {
namespace {

// The column of --action-column, or else those with known names.
absl::StatusOr<std::vector<ActionColumn>> FindActionColumns(const TableSample& sample,
                                                            const EdgeOutput& out) {
  std::vector<ActionColumn> own;
  std::vector<ActionColumn> debezium;
  if (const std::string& wanted = out.options().action_column; !wanted.empty()) {
    TWOHOP_ASSIGN(const size_t index, sample.Find("--action-column", wanted, out));
    own.push_back({index, LowerAscii(sample.name(index))});
    return own;
  }
  bool is_flattened = false;
  for (size_t i = 0; i < sample.names.size(); ++i) {
    const ActionColumn column = {i, LowerAscii(sample.name(i))};
    if (IsKnown("actions", column.name)) own.push_back(column);
    if (IsKnown("debezium", column.name)) debezium.push_back(column);
    is_flattened = is_flattened || (IsKnown("debezium", column.name) && i < sample.width);
  }
  if (!is_flattened) debezium.insert(debezium.end(), own.begin(), own.end());
  return debezium;
}

// Stops at a column of another name, such as "event", that holds only words such as "delete".
absl::Status CheckForOtherActions(const TableSample& sample, std::span<const size_t> taken,
                                  const EdgeOutput& out) {
  for (size_t i = 0; i < std::min(sample.width, kMaxNamedColumns); ++i) {
    const std::vector<std::string_view> words = ValuesOf(sample.rows, i);
    const auto is_known = [](auto word) { return ActionOf("", word, {}).is_known; };
    const auto deletes = [](auto word) {
      return ActionOf("", word, {}).kind != ChangeKind::kInsert;
    };
    const auto word = std::ranges::find_if(words, deletes);
    if (std::ranges::count(taken, i) > 0 || word == words.end() ||
        !std::ranges::all_of(words, is_known)) {
      continue;
    }
    return out.Stop(sample.line, fmt::format("{} holds {}", sample.Label(i), Quoted(*word)),
                    {{fmt::format("--action-column {}", i + 1), "to obey it"},
                     {"--ignore-actions", "to insert every row"}});
  }
  return absl::OkStatus();
}

// Keeps the sides apart if the header gives them two id spaces. Stops if the prefixes seem to be
// meant the other way round.
absl::Status CheckPrefixes(const TableSample& sample, ColumnPair ids, EdgeOutput& out) {
  const ColumnName source(sample.name(ids[0]));
  const ColumnName target(sample.name(ids[1]));
  // In Neo4j, a column that names no id space uses the global one.
  if (source.id_space != target.id_space) {
    out.DeclareIdSpaces(sample.line, source.id_space.empty() ? "global" : source.id_space,
                        target.id_space.empty() ? "global" : target.id_space);
  }
  const auto& prefixes = out.options().prefixes;
  if (!prefixes || out.options().columns || AreOneKind(source, target)) return absl::OkStatus();
  const auto names = [&](size_t side, const ColumnName& name) {
    const std::vector<std::string> words = WordsOf((*prefixes)[side]);
    return !words.empty() && name.kind.starts_with(words[0]);
  };
  if (names(0, source) || names(1, target) || (!names(0, target) && !names(1, source)))
    return absl::OkStatus();
  const auto choice = [&](size_t first, size_t second) {
    return Choice{
        fmt::format("--columns {},{}", first + 1, second + 1),
        fmt::format("to put {} before {}", Quoted(prefixes->front()), sample.Label(first))};
  };
  return out.Stop(sample.line, "the prefixes and the columns are in different orders",
                  {choice(ids[1], ids[0]), choice(ids[0], ids[1])});
}

// Whether all of a column's values are written like 7.0, and not in quotes.
bool HoldsWholeFloats(const TableSample& sample, size_t column) {
  return !ValuesOf(sample.rows, column).empty() &&
         std::ranges::all_of(sample.rows, [&](const SampleRow& row) {
           const std::string_view id = row.cell(column);
           return id.empty() || (WithoutZeroFraction(id) != id && !row.text.empty() &&
                                 row.text.find(fmt::format("\"{}\"", id)) == std::string::npos);
         });
}

// Finds the columns of the ids and the actions.
absl::Status FindEdgeColumns(const TableSample& sample, EdgeOutput& out, EdgeSchema& schema) {
  const ReadOptions& options = out.options();
  TWOHOP_ASSIGN(schema.actions, FindActionColumns(sample, out));
  if (!schema.actions.empty()) schema.vertex = FindColumn(kVertexColumn, sample.names);
  std::vector<size_t> taken = schema.Columns();
  taken.erase(taken.begin(), taken.begin() + 2);
  if (!options.time_column.empty() && options.time_column != kNoTimeColumn) {
    TWOHOP_ASSIGN(taken.emplace_back(), sample.Find("--time-column", options.time_column, out));
  }
  TWOHOP_ASSIGN(schema.ids, FindIdColumns(sample, taken, out));
  TWOHOP_TRY(CheckPrefixes(sample, schema.ids, out));
  const bool has_actions = std::ranges::any_of(
      schema.actions, [&](const ActionColumn& column) { return column.index < sample.width; });
  if (!has_actions && !options.delete_on.empty())
    return out.Error(sample.line, "--delete-on needs --action-column; " + sample.Describe());
  if (has_actions || options.ignore_actions) return absl::OkStatus();
  return CheckForOtherActions(sample, schema.Columns(), out);
}

}  // namespace

std::vector<size_t> EdgeSchema::Columns() const {
  std::vector<size_t> columns(ids.begin(), ids.end());
  for (const ActionColumn& action : actions) columns.push_back(action.index);
  if (vertex) columns.push_back(*vertex);
  if (time) columns.push_back(time->index);
  if (time && time->time_of_day) columns.push_back(*time->time_of_day);
  return columns;
}

absl::StatusOr<EdgeSchema> FindSchema(const TableSample& sample, EdgeOutput& out,
                                      std::optional<ColumnPair> known_ids) {
  const ReadOptions& options = out.options();
  EdgeSchema schema = {.ids = known_ids.value_or(ColumnPair{0, 1})};
  if (sample.names.empty() && sample.rows.empty()) return schema;
  if (known_ids && options.columns) out.Notice(0, "--columns does not apply to this form");
  if (options.tag) {
    TWOHOP_ASSIGN(schema.ids, FindTagColumns(sample, out));
  } else if (!known_ids) {
    TWOHOP_TRY(FindEdgeColumns(sample, out, schema));
  }
  schema.has_float_ids =
      HoldsWholeFloats(sample, schema.ids[0]) || HoldsWholeFloats(sample, schema.ids[1]);
  TWOHOP_ASSIGN(schema.time, FindTimeColumn(sample, schema.Columns(), out));
  std::erase_if(schema.actions, [&](const ActionColumn& action) {
    return options.ignore_actions || std::ranges::count(schema.ids, action.index) > 0;
  });
  return schema;
}

}  // namespace twohop
