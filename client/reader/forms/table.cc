#include <algorithm>
#include <utility>
#include <vector>

#include <fmt/core.h>

#include "client/reader/forms/forms.h"
#include "client/reader/schema/row_reader.h"
#include "client/reader/table/integer_row.h"
#include "client/reader/table/layout.h"
#include "client/reader/table/row_splitter.h"

namespace twohop {
namespace {

// A quoted row may span this many lines, which is enough for two ids made only of line breaks.
constexpr size_t kMaxRowLines = 4 * kMaxFileIdBytes;

// Acts on KONECT's first comment, "% bip unweighted", and on SNAP's, "# Directed graph: ...".
void ReadDeclarations(const Sample& sample, EdgeOutput& out) {
  for (const SavedLine& line : sample.preamble()) {
    std::string comment = LowerAscii(TrimPadding(line.text)) + ' ';
    const bool is_konect = comment.starts_with('%') && line.number == 1;
    comment.erase(0, comment.find_first_not_of("#% \t"));
    std::ranges::replace(comment, '\t', ' ');
    const std::string word = comment.substr(0, comment.find(' '));
    if (is_konect && word == "bip") out.DeclareIdSpaces(line.number, "left", "right");
    if (!is_konect && !comment.starts_with(word + " graph")) continue;
    if (DirectionOf(word) != Direction::kUnstated) out.DeclareDirection(DirectionOf(word));
  }
}

class TableReader {
 public:
  TableReader(const TableLayout& layout, RowReader& reader, LineReader& lines, EdgeOutput& out)
      : layout_(layout),
        ids_(reader.schema().ids),
        reader_(reader),
        lines_(lines),
        out_(out),
        splitter_(layout.separator) {
    const TableSample& sample = layout.sample;
    integer_ids_ = std::ranges::all_of(ids_, [&](size_t column) {
      return 2 * std::ranges::count_if(ValuesOf(sample.rows, column), IsDigits) >=
             std::ssize(sample.rows);
    });
    direction_column_ = FindColumn("type", sample.names);
  }

  absl::Status Run() {
    const auto& time = reader_.schema().time;
    const bool scans_integers = integer_ids_ && ids_ == ColumnPair{0, 1} && !direction_column_ &&
                                reader_.needs_no_checks() &&
                                (!time || (time->index == 2 && !time->time_of_day)) &&
                                layout_.separator != kDoubleColon;
    for (Line line; lines_.Next(line);) {
      if (line.number <= layout_.lines_to_skip) continue;
      TWOHOP_TRY(ReadLine(line));
      if (scans_integers) TWOHOP_TRY(ReadIntegerRows(time.has_value()));
    }
    if (rows_ > 3 && layout_.sample.names.empty() && !out_.options().header &&
        !layout_.sample.rows.empty() &&
        ParseCount(layout_.sample.rows[0].cells.back()) == rows_ - 1) {
      out_.Notice(0,
                  "read the first row as an edge, but it ends with the number of rows below it; "
                  "pass --header --columns 1,2 if it gives the size of the graph");
    }
    return absl::OkStatus();
  }

 private:
  using Outcome = RowSplitter::Outcome;

  // The fast path: reads rows straight from the buffer for as long as they hold only numbers.
  [[gnu::noinline, gnu::flatten]] absl::Status ReadIntegerRows(bool is_timed) {
    std::string_view rest = lines_.Buffered();
    uint64_t rows = 0;
    IntegerRow row;
    uint64_t third = kNotPlain;
    while (const size_t size = ScanIntegerRow(rest, layout_.separator, layout_.width, row, third)) {
      if (is_timed && !reader_.IsSeconds(third)) break;
      if (is_timed) row.time = third * 1'000'000;
      TWOHOP_TRY(out_.Edge(lines_.count() + ++rows, row));
      rest.remove_prefix(size);
    }
    lines_.Skip(lines_.Buffered().size() - rest.size(), rows);
    rows_ += rows;
    return absl::OkStatus();
  }

