#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include <absl/status/statusor.h>

namespace twohop {

// The keys of JSON messages that the user has named. Where one is empty, known names apply.
struct MessageFields {
  // These read the values of --kafka-id-fields, and of a flag that names one key.
  static absl::StatusOr<std::array<std::string, 2>> ParseIds(const std::string& text);
  static absl::StatusOr<std::string> ParseKey(const std::string& text);

  // The text that is stored: the values of --kafka-id-fields, --kafka-time-field,
  // --kafka-action-field and --kafka-delete-on, with a tab between them and none at the end.
  static MessageFields Decode(std::string_view text);
  std::string Encode() const;

  // A flag that is left out keeps its stored value.
  MessageFields Over(const MessageFields& stored) const;
  // The flags that give these fields, for a message.
  std::string Flags() const;
  bool operator==(const MessageFields&) const = default;

  std::array<std::string, 2> ids;
  std::string time;  // Or kNoTimeColumn.
  std::string action;
  std::vector<std::string> delete_on;
};

}  // namespace twohop
