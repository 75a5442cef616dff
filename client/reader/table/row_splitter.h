#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace twohop {

// Stands for "::" wherever a separator is one character.
inline constexpr char kDoubleColon = '\1';

// Splits rows into cells, with RFC 4180 quoting. Padding outside quotes is dropped.
//
// The separator ' ' stands for any run of spaces and tabs. After two such cells, '#' starts a
// comment and '{' a last cell that runs to the end of the row, as NetworkX writes attributes.
class RowSplitter {
 public:
  enum class Outcome : uint8_t { kOk, kOpenQuote, kTextAfterQuote, kNulByte };

  explicit RowSplitter(char separator);

  // After kOpenQuote, the caller may try again with the next line appended.
  Outcome Split(std::string_view row) { return SplitSimple(row) ? Outcome::kOk : SplitAny(row); }

  // Valid after kOk, while the row lives and until the next Split.
  std::span<const std::string_view> cells() const { return {cells_.data(), count_}; }

 private:
  bool SplitSimple(std::string_view row);
  Outcome SplitAny(std::string_view row);
  Outcome TakeCell(std::string_view& rest);
  Outcome TakeQuotedCell(std::string_view& rest);
  size_t FindSeparator(std::string_view text) const;
  void Add(std::string_view cell);

  const char separator_;
  std::array<uint8_t, 256> classes_ = {};
  std::vector<std::string_view> cells_;  // Only grows; `count_` of them are in use.
  size_t count_ = 0;
  std::string unquoted_;
};

// What is wrong with a row, for any outcome but kOk.
std::string_view Explain(RowSplitter::Outcome outcome);

}  // namespace twohop
