#pragma once

#include <array>
#include <cstdint>
#include <random>

namespace twohop::reference {

// Simple tabulation hashing of 32-bit keys (Zobrist; Patrascu and Thorup), as the paper uses.
class TabulationHash {
 public:
  explicit TabulationHash(std::mt19937_64& random) {
    for (auto& table : tables_) {
      for (uint32_t& entry : table) entry = static_cast<uint32_t>(random());
    }
  }

  uint32_t operator()(uint32_t key) const {
    uint32_t hash = 0;
    for (const auto& table : tables_) {
      hash ^= table[key & 0xff];
      key >>= 8;
    }
    return hash;
  }

 private:
  std::array<std::array<uint32_t, 256>, 4> tables_{};
};

}  // namespace twohop::reference
