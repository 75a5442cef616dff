#include "core/query/id_matcher.h"

#include <algorithm>
#include <cstdlib>
#include <memory>

#include <absl/strings/ascii.h>
#include <utf8proc.h>

#include "common/text.h"

namespace twohop {
namespace {

// Every character beyond ASCII is taken for a letter.
bool IsInWord(char c) { return static_cast<unsigned char>(c) >= 0x80 || absl::ascii_isalnum(c); }

bool IsBetweenWords(std::string_view id, size_t at) {
  return at == 0 || at == id.size() || !IsInWord(id[at - 1]) || !IsInWord(id[at]);
}

}  // namespace

std::string IdMatcher::Folded(std::string text) {
  if (IsAscii(text)) {
    for (char& c : text) c = absl::ascii_tolower(c);
    return text;
  }
  // NOLINTNEXTLINE(clang-analyzer-optin.core.EnumCastOutOfRange): the options are flags.
  const auto options = static_cast<utf8proc_option_t>(+UTF8PROC_COMPOSE | UTF8PROC_CASEFOLD);
  utf8proc_uint8_t* folded = nullptr;
  const utf8proc_ssize_t size = utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(text.data()),
                                             std::ssize(text), &folded, options);
  const std::unique_ptr<void, void (*)(void*)> owner(folded, std::free);
  return size < 0 ? text : std::string(folded, folded + size);
}

IdMatcher::Match IdMatcher::MatchOf(std::string id) const {
  id = Folded(std::move(id));
  if (id == text_) return Match::kWholeId;
  Match best = Match::kNone;
  for (size_t at = id.find(text_); at != std::string::npos; at = id.find(text_, at + 1)) {
    if (IsBetweenWords(id, at) && IsBetweenWords(id, at + text_.size())) return Match::kWords;
    best = std::max(best, IsBetweenWords(id, at) ? Match::kStartOfWord : Match::kPart);
  }
  return best;
}

}  // namespace twohop
