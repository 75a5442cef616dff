#include <algorithm>
#include <optional>

#include <fmt/core.h>

#include "client/reader/bytes/text.h"
#include "client/reader/forms/forms.h"
#include "client/reader/table/row_splitter.h"

namespace twohop {
namespace {

// Network Repository writes the banner with one '%'.
bool IsBanner(std::string_view line) {
  const size_t start = line.find_first_not_of("% \t");
  return start != 0 && start != std::string_view::npos &&
         LowerAscii(line.substr(start)).starts_with("matrixmarket");
}

class MatrixReader {
 public:
  explicit MatrixReader(EdgeOutput& out) : out_(out) {}

  absl::Status ReadLine(const Line& line) {
    if (banner_.empty() && IsBanner(line.text)) return ReadBanner(line);
    if (IsBlankOrComment(line.text)) return absl::OkStatus();
    const bool split = words_.Split(line.text) == RowSplitter::Outcome::kOk;
    if (size_line_ == 0) return ReadSize(line.number, split);
    ++entries_;
    if (!split || words_.cells().size() < 2 || !IsIndex(0, rows_) || !IsIndex(1, columns_)) {
      return out_.BadLine(line.number, fmt::format("expected a row from 1 to {} and a column from "
                                                   "1 to {}",
                                                   rows_, columns_));
    }
    return out_.Edge(line.number, words_.cells()[0], words_.cells()[1]);
  }

  absl::Status Finish() {
    if (size_line_ == 0) return out_.Error(1, "the matrix has no size line");
    if (entries_ == declared_entries_) return absl::OkStatus();
    return out_.BadLine(size_line_, fmt::format("the size line declares {} entries, but the file "
                                                "holds {}",
                                                declared_entries_, entries_));
  }

 private:
  bool BannerSays(std::string_view word) const { return banner_.find(word) != std::string::npos; }

  absl::Status ReadBanner(const Line& line) {
    banner_ = LowerAscii(line.text);
    if (BannerSays("coordinate")) return absl::OkStatus();
    return out_.Error(line.number,
                      "this is a dense Matrix Market array, which twohop does not read; save it "
                      "in coordinate form");
  }

  absl::Status ReadSize(uint64_t number, bool split) {
    const auto words = words_.cells();
    const auto is_count = [](std::string_view word) { return ParseCount(word).has_value(); };
    if (!split || words.size() != 3 || !std::ranges::all_of(words, is_count)) {
      return out_.Error(number, "expected the matrix's size line: rows, columns and entries");
    }
    size_line_ = number;
    rows_ = *ParseCount(words[0]);
    columns_ = *ParseCount(words[1]);
    declared_entries_ = *ParseCount(words[2]);
    if (rows_ != columns_) {
      out_.DeclareIdSpaces(number, "row", "column");
    } else if (BannerSays("symmetric") || BannerSays("hermitian")) {
      out_.DeclareDirection(Direction::kSymmetric);
    } else {
      out_.DeclareDirection(Direction::kDirected);
    }
    return absl::OkStatus();
  }

  bool IsIndex(size_t word, uint64_t limit) const {
    const std::optional<uint64_t> index = ParseCount(words_.cells()[word]);
    return index && *index >= 1 && *index <= limit;
  }

  EdgeOutput& out_;
  RowSplitter words_{' '};
  std::string banner_;
  uint64_t size_line_ = 0;
  uint64_t rows_ = 0;
  uint64_t columns_ = 0;
  uint64_t declared_entries_ = 0;
  uint64_t entries_ = 0;
};

}  // namespace

bool IsMatrixMarket(const Sample& sample) {
  return std::ranges::any_of(sample.preamble(), IsBanner, &SavedLine::text);
}

absl::StatusOr<std::string> ReadMatrixMarket(LineReader& lines, EdgeOutput& out) {
  TWOHOP_TRY(out.DeclareNoColumns("Matrix Market"));
  MatrixReader reader(out);
  for (Line line; lines.Next(line);) TWOHOP_TRY(reader.ReadLine(line));
  TWOHOP_TRY(reader.Finish());
  return "Matrix Market";
}

}  // namespace twohop
