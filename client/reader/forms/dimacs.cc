#include <algorithm>

#include "client/reader/forms/forms.h"

namespace twohop {
namespace {

// "p edge 5 7" gives the kind of problem, and the numbers of vertices and edges.
bool IsProblemLine(const Words& words) {
  return words.size() == 4 && words[0] == "p" && !IsDigit(words[1][0]) && IsDigits(words[2]) &&
         IsDigits(words[3]);
}

// "e 1 2" is an undirected edge, and "a 1 2 5" an arc.
bool IsEdgeLine(const Words& words, std::string_view letter) {
  return words.size() >= 3 && words[0] == letter && IsDigits(words[1]) && IsDigits(words[2]);
}

}  // namespace

bool IsDimacs(const Sample& sample) {
  size_t counts = 0;
  size_t edges = 0;
  bool has_prose = false;
  Words words;
  for (const SavedLine& line : sample.body()) {
    SplitWords(line.text, kBlanks, words);
    if (IsBlankOrComment(line.text) || words[0] == "c") {
      has_prose = has_prose || (words.size() == 1 && words[0] == "c");
    } else if (edges == 0 && IsProblemLine(words)) {
      return true;
    } else if (IsEdgeLine(words, "e")) {
      ++edges;
    } else if (edges > 0 || ++counts > 2 || !std::ranges::all_of(words, IsDigits)) {
      return false;
    }
  }
  // The comments at the top may fill the whole sample.
  if (edges == 0) return has_prose && counts == 0 && !sample.complete;
  return edges + counts >= 2;
}

absl::StatusOr<std::string> ReadDimacs(LineReader& lines, EdgeOutput& out) {
  TWOHOP_TRY(out.DeclareNoColumns("DIMACS"));
  Words words;
  uint64_t problem_line = 0;
  uint64_t declared = 0;
  uint64_t edges = 0;
  for (Line line; lines.Next(line);) {
    SplitWords(line.text, kBlanks, words);
    // Lines that start with these letters give the vertices' weights and places.
    if (IsBlankOrComment(line.text) || ListHolds(" c n v d x ", words[0])) continue;
    const bool is_numbers = std::ranges::all_of(words, IsDigits);
    // The PACE challenges leave the letter out.
    if (is_numbers && words.size() == 2 && problem_line > 0) words.insert(words.begin(), "e");
    if (IsProblemLine(words)) {
      if (words[1].ends_with("cnf") || words[1] == "hs" || problem_line > 0)
        return out.Error(line.number, "this starts clauses, sets or a second graph");
      problem_line = line.number;
      declared = ParseCount(words[3]).value_or(0);
    } else if (IsEdgeLine(words, "e") || IsEdgeLine(words, "a")) {
      ++edges;
      out.DeclareDirection(words[0] == "a" ? Direction::kDirected : Direction::kSymmetric);
      TWOHOP_TRY(out.Edge(line.number, words[1], words[2]));
    } else if (!is_numbers || problem_line > 0 || edges > 0) {  // Some start with bare counts.
      TWOHOP_TRY(out.BadLine(line.number, "expected an edge such as 'e 1 2'"));
    }
  }
  // Files differ on whether an edge that is listed both ways counts once or twice.
  if (edges < declared && 2 * edges != declared)
    TWOHOP_TRY(out.WrongCount(problem_line, declared, edges));
  return "DIMACS";
}

}  // namespace twohop