  absl::Status ReadLine(const Line& line) {
    const Outcome outcome = splitter_.Split(line.text);
    const std::string_view text = TrimPadding(line.text);
    if (text.empty()) return absl::OkStatus();
    if (CommentMarkSize(text) > 0 && IsComment(line, outcome)) return absl::OkStatus();
    if (text == layout_.header) {
      if (out_.FirstTime("header")) out_.Notice(line.number, "skipped a repeat of the header");
      return absl::OkStatus();
    }
    if (outcome == Outcome::kOpenQuote) return ReadLongRow(line);
    if (outcome != Outcome::kOk) return out_.BadLine(line.number, Explain(outcome));
    const Cells cells = splitter_.cells();
    if (rows_ == 0 && !layout_.header.empty() && IsRuleRow(text, cells)) {
      out_.Notice(line.number, "skipped the row of dashes under the header");
      return absl::OkStatus();
    }
    // Lists of integers often mix tabs and spaces.
    if (layout_.separator == '\t' && cells.size() == 1 && words_.Split(text) == Outcome::kOk &&
        std::ranges::all_of(words_.cells(), IsDigits) && integer_ids_) {
      return ReadCells(line.number, words_.cells());
    }
    return ReadCells(line.number, cells);
  }

  // Decides whether a line that starts with a comment mark is a comment. "#rust,#cpp" could be an
  // edge, and is read as one under a header, where comments are rare.
  bool IsComment(const Line& line, Outcome outcome) {
    const std::string_view text = TrimPadding(line.text);
    const size_t mark = CommentMarkSize(text);
    const Cells cells = splitter_.cells();
    const bool like_row = outcome == Outcome::kOk && cells.size() == layout_.width &&
                          cells[0].size() > mark && !IsBlank(text[mark]) && text[mark] != text[0];
    if (!like_row) return true;
    const bool hides_number = IsNumeric(cells[0].substr(mark)) && !cells[1].starts_with(text[0]);
    const bool is_edge = !layout_.header.empty() && layout_.separator != ' ' && !hides_number;
    if (out_.FirstTime(is_edge ? "marked edge" : "comment")) {
      out_.Notice(line.number,
                  fmt::format("read {} and lines like it as {}", Quoted(text),
                              is_edge ? "edges; a comment needs a space after its mark"
                                      : "comments; an id that starts so needs double quotes"));
    }
    return !is_edge;
  }

  // Reads a row whose quote stays open past `first`. If it is bad, only that line is skipped.
  absl::Status ReadLongRow(const Line& first) {
    // A failed search passed this line inside quotes, so another would pass the same lines.
    if (first.number < searched_to_)
      return out_.BadLine(first.number, Explain(Outcome::kOpenQuote));
    std::string row(first.text);
    std::vector<SavedLine> rest;
    Outcome outcome = Outcome::kOpenQuote;
    Line line;
    while (outcome == Outcome::kOpenQuote && row.size() <= kMaxLineBytes &&
           rest.size() < kMaxRowLines && lines_.Next(line)) {
      rest.push_back(Save(line));
      row.append(line.break_before).append(line.text);
      if (MayEndRow(line.text)) outcome = splitter_.Split(row);
    }
    if (!lines_.status().ok()) return lines_.status();
    if (outcome == Outcome::kOk) return ReadCells(first.number, splitter_.cells());
    if (!rest.empty()) searched_to_ = rest.back().number;
    lines_.Unread(std::move(rest));
    return out_.BadLine(first.number, Explain(Outcome::kOpenQuote));
  }

  // Judges a line that starts inside quotes by itself, so that a row is not split once for each
  // line.
  bool MayEndRow(std::string_view line) {
    if (line.find('"') == std::string_view::npos) return false;
    const char* start = layout_.separator == ' ' ? "source \"" : "\"";
    return splitter_.Split(std::string(start).append(line)) != Outcome::kOpenQuote;
  }

