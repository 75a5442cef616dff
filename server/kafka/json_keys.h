// Finds the keys of a JSON message by the names that tables have. A message is a single row, so
// there is no column of values to judge by, and its keys have no order.

#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include <absl/container/flat_hash_set.h>
#include <nlohmann/json.hpp>

#include "server/config/message_fields.h"

namespace twohop {

// Chooses the keys of one message that may be those of an id, a time or an action. Of the keys that
// only might name an id, it takes the first few, so a very wide row cannot crowd out "src".
class KeyFilter {
 public:
  explicit KeyFilter(const MessageFields& fields) : fields_(&fields) {}

  bool MayBeRead(std::string_view key);

 private:
  const MessageFields* fields_;
  absl::flat_hash_set<std::string> doubtful_;
};

struct JsonKeys {
  static JsonKeys Of(const nlohmann::json& object, const MessageFields& fields);

  std::array<std::string, 2> ids;  // Empty if the names do not tell.
  std::vector<std::string> times;  // The likeliest first.
  std::vector<std::string> actions;
  bool is_flattened = false;  // Whether Debezium has added its own actions to a table's row.
};

}  // namespace twohop
