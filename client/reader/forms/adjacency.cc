// Tells lists of neighbours from lists of edges, and reads them.

#include <algorithm>
#include <set>
#include <span>
#include <vector>

#include <fmt/core.h>

#include "client/reader/columns/column_names.h"
#include "client/reader/forms/forms.h"
#include "client/reader/forms/metis.h"
#include "client/reader/table/guesses.h"
#include "client/reader/table/row_splitter.h"

namespace twohop {
namespace {

// The sample's rows but comments, split as lists of neighbours would be.
struct ListRows {
  explicit ListRows(const Sample& sample) {
    const bool has_tabs = std::ranges::any_of(sample.body(), [](const SavedLine& line) {
      return TrimPadding(line.text).find('\t') != std::string_view::npos;
    });
    Split(sample, kListGaps);
    are_numbers = All([](const Words& row) { return std::ranges::all_of(row, IsDigits); });
    are_labelled = !has_tabs && All([](const Words& row) { return row[0].ends_with(':'); }) &&
                   sample.first_text().find(':') < sample.first_text().find_first_of(",;");
    if (!are_numbers && !are_labelled) Split(sample, has_tabs ? "\t" : kBlanks);
    for (const Words& row : rows) {
      if (!row.empty()) widths.insert(row.size());
    }
  }

  void Split(const Sample& sample, std::string_view gaps) {
    rows.clear();
    for (const SavedLine& line : sample.body()) {
      if (CommentMarkSize(TrimPadding(line.text)) == 0)
        SplitWords(line.text, gaps, rows.emplace_back());
    }
  }

  bool All(auto test) const {
    return std::ranges::all_of(rows, [&](const Words& row) { return row.empty() || test(row); });
  }

  bool ragged() const { return widths.size() >= 3; }

  // In an adjacency list, each vertex has one row.
  bool HeadsDiffer() const {
    std::set<std::string_view> heads;
    return All([&](const Words& row) { return heads.insert(row[0]).second; });
  }

  // Whether a good part of what follows the second cells is ids that the first two columns have.
  bool LaterCellsAreIds() const {
    std::set<std::string_view> ids;
    for (const Words& row : rows)
      ids.insert(row.begin(), row.begin() + std::min<ptrdiff_t>(2, std::ssize(row)));
    size_t later = 0;
    size_t known = 0;
    for (const Words& row : rows) {
      for (size_t i = 2; i < row.size(); ++i, ++later) known += ids.count(row[i]);
    }
    return known > 0 && 4 * known >= later;
  }