  absl::Status ReadCells(uint64_t number, Cells cells) {
    Cells filled = cells;
    while (!filled.empty() && filled.back().empty()) filled = filled.first(filled.size() - 1);
    if (filled.empty()) return absl::OkStatus();
    if (cells.size() < needed_) return out_.BadLine(number, WrongWidth(needed_, cells));
    const bool wide = cells.size() > layout_.width && filled.size() > layout_.sample.width;
    if (wide && !out_.options().columns && !ExtraCellsAreHarmless(filled)) {
      return out_.BadLine(
          number, fmt::format("{}; quote ids that hold the separator, pass --columns {},{} if the "
                              "other cells are no ids, or --form adjacency if they are neighbours",
                              WrongWidth(layout_.sample.width, filled), ids_[0] + 1, ids_[1] + 1));
    }
    if ((wide || cells.size() < layout_.sample.width) && out_.FirstTime("width")) {
      out_.Notice(number,
                  fmt::format("{}; read columns {} and {} of this row and rows like it",
                              WrongWidth(layout_.sample.width, filled), ids_[0] + 1, ids_[1] + 1));
    }
    for (const size_t column : ids_) NoticeOddId(number, cells[column]);
    if (direction_column_ && *direction_column_ < cells.size())
      out_.DeclareDirection(DirectionOf(LowerAscii(cells[*direction_column_])));
    ++rows_;
    return reader_.Read(number, cells);
  }

  static std::string WrongWidth(size_t expected, Cells cells) {
    return fmt::format("expected {} columns, found {}", expected, cells.size());
  }

  // Whether the extra cells of a row can be neither parts of its ids nor further neighbours.
  bool ExtraCellsAreHarmless(Cells cells) const {
    if (needed_ > 2) return false;
    const Cells tail = cells.subspan(2);
    if (tail.size() > layout_.sample.width && std::ranges::all_of(tail, IsDigits)) return false;
    if (IsDigits(cells[0]) && IsDigits(cells[1])) return true;
    const auto is_value = [](std::string_view c) { return IsNumeric(c) || c.starts_with('{'); };
    return layout_.separator == ' ' && std::ranges::all_of(tail, is_value);
  }

  // Among integers, "Total", "NA" or "7.0" is likely a mistake, though it is a valid id.
  void NoticeOddId(uint64_t number, std::string_view id) {
    if (!integer_ids_ || id.empty() || IsDigits(id) || !out_.FirstTime("odd id")) return;
    out_.Notice(number,
                fmt::format("read {} as an id, though the others are whole numbers", Quoted(id)));
  }

  const TableLayout& layout_;
  const ColumnPair ids_;
  const size_t needed_ = std::ranges::max(ids_) + 1;
  RowReader& reader_;
  LineReader& lines_;
  EdgeOutput& out_;
  RowSplitter splitter_;
  RowSplitter words_{' '};
  bool integer_ids_ = false;  // Whether most of the ids in the sample are whole numbers.
  // Gephi's "Type" column, which says "Directed" or "Undirected" on each row.
  std::optional<size_t> direction_column_;
  uint64_t rows_ = 0;
  uint64_t searched_to_ = 0;  // The last line in which a closing quote was looked for in vain.
};

}  // namespace

absl::StatusOr<std::string> ReadTable(const Sample& sample, LineReader& lines, EdgeOutput& out) {
  ReadDeclarations(sample, out);
  TWOHOP_ASSIGN(const TableLayout layout, DetectLayout(sample, out));
  TWOHOP_ASSIGN(RowReader reader, RowReader::For(layout.sample, out));
  TWOHOP_TRY(TableReader(layout, reader, lines, out).Run());
  const auto [source, target] = reader.schema().ids;
  return fmt::format("{}-separated, {}, columns {} and {}{}", SeparatorName(layout.separator),
                     layout.header.empty() ? "no header" : "header", source + 1, target + 1,
                     reader.description());
}

}  // namespace twohop
