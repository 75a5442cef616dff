// Tells lists of neighbours from lists of edges, and reads them.

#include <algorithm>
#include <set>

#include "client/reader/forms/forms.h"
#include "client/reader/table/layout.h"
#include "client/reader/table/row_splitter.h"

namespace twohop {
namespace {

// The sample's rows but comments, split as lists of neighbours would be.
struct ListRows {
  explicit ListRows(const Sample& sample) {
    for (const SavedLine& line : sample.body()) {
      if (CommentMarkSize(TrimPadding(line.text)) > 0) continue;
      SplitWords(line.text, kListGaps, rows.emplace_back());
      if (!rows.back().empty()) widths.insert(rows.back().size());
      has_only_spaces =
          has_only_spaces && line.text.find_first_of("\t\",;|{#") == std::string::npos;
    }
    are_labelled = All([](const Words& row) { return row[0].ends_with(':'); });
    are_numbers = All([](const Words& row) { return std::ranges::all_of(row, IsDigits); });
  }

  bool All(auto test) const {
    return std::ranges::all_of(rows, [&](const Words& row) { return row.empty() || test(row); });
  }

  // Whether each vertex has one row, and a good part of the cells after the second are vertices.
  bool FitLists() const {
    std::set<std::string_view> ids;
    if (!All([&](const Words& row) { return ids.insert(row[0]).second; })) return false;
    for (const Words& row : rows) ids.insert(row.size() > 1 ? row[1] : "");
    size_t later = 0;
    size_t known = 0;
    for (const Words& row : rows) {
      for (size_t i = 2; i < row.size(); ++i, ++later) known += ids.count(row[i]);
    }
    return (known > 0 && 4 * known >= later) || (are_numbers && TooWideForEdges());
  }

  // The rows of an edge list differ by at most a weight and a time.
  bool TooWideForEdges() const { return widths.size() >= 3 && *widths.rbegin() > 4; }
  bool TooRaggedForEdges() const {
    return TooWideForEdges() || (widths.size() >= 3 && (!are_numbers || widths.contains(1)));
  }

  // Whether they are as many as they are wide, as far as the sample shows, with zeros down the
  // diagonal or only zeros and ones.
  bool AreMatrix(bool complete) const {
    const size_t size = rows[0].size();
    const size_t count = rows.size() - std::ranges::count(rows, Words());
    if (widths.size() > 1 || count < 3 || (complete ? count != size : count > size)) return false;
    size_t diagonal = 0;
    const auto is_bit = [](std::string_view word) { return ParseReal(word).value_or(2) <= 1; };
    return All([&](const Words& row) { return ParseReal(row[diagonal++]) == 0; }) ||
           All([&](const Words& row) { return std::ranges::all_of(row, is_bit); });
  }

  std::vector<Words> rows;
  std::set<size_t> widths;
  bool has_only_spaces = true;
  bool are_numbers = false;
  bool are_labelled = false;  // As in "1: 2 3".
};

}  // namespace

absl::StatusOr<RowForm> DetectRowForm(const Sample& sample, const EdgeOutput& out) {
  const ReadOptions& options = out.options();
  if (options.form != RowForm::kDetected) return options.form;
  const ListRows list(sample);
  if (options.columns || options.header == true || list.widths.empty()) return RowForm::kTable;
  const MetisFit metis = FitMetis(list.rows, sample.complete);
  if (metis == MetisFit::kSure || (metis == MetisFit::kPossible && list.TooWideForEdges()))
    return RowForm::kMetis;
  if (list.AreMatrix(sample.complete)) return out.Error(sample.first_number(), kIsAdjacencyMatrix);

  // NetworkX puts the time of writing above its adjacency lists, and not above its edge lists.
  const bool is_stamped =
      sample.preamble().size() == 3 && sample.preamble()[1].text.starts_with("# GMT ");
  if (is_stamped && !list.All([](const Words& row) { return !row.back().ends_with('}'); })) {
    return out.Error(sample.first_number(),
                     "this is NetworkX's multiline adjacency list; save it with write_edgelist");
  }
  const bool are_words = list.are_numbers || list.has_only_spaces;
  const bool fits = are_words && list.FitLists();
  if ((fits && list.TooRaggedForEdges()) || (is_stamped && are_words)) return RowForm::kAdjacency;
  if (list.are_labelled && IsDigit(sample.first_text()[0])) return RowForm::kAdjacency;
  const bool is_ragged = list.are_numbers && list.widths.size() >= 2 && list.rows.size() >= 3 &&
                         (fits || metis != MetisFit::kNo || list.TooWideForEdges());
  if (!is_ragged && !is_stamped && !list.are_labelled) return RowForm::kTable;
  std::vector<Choice> choices = {{"--form adjacency", "if each is a vertex and its neighbours"},
                                 {"--columns 1,2", "if each is one edge"}};
  if (metis != MetisFit::kNo) choices.push_back({"--form metis", "if it is METIS"});
  return out.Stop(sample.first_number(), "the rows may be lists", choices);
}

absl::StatusOr<std::string> ReadAdjacencyList(const Sample& sample, LineReader& lines,
                                              EdgeOutput& out) {
  TWOHOP_TRY(out.DeclareNoColumns("an adjacency list"));
  if (out.options().form == RowForm::kDetected)
    out.Notice(sample.first_number(), "read each row as a vertex and its neighbours");
  const ListRows list(sample);
  const bool by_gaps = list.are_numbers || list.are_labelled;
  RowSplitter splitter(by_gaps ? ' ' : GuessSeparator(sample.body(), out));
  bool skips_header = out.options().header == true;
  Words words;
  for (Line line; lines.Next(line);) {
    if (IsBlankOrComment(line.text) || std::exchange(skips_header, false)) continue;
    words.clear();
    if (by_gaps) {
      SplitWords(line.text.substr(0, line.text.find(" #")), kListGaps, words);
    } else if (const auto outcome = splitter.Split(line.text);
               outcome == RowSplitter::Outcome::kOk) {
      words.assign(splitter.cells().begin(), splitter.cells().end());
    } else {
      TWOHOP_TRY(out.BadLine(line.number, Explain(outcome)));
    }
    for (size_t i = 1; i < words.size(); ++i) {
      if (list.are_labelled && words[0].ends_with(':') && i == 1) words[0].remove_suffix(1);
      if (!words[i].empty()) TWOHOP_TRY(out.Edge(line.number, words[0], words[i]));
    }
  }
  return "adjacency list";
}

}  // namespace twohop
