#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "server/config/message_fields.h"
#include "twohop/graph.h"

namespace twohop {

// What the daemons on one topic must share, to give the same answers.
struct GroupSettings {
  static GroupSettings Of(const Graph& graph, MessageFields fields);

  // The flags that give these settings, where those differ from `other`. The seed and the registers
  // only choose among equally good estimates, so they may differ.
  std::string FlagsUnlike(const GroupSettings& other) const;
  bool operator==(const GroupSettings&) const = default;

  bool directed = false;
  Direction sketch_direction = Direction::kOut;
  uint64_t seed = 0;
  int registers = 0;
  Window window;
  MessageFields fields;
};

// A message in topic partition 0 that gives the group's settings. Its text has nine fields, with a
// space between them: the kind, 1 if directed, 1 if sketches follow incoming edges, the seed, the
// registers, the window's length, step and clock, and the encoded MessageFields, which may be
// empty.
struct SettingsRecord {
  enum class Kind : uint8_t {
    kFirst,   // They hold from the topic's start, unless a record precedes this one.
    kAnew,    // They hold from the topic's start, in place of all earlier records.
    kChange,  // They hold from here on.
  };

  static std::optional<SettingsRecord> Decode(std::string_view text);
  std::string Encode() const;
  bool operator==(const SettingsRecord&) const = default;

  Kind kind = Kind::kFirst;
  GroupSettings settings;
};

}  // namespace twohop