  std::vector<Words> rows;
  std::set<size_t> widths;
  bool are_numbers = false;
  bool are_labelled = false;  // As in "1: 2 3".
};

bool IsAdjacencyMatrix(std::span<const Words> rows, bool complete) {
  while (rows.back().empty() && rows.size() > 1) rows = rows.first(rows.size() - 1);
  const size_t size = rows[0].size();
  if (size < 3 || (complete ? rows.size() != size : rows.size() > size || size < 8)) return false;
  bool binary = true;
  bool zero_diagonal = true;
  for (size_t i = 0; i < rows.size(); ++i) {
    if (rows[i].size() != size) return false;
    binary =
        binary && std::ranges::all_of(rows[i], [](auto word) { return ParseCount(word) <= 1; });
    zero_diagonal = zero_diagonal && ParseCount(rows[i][i]) == 0;
  }
  return rows.size() >= 3 && (binary || zero_diagonal);
}

// NetworkX puts the time of writing above its adjacency lists, and not above its edge lists.
bool HasNetworkxStamp(const Sample& sample) {
  return sample.preamble().size() == 3 && sample.preamble()[1].text.starts_with("# GMT ");
}

// Whether the words could all be ids, and none a part of a quoted or a comma-separated row.
bool ArePlainWords(const ListRows& list) {
  const std::vector<std::string> first(list.rows[0].begin(), list.rows[0].end());
  const std::optional<KnownColumns> known = FindKnownColumns(first);
  return !(known && known->certain) && list.All([](const Words& row) {
    return std::ranges::none_of(row, [](std::string_view word) {
      return word.find_first_of("\",;|{#") != std::string_view::npos || IsNumeric(word);
    });
  });
}

// Tells the form of rows that hold only whole numbers.
absl::StatusOr<RowForm> FormOfNumbers(const Sample& sample, const ListRows& list, MetisFit metis,
                                      const EdgeOutput& out) {
  // The rows of an edge list differ by at most a weight and a time.
  const bool too_wide = list.ragged() && *list.widths.rbegin() > 4;
  const bool could_be_metis =
      metis == MetisFit::kPossible && list.widths.size() >= 2 && list.rows.size() >= 3;
  if (could_be_metis && too_wide) return RowForm::kMetis;
  const bool has_lone_vertex = list.widths.contains(1) && list.ragged() && list.LaterCellsAreIds();
  if ((too_wide || has_lone_vertex) && list.HeadsDiffer()) return RowForm::kAdjacency;
  const bool could_be_lists = list.widths.size() >= 2 && *list.widths.begin() <= 2 &&
                              list.rows.size() >= 3 && list.HeadsDiffer() &&
                              list.LaterCellsAreIds();
  if (too_wide || could_be_lists || could_be_metis) {
    return out.Error(
        sample.first_number(),
        fmt::format("the rows differ in length; pass --form adjacency if each is a vertex "
                    "and its neighbours, {}or --columns 1,2 if each is one edge",
                    metis == MetisFit::kNo ? "" : "--form metis if it is METIS, "));
  }
  if (!IsAdjacencyMatrix(list.rows, sample.complete)) return RowForm::kTable;
  return out.Error(
      sample.first_number(),
      "this looks like an adjacency matrix, which twohop does not read; convert it to an "
      "edge list, or pass --columns 1,2 if it is one");
}

// Sends an edge from the first word to each of the others.
absl::Status SendNeighbours(uint64_t line, const Words& words, EdgeOutput& out) {
  for (size_t i = 1; i < words.size(); ++i) {
    if (!words[i].empty()) TWOHOP_TRY(out.Edge(line, words[0], words[i]));
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<RowForm> DetectRowForm(const Sample& sample, const EdgeOutput& out) {
  const ReadOptions& options = out.options();
  if (options.form != RowForm::kDetected) return options.form;
  if (options.columns || options.header == true || sample.body().empty()) return RowForm::kTable;
  const ListRows list(sample);
  if (list.widths.empty()) return RowForm::kTable;
  const auto stop = [&](std::string_view cause) { return out.Error(sample.first_number(), cause); };
  if (HasNetworkxStamp(sample)) {
    if (!list.All([](const Words& row) { return !row.back().ends_with('}'); }))
      return stop("this is NetworkX's multiline adjacency list; save it with write_edgelist");
    if (list.HeadsDiffer()) return RowForm::kAdjacency;
    return stop(
        "the ids in this adjacency list seem to hold spaces; pass --form adjacency if commas "
        "separate them, or else save it with another delimiter");
  }
  if (list.are_labelled) {
    if (list.All([](const Words& row) { return IsDigit(row[0][0]); })) return RowForm::kAdjacency;
    return stop(
        "each row starts with a label; pass --form adjacency if it is a vertex and its "
        "neighbours");
  }
  const MetisFit metis = FitMetis(list.rows, sample.complete);
  if (metis == MetisFit::kSure) return RowForm::kMetis;
  if (!list.are_numbers) {
    const bool fits =
        list.ragged() && list.HeadsDiffer() && ArePlainWords(list) && list.LaterCellsAreIds();
    return fits ? RowForm::kAdjacency : RowForm::kTable;
  }
  return FormOfNumbers(sample, list, metis, out);
}

absl::StatusOr<std::string> ReadAdjacencyList(const Sample& sample, LineReader& lines,
                                              EdgeOutput& out) {
  TWOHOP_TRY(out.DeclareNoColumns("an adjacency list"));
  if (out.options().form == RowForm::kDetected) {
    out.Notice(sample.first_number(),
               "read each row as a vertex and its neighbours; pass --columns "
               "1,2 if each is one edge");
  }
  const ListRows list(sample);
  const bool by_gaps = list.are_numbers || list.are_labelled;
  RowSplitter splitter(by_gaps ? ' ' : GuessSeparator(sample.body(), out));
  bool skips_header = out.options().header == true;
  Words words;
  for (Line line; lines.Next(line);) {
    if (IsBlankOrComment(line.text) || std::exchange(skips_header, false)) continue;
    const RowSplitter::Outcome outcome =
        by_gaps ? RowSplitter::Outcome::kOk : splitter.Split(line.text);
    if (line.fault || outcome != RowSplitter::Outcome::kOk) {
      TWOHOP_TRY(out.BadLine(line.number, line.fault ? line.fault : Explain(outcome)));
      continue;
    }
    if (by_gaps) SplitWords(line.text.substr(0, line.text.find(" #")), kListGaps, words);
    if (!by_gaps) words.assign(splitter.cells().begin(), splitter.cells().end());
    if (list.are_labelled && !words.empty() && words[0].ends_with(':')) words[0].remove_suffix(1);
    TWOHOP_TRY(SendNeighbours(line.number, words, out));
  }
  return "adjacency list";
}

}  // namespace twohop
