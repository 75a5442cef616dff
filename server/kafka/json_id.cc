#include "server/kafka/json_id.h"

#include <cmath>

#include <absl/numeric/int128.h>
#include <absl/strings/escaping.h>
#include <absl/strings/match.h>
#include <absl/strings/str_format.h>

#include "common/text.h"

namespace twohop {
namespace {

// Connect writes a Decimal as the Base64 of its digits as one big-endian, signed integer.
absl::StatusOr<std::string> IdFromDecimal(const std::string& base64, const std::string& scale) {
  std::string bytes;
  if (scale != "0" || !absl::Base64Unescape(base64, &bytes) || bytes.empty() ||
      bytes.size() > sizeof(absl::int128)) {
    return absl::InvalidArgumentError(
        "is a Decimal, but no integer of up to 38 digits; set decimal.handling.mode=string");
  }
  absl::int128 number = (bytes[0] & 0x80) != 0 ? -1 : 0;
  for (const char byte : bytes) number = number * 256 + static_cast<uint8_t>(byte);
  return absl::StrFormat("%d", number);
}

}  // namespace

absl::StatusOr<std::string> IdFromJson(const nlohmann::json& value, const nlohmann::json& schema) {
  const std::string logical_type = TextIn(schema, "name");
  if (value.is_number_integer()) {
    const bool counts_time = absl::StartsWith(logical_type, "io.debezium.time.") ||
                             absl::StartsWith(logical_type, "org.apache.kafka.connect.data.Time") ||
                             logical_type == "org.apache.kafka.connect.data.Date";
    if (!counts_time) return value.dump();
    return absl::InvalidArgumentError("is a date or a time as a number; convert it to a string");
  }
  if (logical_type == "io.debezium.data.VariableScaleDecimal" && value.is_object())
    return IdFromDecimal(TextIn(value, "value"), FieldOf(value, "scale") == 0 ? "0" : "");
  // Past 2^53, a float may have been rounded.
  const double number = value.is_number_float() ? value.get<double>() : 0.5;
  if (number == std::floor(number) && std::abs(number) < 0x1p53)
    return std::to_string(std::llround(number));
  if (!value.is_string())
    return absl::InvalidArgumentError("is neither a string nor a 64-bit integer");
  const auto& text = value.get_ref<const std::string&>();
  if (logical_type == "org.apache.kafka.connect.data.Decimal")
    return IdFromDecimal(text, TextIn(FieldOf(schema, "parameters"), "scale"));
  if (TextIn(schema, "type") != "bytes") return std::string(TrimPadding(text));
  return absl::InvalidArgumentError("is bytes in Base64; set binary.handling.mode=hex");
}

}  // namespace twohop
