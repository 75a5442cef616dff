#include "client/reader/id_lists.h"

#include <string>
#include <vector>

#include "tests/client/reader/reading.h"
#include "tests/support/files.h"

namespace twohop {
namespace {

using testing::ElementsAre;

// The ids, or else the error without its folder.
std::vector<std::string> ListedIds(std::string_view bytes, size_t per_line) {
  const TempDir dir;
  std::vector<std::string> ids;
  const absl::Status status =
      ReadIdList(dir.Write("ids", bytes), "", per_line, [&](const auto& id) {
        ids.push_back(id);
        return absl::OkStatus();
      });
  if (status.ok()) return ids;
  return {std::string(status.message().substr(status.message().find("/ids:") + 1))};
}

TEST(IdListsTest, StraySpacesQuotesAndCommasAreDropped) {
  EXPECT_THAT(
      ListedIds(Utf16(u"\uFEFF Elm Row \r\n  \r\n# note\r\n\"Lee, A\",\r\n7,,\r\n,\r\n"), 1),
      ElementsAre("Elm Row", "Lee, A", "7"));
}

TEST(IdListsTest, WhatBelongsToAnIdIsKept) {
  EXPECT_THAT(ListedIds("Lee, A\n\" b,\"\n#rust\n\"Al\" Ng\na\tb\n", 1),
              ElementsAre("Lee, A", " b,", "#rust", "\"Al\" Ng", "a\tb"));
  EXPECT_THAT(ListedIds("Lee, A\tKim, B\n\"Al\" Ng\tx\n", 2),
              ElementsAre("Lee, A", "Kim, B", "\"Al\" Ng", "x"));
}

TEST(IdListsTest, PairsMayHaveAnyUsualSeparator) {
  for (const char* text :
       {"Elm Row\tb", "Elm Row , b,", "source;target\nElm Row;b", "\"Elm Row\" b"}) {
    EXPECT_THAT(ListedIds(text, 2), ElementsAre("Elm Row", "b")) << text;
  }
}

TEST(IdListsTest, WorkbookIsRefusedByName) {
  EXPECT_THAT(ListedIds(Workbook({{"Sheet1", ""}}), 1),
              ElementsAre("ids: this is a workbook; save it as CSV"));
}

TEST(IdListsTest, ErrorsNameTheFileAndTheLine) {
  for (const char* text : {"a,b\nElm Row\n", "a,b\na,b,c\n"}) {
    EXPECT_THAT(ListedIds(text, 2), ElementsAre(testing::StartsWith("ids:2: expected two ids")));
  }
  EXPECT_THAT(ListedIds("a,b\n,b\n", 2), ElementsAre("ids:2: an id is empty"));
  EXPECT_THAT(ListedIds(std::string(1025, 'x'), 1),
              ElementsAre("ids:1: an id has 1025 bytes; the limit is 1024"));
}

}  // namespace
}  // namespace twohop
