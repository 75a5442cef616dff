#include "server/config/message_fields.h"

#include <absl/strings/str_join.h>
#include <absl/strings/str_split.h>
#include <fmt/core.h>

#include "common/text.h"

namespace twohop {
namespace {

// The value of each flag, in the order in which they are stored.
std::array<std::string, 4> ValuesOf(const MessageFields& fields) {
  return {fields.ids[0].empty() ? "" : absl::StrJoin(fields.ids, ","), fields.time, fields.action,
          absl::StrJoin(fields.delete_on, ",")};
}

}  // namespace

absl::StatusOr<std::array<std::string, 2>> MessageFields::ParseIds(const std::string& text) {
  const std::vector<std::string> parts = absl::StrSplit(text, ',');
  const absl::StatusOr<std::string> source = ParseKey(parts.front());
  const absl::StatusOr<std::string> target = ParseKey(parts.back());
  if (parts.size() == 2 && source.ok() && target.ok() && *source != *target)
    return std::array{*source, *target};
  return absl::InvalidArgumentError("expected two different names, as in fan_id,star_id, not " +
                                    Quoted(text));
}

absl::StatusOr<std::string> MessageFields::ParseKey(const std::string& text) {
  std::string key(TrimPadding(text));
  if (!key.empty() && key.size() <= 1024 && Printable(key) == key) return key;
  return absl::InvalidArgumentError("expected a name of up to 1,024 bytes, not " + Quoted(text));
}

MessageFields MessageFields::Decode(std::string_view text) {
  std::vector<std::string> values = absl::StrSplit(std::string(text), absl::MaxSplits('\t', 3));
  values.resize(4);
  return {ParseIds(values[0]).value_or(std::array<std::string, 2>()), values[1], values[2],
          absl::StrSplit(values[3], ',', absl::SkipEmpty())};
}

std::string MessageFields::Encode() const {
  const std::string text = absl::StrJoin(ValuesOf(*this), "\t");
  return text.substr(0, text.find_last_not_of('\t') + 1);
}

MessageFields MessageFields::Over(const MessageFields& stored) const {
  return {ids[0].empty() ? stored.ids : ids, time.empty() ? stored.time : time,
          action.empty() ? stored.action : action,
          delete_on.empty() ? stored.delete_on : delete_on};
}

std::string MessageFields::Flags() const {
  constexpr std::array kNames = {"id-fields", "time-field", "action-field", "delete-on"};
  std::vector<std::string> flags;
  for (size_t i = 0; const std::string& value : ValuesOf(*this)) {
    if (!value.empty()) flags.push_back(fmt::format("--kafka-{} {}", kNames[i], ShellWord(value)));
    ++i;
  }
  return flags.empty() ? "no --kafka-id-fields or other keys" : absl::StrJoin(flags, " ");
}

}  // namespace twohop
