#pragma once

#include <array>
#include <cstdint>

namespace twohop {

// round(255 * b^-j). The rounding errors all but cancel across registers.
inline constexpr std::array<uint8_t, 8> kMantissas = {255, 234, 214, 197, 180, 165, 152, 139};

// b^-value in fixed point, where WeightOf(0) stands for 1.
constexpr uint32_t WeightOf(uint8_t value) {
  return (uint32_t{kMantissas[value % 8]} << 24) >> (value / 8);
}

// All that the size estimator needs of a sketch, in one word: the number of empty registers, and
// the sum of the other registers' weights. It is an integer, so it is the same whether it was
// updated register by register or computed at once.
class RegisterSum {
 public:
  RegisterSum() = default;
  RegisterSum(uint64_t empty, uint64_t sum) : word_(empty << kSumBits | sum) {}

  // Accounts for a change in one register.
  void Change(uint8_t from, uint8_t to) { word_ += kTerms[to] - kTerms[from]; }

  uint64_t empty() const { return word_ >> kSumBits; }
  uint64_t sum() const { return word_ & ((uint64_t{1} << kSumBits) - 1); }

  bool operator==(const RegisterSum&) const = default;

 private:
  static constexpr int kSumBits = 48;

  // What a register of each value adds to the word.
  static constexpr std::array<uint64_t, 256> kTerms = [] {
    std::array<uint64_t, 256> terms{uint64_t{1} << kSumBits};
    for (int value = 1; value < 256; ++value) terms[value] = WeightOf(static_cast<uint8_t>(value));
    return terms;
  }();

  uint64_t word_ = 0;
};

}  // namespace twohop
