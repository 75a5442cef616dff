// Strict readers for numbers that people type.

#pragma once

#include <charconv>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string_view>
#include <type_traits>

#include <absl/status/statusor.h>
#include <fmt/core.h>

namespace twohop {

// The value of `text`, if all of it is one number that fits the type.
template <typename T>
std::optional<T> AsNumber(std::string_view text) {
  T value = 0;
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  return error == std::errc() && stop == end ? std::optional(value) : std::nullopt;
}

// The value of a run of digits that fits 64 bits.
inline std::optional<uint64_t> ParseCount(std::string_view text) {
  return AsNumber<uint64_t>(text);
}

// The value of one finite number.
inline std::optional<double> ParseReal(std::string_view text) {
  const std::optional<double> value = AsNumber<double>(text);
  return value && std::isfinite(*value) ? value : std::nullopt;
}

// "7" for "7.0". Any text that is not a whole number so written stays as it is.
inline std::string_view WithoutZeroFraction(std::string_view text) {
  const std::string_view whole = text.substr(0, text.size() - 2);
  return text.ends_with(".0") && AsNumber<int64_t>(whole) ? whole : text;
}

// All of `text` must be one decimal number from `least` to `most`.
template <typename T>
absl::StatusOr<T> ParseNumber(std::string_view text, T least, T most) {
  T value{};
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  const bool negative = std::is_unsigned_v<T> && text.starts_with('-');
  if (!negative && (error == std::errc::invalid_argument || stop != end)) {
    return absl::InvalidArgumentError(fmt::format(
        "expected a {}, not '{}'", std::is_integral_v<T> ? "whole number" : "number", text));
  }
  if (error == std::errc() && value >= least && value <= most) return value;
  return absl::InvalidArgumentError(
      fmt::format("must be from {} to {}, not {}", least, most, text));
}

}  // namespace twohop
