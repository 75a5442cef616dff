#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace twohop {

// Finds a text within ids, in any letter case.
class IdMatcher {
 public:
  // From worst to best.
  enum class Match : uint8_t { kNone, kPart, kStartOfWord, kWords, kWholeId };

  // `text` is UTF-8, as the ids are.
  explicit IdMatcher(std::string_view text) : text_(Folded(std::string(text))) {}

  Match MatchOf(std::string id) const;

 private:
  static std::string Folded(std::string text);

  std::string text_;
};

}  // namespace twohop
