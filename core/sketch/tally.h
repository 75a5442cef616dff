#pragma once

#include <array>
#include <cstdint>

namespace twohop {

// All that the size estimator needs of a sketch, in one word: the number of empty registers, and
// the sum of b^-r over the others in fixed point. Being an integer, it is the same whether it was
// kept up register by register or computed at once.
class Tally {
 public:
  // round(255 * b^-j). The rounding errors all but cancel across registers.
  static constexpr std::array<uint8_t, 8> kMantissas = {255, 234, 214, 197, 180, 165, 152, 139};

  // b^-value, in units of 1 / Weight(0).
  static constexpr uint32_t Weight(uint8_t value) {
    return (uint32_t{kMantissas[value % 8]} << 24) >> (value / 8);
  }

  Tally() = default;
  Tally(uint64_t empty, uint64_t sum) : word_(empty << kSumBits | sum) {}

  // Accounts for one register that rose. `to` is above `from`.
  void Raise(uint8_t from, uint8_t to) {
    word_ += Weight(to);
    word_ -= from == 0 ? uint64_t{1} << kSumBits : Weight(from);
  }

  uint64_t empty() const { return word_ >> kSumBits; }
  uint64_t sum() const { return word_ & ((uint64_t{1} << kSumBits) - 1); }

  bool operator==(const Tally&) const = default;

 private:
  static constexpr int kSumBits = 48;

  uint64_t word_ = 0;
};

}  // namespace twohop
