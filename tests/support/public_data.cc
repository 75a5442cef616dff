#include "tests/support/public_data.h"

#include <absl/strings/str_split.h>

#include "tests/support/files.h"

namespace twohop {

std::string PublicGraph::Path() const { return PublicDataDir().value() / "graphs" / file; }

std::vector<std::vector<std::string>> PublicGraph::Exact(const std::string& kind) const {
  const std::string text =
      ReadFile(PublicDataDir().value() / "exact" / (name + "." + kind + ".tsv"));
  std::vector<std::vector<std::string>> rows;
  for (const absl::string_view line : absl::StrSplit(text, '\n', absl::SkipEmpty())) {
    rows.push_back(absl::StrSplit(line, '\t'));
  }
  if (!rows.empty()) rows.erase(rows.begin());
  return rows;
}

const std::vector<PublicGraph>& PublicGraphs() {
  static const std::vector<PublicGraph> graphs = {
      {"lkml", "lkml.txt.gz", true, 27'927, 237'131},
      {"fb-wosn", "fb-wosn.txt.gz", false, 60'730, 606'175},
      {"mathoverflow", "mathoverflow.txt.gz", false, 24'818, 187'986},
      {"notredame", "notredame.txt.gz", false, 325'729, 1'090'108},
      {"marvel", "marvel.csv", false, 19'090, 96'104},
  };
  return graphs;
}

}  // namespace twohop
