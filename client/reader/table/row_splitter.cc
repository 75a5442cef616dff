#include "client/reader/table/row_splitter.h"

#include <algorithm>

#include "client/reader/bytes/text.h"

namespace twohop {
namespace {

enum ByteClass : uint8_t { kPlainByte, kSpecialByte, kSeparatorByte };

}  // namespace

RowSplitter::RowSplitter(char separator) : separator_(separator) {
  classes_.fill(kSpecialByte);
  for (char c = '!'; c <= '~'; ++c) classes_[c] = kPlainByte;
  for (const char c : {'"', '#', '{'}) classes_[c] = kSpecialByte;
  if (separator == kDoubleColon) {
    classes_[':'] = kSpecialByte;
  } else {
    classes_[separator] = kSeparatorByte;
  }
  if (separator == ' ') classes_['\t'] = kSeparatorByte;
}

inline void RowSplitter::Add(std::string_view cell) {
  if (count_ == cells_.size()) cells_.resize(2 * count_ + 4);
  cells_[count_++] = cell;
}

// Splits the usual row, ASCII with no quotes or padding, in one pass. Returns false for any other.
bool RowSplitter::SplitSimple(std::string_view row) {
  count_ = 0;
  size_t start = 0;
  for (size_t i = 0; i < row.size(); ++i) {
    const uint8_t kind = classes_[static_cast<unsigned char>(row[i])];
    if (kind == kPlainByte) continue;
    if (kind == kSpecialByte) return false;
    if (i > start || separator_ != ' ') Add({row.data() + start, i - start});
    start = i + 1;
  }
  if (row.size() > start || separator_ != ' ') Add({row.data() + start, row.size() - start});
  return true;
}

RowSplitter::Outcome RowSplitter::SplitAny(std::string_view row) {
  count_ = 0;
  unquoted_.clear();
  unquoted_.reserve(row.size());  // Cells point into it, so it must not move.
  for (;;) {
    if (separator_ == ' ') {
      row = TrimPadding(row);
      if (row.empty() || (count_ >= 2 && row.starts_with('#'))) return Outcome::kOk;
      if (count_ >= 2 && row.starts_with('{')) {
        Add(row);
        return Outcome::kOk;
      }
    }
    const Outcome outcome = TakeCell(row);
    if (outcome != Outcome::kOk || row.empty()) return outcome;
    row.remove_prefix(separator_ == kDoubleColon ? 2 : 1);
  }
}

inline size_t RowSplitter::FindSeparator(std::string_view text) const {
  if (separator_ == kDoubleColon) return std::min(text.find("::"), text.size());
  const size_t end = separator_ == ' ' ? std::ranges::find_if(text, IsBlank) - text.begin()
                                       : text.find(separator_);
  return std::min(end, text.size());
}

// Leaves `rest` at the separator after the cell, or empty.
RowSplitter::Outcome RowSplitter::TakeCell(std::string_view& rest) {
  const size_t end = FindSeparator(rest);
  const std::string_view cell = TrimPadding(rest.substr(0, end));
  if (cell.starts_with('"')) {
    rest.remove_prefix(rest.find('"') + 1);
    return TakeQuotedCell(rest);
  }
  if (cell.find('\0') != std::string_view::npos) return Outcome::kNulByte;
  Add(cell);
  rest.remove_prefix(end);
  return Outcome::kOk;
}

RowSplitter::Outcome RowSplitter::TakeQuotedCell(std::string_view& rest) {
  const size_t start = unquoted_.size();
  size_t quote = rest.find('"');
  // Only a cell with a doubled quote has to be copied.
  for (; quote != std::string_view::npos && quote + 1 < rest.size() && rest[quote + 1] == '"';
       quote = rest.find('"')) {
    unquoted_ += rest.substr(0, quote + 1);
    rest.remove_prefix(quote + 2);
  }
  if (quote == std::string_view::npos) return Outcome::kOpenQuote;
  std::string_view cell = rest.substr(0, quote);
  if (unquoted_.size() > start) cell = std::string_view{unquoted_.append(cell)}.substr(start);
  Add(cell);
  rest.remove_prefix(quote + 1);
  const size_t end = FindSeparator(rest);
  if (!TrimPadding(rest.substr(0, end)).empty()) return Outcome::kTextAfterQuote;
  rest.remove_prefix(end);
  return Outcome::kOk;
}

std::string_view Explain(RowSplitter::Outcome outcome) {
  if (outcome == RowSplitter::Outcome::kOpenQuote) return "a quote is never closed";
  if (outcome == RowSplitter::Outcome::kNulByte)
    return "a NUL byte outside quotes, as in binary data; UTF-16 with no mark needs --encoding";
  return "text follows a closing quote (a quote inside quotes is written twice)";
}

}  // namespace twohop
