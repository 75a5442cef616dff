#include <algorithm>
#include <optional>

#include <fmt/core.h>

#include "client/reader/forms/forms.h"
#include "client/reader/forms/words.h"

namespace twohop {
namespace {

bool IsDimacsComment(const Words& words) { return words.empty() || words[0] == "c"; }

// "p edge 5 7" gives the kind of problem, and the numbers of vertices and edges.
bool IsProblemLine(const Words& words) {
  return words.size() == 4 && words[0] == "p" && !IsDigit(words[1][0]) && IsDigits(words[2]) &&
         IsDigits(words[3]);
}

// "e 1 2" is an undirected edge, and "a 1 2 5" an arc.
bool IsEdgeLine(const Words& words, std::string_view letter) {
  return words.size() >= 3 && words[0] == letter && IsDigits(words[1]) && IsDigits(words[2]);
}

class DimacsReader {
 public:
  explicit DimacsReader(EdgeOutput& out) : out_(out) {}

  absl::Status ReadLine(const Line& line) {
    SplitWords(line.text, kBlanks, words_);
    // Lines that start with these letters give the vertices' weights and places.
    if (IsBlankOrComment(line.text) || ListHolds(" c n v d x ", words_[0])) return absl::OkStatus();
    if (IsProblemLine(words_)) return ReadProblem(line.number);
    const bool is_numbers = std::ranges::all_of(words_, IsDigits);
    // Some files have bare counts in place of the problem line.
    if (is_numbers && problem_line_ == 0 && edges_ == 0) return absl::OkStatus();
    const bool is_arc = IsEdgeLine(words_, "a");
    // The PACE challenges leave the letter out.
    const bool is_bare = is_numbers && words_.size() == 2 && problem_line_ > 0;
    if (!is_arc && !is_bare && !IsEdgeLine(words_, "e")) {
      return out_.BadLine(line.number, fmt::format("expected an edge such as 'e 1 2', found {}",
                                                   Excerpt(line.text)));
    }
    ++edges_;
    out_.DeclareDirection(is_arc ? Direction::kDirected : Direction::kSymmetric);
    return out_.Edge(line.number, words_[is_bare ? 0 : 1], words_[is_bare ? 1 : 2]);
  }

  // Files differ on whether an edge that is listed both ways counts once or twice.
  absl::Status Finish() {
    if (edges_ >= declared_edges_ || 2 * edges_ == declared_edges_) return absl::OkStatus();
    return out_.BadLine(problem_line_, fmt::format("the problem line declares {} edges, but the "
                                                   "file holds {}",
                                                   declared_edges_, edges_));
  }

 private:
  absl::Status ReadProblem(uint64_t number) {
    if (words_[1].ends_with("cnf") || words_[1] == "hs") {
      return out_.Error(number, "this DIMACS file holds clauses or sets, and no graph");
    }
    if (problem_line_ > 0) return out_.Error(number, "a second graph starts here; split the file");
    problem_line_ = number;
    declared_edges_ = ParseCount(words_[3]).value_or(0);
    return absl::OkStatus();
  }

  EdgeOutput& out_;
  Words words_;
  uint64_t problem_line_ = 0;
  uint64_t declared_edges_ = 0;
  uint64_t edges_ = 0;
};

}  // namespace

bool IsDimacs(const Sample& sample) {
  size_t counts = 0;
  size_t edges = 0;
  bool has_prose = false;
  Words words;
  for (const SavedLine& line : sample.body()) {
    SplitWords(line.text, kBlanks, words);
    if (IsDimacsComment(words) || IsBlankOrComment(line.text)) {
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
  DimacsReader reader(out);
  for (Line line; lines.Next(line);) TWOHOP_TRY(reader.ReadLine(line));
  TWOHOP_TRY(reader.Finish());
  return "DIMACS";
}

}  // namespace twohop
