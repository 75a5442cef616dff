#include "core/store/key.h"

#include <charconv>

#include <xxhash.h>

namespace twohop {

Key Key::Of(std::string_view id) {
  uint64_t number = 0;
  const char* end = id.data() + id.size();
  const auto [stop, error] = std::from_chars(id.data(), end, number);
  const bool plain = error == std::errc() && stop == end && (id[0] != '0' || id.size() == 1);
  if (plain && number < kTextBit) return {number};
  return {kTextBit | XXH3_64bits(id.data(), id.size()), id};
}

}  // namespace twohop
