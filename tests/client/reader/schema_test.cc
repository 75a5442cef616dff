// Holds the reader to the table of cases that the Python package is held to.

#include <fstream>

#include <absl/strings/str_join.h>
#include <absl/strings/str_replace.h>
#include <absl/strings/str_split.h>
#include <nlohmann/json.hpp>

#include "tests/client/reader/reading.h"

namespace twohop {
namespace {

using Json = nlohmann::ordered_json;
using Texts = std::vector<std::string>;

ReadOptions OptionsOf(const Json& given) {
  ReadOptions options = {.same_ids = given.value("same_ids", false),
                         .ignore_actions = given.value("ignore_actions", false),
                         .action_column = given.value("action_column", ""),
                         .delete_on = given.value("delete_on", Texts()),
                         .time_use = given.contains("window") ? TimeUse::kWindow : TimeUse::kNone,
                         .time_column = given.value("time_column", ""),
                         .times = {given.value("time_format", "")}};
  using Two = std::array<std::string, 2>;
  if (given.contains("columns")) options.columns = given["columns"].get<Two>();
  if (given.contains("prefixes")) options.prefixes = given["prefixes"].get<Two>();
  if (given.contains("time_unit")) options.times.unit = *ParseTimeUnit(given["time_unit"]);
  if (given.contains("time_zone")) options.times.zone = *ParseTimeZone(given["time_zone"]);
  return options;
}

// As the cases write them: "a b", "a b 1560418500" or "- a b".
Texts ChangesOf(const Reading& reading) {
  Texts changes;
  for (size_t i = 0; i < reading.edges.size(); ++i) {
    const std::string& detail = reading.details[i];
    std::string change = reading.edges[i].first + " " + reading.edges[i].second;
    if (detail.starts_with("delete")) change.insert(0, "- ");
    if (detail.ends_with("000000")) change += " " + detail.substr(0, detail.size() - 6);
    changes.push_back(change);
  }
  return changes;
}

// The table as JSON Lines: of objects if its names differ, and otherwise of arrays.
std::string AsJsonLines(const std::string& csv) {
  std::vector<Texts> rows;
  for (const absl::string_view line : absl::StrSplit(csv, '\n'))
    rows.push_back(absl::StrSplit(line, ','));
  const bool as_objects = std::set(rows[0].begin(), rows[0].end()).size() == rows[0].size();
  std::string text;
  for (size_t r = as_objects ? 1 : 0; r < rows.size(); ++r) {
    Json record;
    for (size_t i = 0; i < rows[r].size(); ++i) {
      const Json number = Json::parse(rows[r][i], nullptr, /*allow_exceptions=*/false);
      (as_objects ? record[rows[0][i]] : record[i]) =
          number.is_number() ? number : Json(rows[r][i]);
    }
    text += record.dump() + '\n';
  }
  return text;
}

TEST(SchemaTest, EveryCaseMeansTheSameInEveryForm) {
  const Json cases = Json::parse(std::ifstream("tests/tables.json"));
  ASSERT_GT(cases.size(), 50);
  for (const Json& one : cases) {
    const std::string csv = one["csv"];
    const ReadOptions options = OptionsOf(one.value("options", Json::object()));
    for (const std::string& bytes : {csv, absl::StrReplaceAll(csv, {{",", ";"}, {"\n", "\r\n"}}),
                                     AsJsonLines(csv), Sheet(csv)}) {
      SCOPED_TRACE(one["name"].get<std::string>() + "\n" + bytes.substr(0, bytes.find('\3')));
      for (const Reading& reading : {ReadBytes(bytes, options), ReadPiped(bytes, options)}) {
        EXPECT_EQ(ChangesOf(reading), one.value("gives", Texts())) << reading;
        EXPECT_EQ(reading.summary.ok(), one.contains("gives")) << reading;
        for (const std::string& text : one.value("stops", Texts()))
          EXPECT_TRUE(Refuses(reading, text));
      }
    }
  }
}

}  // namespace
}  // namespace twohop
