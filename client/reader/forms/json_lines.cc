#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include <fmt/core.h>

#include "client/reader/bytes/text.h"
#include "client/reader/forms/forms.h"
#include "client/reader/forms/json_record.h"
#include "client/reader/table/column_choice.h"

namespace twohop {
namespace {

// Whether `record` holds a whole graph or a whole list of edges, and not one edge.
bool IsDocument(const JsonRecord& record) {
  if (record.is_array) return !record.values.empty() && !record.values[0];
  for (size_t i = 0; i < record.keys.size(); ++i) {
    const std::string& key = record.keys[i];
    if (!record.values[i] && (key == "links" || key == "edges" || key == "elements")) {
      return !FindKnownColumns(record.keys);
    }
  }
  return false;
}

class JsonLinesReader {
 public:
  explicit JsonLinesReader(EdgeOutput& out) : out_(out) {}

  absl::Status ReadLine(const Line& line) {
    if (IsBlankOrComment(line.text)) return absl::OkStatus();
    if (line.fault) return out_.BadLine(line.number, line.fault);
    std::string_view text = TrimPadding(line.text);
    if (text.ends_with(',')) text.remove_suffix(1);
    const std::optional<JsonRecord> record = ParseJsonRecord(text);
    const bool opens_document = text.starts_with('[') || text == "{";
    if (!columns_ && (record ? IsDocument(*record) : opens_document)) {
      return out_.Error(line.number,
                        "this is a JSON document, which twohop does not read; write one edge a "
                        "line (JSON Lines), as with jq -c '.[]' or jq -c '.links[]'");
    }
    if (!record) {
      return out_.BadLine(line.number,
                          fmt::format("expected a JSON object or array, found {}", Excerpt(text)));
    }
    return columns_ ? ReadRecord(line.number, *record) : ReadFirstRecord(line.number, *record);
  }

  std::string Describe() const {
    if (!columns_) return "JSON Lines";
    if (!keys_) {
      return fmt::format("JSON Lines, items {} and {}", (*columns_)[0] + 1, (*columns_)[1] + 1);
    }
    return fmt::format("JSON Lines, keys {} and {}", Excerpt((*keys_)[0]), Excerpt((*keys_)[1]));
  }

 private:
  // Returns the array's items if it is a header, and nothing if it is an edge.
  std::vector<std::string> NamesInArray(const JsonRecord& record) const {
    std::vector<std::string> names;
    names.reserve(record.values.size());
    for (const auto& value : record.values) names.push_back(value.value_or(""));
    const std::optional<KnownColumns> known = FindKnownColumns(names);
    const bool is_header = WantsNamedColumns(out_.options()) || (known && known->certain);
    if (!out_.options().header.value_or(is_header)) names.clear();
    return names;
  }

  absl::Status ReadFirstRecord(uint64_t number, const JsonRecord& record) {
    if (record.values.size() < 2) return out_.BadLine(number, "expected a source and a target");
    const std::vector<std::string> names = record.is_array ? NamesInArray(record) : record.keys;
    TWOHOP_ASSIGN(const ColumnPair columns, ChooseColumns(number, names, out_));
    if (std::ranges::max(columns) >= record.values.size()) {
      return out_.Error(number, fmt::format("--columns goes beyond the {} values of this record",
                                            record.values.size()));
    }
    columns_ = columns;
    if (!record.is_array) keys_ = {names[columns[0]], names[columns[1]]};
    return record.is_array && !names.empty() ? absl::OkStatus() : ReadRecord(number, record);
  }

  absl::Status ReadRecord(uint64_t number, const JsonRecord& record) {
    if (record.is_array == keys_.has_value()) {
      return out_.BadLine(number, "the file mixes objects and arrays");
    }
    ColumnPair at = *columns_;
    for (const size_t side : {0, 1}) {
      if (keys_) {
        const std::string& key = (*keys_)[side];
        if (const auto count = std::ranges::count(record.keys, key); count != 1) {
          return out_.BadLine(number, fmt::format("the key {} is {}", Excerpt(key),
                                                  count == 0 ? "missing" : "repeated"));
        }
        at[side] = std::ranges::find(record.keys, key) - record.keys.begin();
      }
      if (at[side] >= record.values.size() || !record.values[at[side]]) {
        return out_.BadLine(number, fmt::format("expected a string or a number as the {}",
                                                side == 0 ? "source" : "target"));
      }
    }
    return out_.Edge(number, *record.values[at[0]], *record.values[at[1]]);
  }

  EdgeOutput& out_;
  std::optional<ColumnPair> columns_;
  std::optional<std::array<std::string, 2>> keys_;  // Unset in a file of arrays.
};

}  // namespace

bool IsJsonLines(const Sample& sample) {
  const std::string_view text = sample.first_text();
  if (!text.starts_with('{') && !text.starts_with('[')) return false;
  // Ids may start with a bracket too: "{0AF3-11} {0AF3-12}", "[bot],alice".
  const std::string_view inside = TrimPadding(text.substr(1));
  if (inside.empty() || inside.find_first_of("\"'{[") == 0) return true;
  return ParseJsonRecord(text.substr(0, text.find_last_not_of(',') + 1)).has_value();
}

absl::StatusOr<std::string> ReadJsonLines(LineReader& lines, EdgeOutput& out) {
  JsonLinesReader reader(out);
  for (Line line; lines.Next(line);) TWOHOP_TRY(reader.ReadLine(line));
  return reader.Describe();
}

}  // namespace twohop
