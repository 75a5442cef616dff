#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <utility>

#include "core/sketch/token.h"

namespace twohop {

// The tokens that changed the sketch of a hub's 1-ball since its last flush. Only the highest are
// kept: for a receiver whose floor is above the others, they can stand in for the whole sketch.
// Zero bytes are no news.
class alignas(32) HubNews {
 public:
  // News that only the whole sketch can carry.
  static HubNews Everything() {
    HubNews news;
    news.rest_ceiling_ = UINT8_MAX;
    return news;
  }

  void Add(Token token) {
    if (count_ < highest_.size()) {
      highest_[count_++] = token;
      return;
    }
    Token& lowest = *std::ranges::min_element(highest_, {}, &Token::value);
    if (token.value > lowest.value) std::swap(token, lowest);
    rest_ceiling_ = std::max(rest_ceiling_, token.value);
  }

  std::span<const Token> highest() const { return {highest_.data(), count_}; }
  // The largest value among the others, or 0 if there are none.
  uint8_t rest_ceiling() const { return rest_ceiling_; }

 private:
  std::array<Token, 7> highest_{};
  uint8_t count_ = 0;
  uint8_t rest_ceiling_ = 0;
};

}  // namespace twohop
