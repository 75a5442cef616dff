#include "server/kafka/json_keys.h"

#include <algorithm>

#include <absl/container/flat_hash_map.h>

#include "common/column_names.h"
#include "common/times.h"

namespace twohop {
namespace {

// Nearly all messages of a topic have the same keys, so each thread remembers what it found.
template <typename Find>
auto Remembered(std::string_view keys, Find find) {
  thread_local absl::flat_hash_map<std::string, decltype(find())> found;
  if (keys.size() > 1024) return find();
  if (found.size() == 1024) found.clear();
  const auto known = found.find(absl::string_view(keys.data(), keys.size()));
  return known != found.end() ? known->second : found.emplace(keys, find()).first->second;
}

JsonKeys KeysByName(const nlohmann::json& object) {
  JsonKeys result;
  std::vector<std::string> keys;
  std::vector<ColumnName> names;
  std::vector<std::string> own_actions;
  for (const auto& [key, value] : object.items()) {
    const ColumnName name(key);
    if (name.IsIn("times")) result.times.push_back(key);
    if (IsKnown("debezium", LowerAscii(key))) result.actions.push_back(key);
    if (IsKnown("actions", LowerAscii(key))) own_actions.push_back(key);
    if (name.IsIn("times") || keys.size() == kMaxNamedColumns) continue;
    keys.push_back(key);
    names.push_back(name);
  }
  const std::vector<ColumnPair> pairs = LikelyEnds(names);
  if (pairs.size() == 1 && !PairedEnds(names).empty())
    result.ids = {keys[pairs[0][0]], keys[pairs[0][1]]};
  const std::span<const std::string> times = KnownWords("times");
  std::ranges::sort(result.times, {}, [&](const std::string& key) {
    return std::pair(std::ranges::find(times, ColumnName(key).plain), key);
  });
  result.is_flattened = !result.actions.empty();
  if (!result.is_flattened) result.actions = own_actions;
  return result;
}

}  // namespace

bool KeyFilter::MayBeRead(std::string_view key) {
  const MessageFields& fields = *fields_;
  if (key == fields.ids[0] || key == fields.ids[1] || key == fields.time || key == fields.action)
    return true;
  if (key.size() > 1024) return false;
  const auto [may_be_end, is_end, is_other] = Remembered(key, [key] {
    const ColumnName name(key);
    const std::string lower = LowerAscii(key);
    return std::tuple(
        name.MayNameAnEnd(), name.SurelyNamesAnEnd(),
        name.IsIn("times") || IsKnown("actions", lower) || IsKnown("debezium", lower));
  });
  if (is_other || !may_be_end || !fields.ids[0].empty()) return is_other;
  if (is_end) return true;
  if (doubtful_.size() < kMaxNamedColumns / 2) doubtful_.emplace(key);
  return doubtful_.contains(absl::string_view(key.data(), key.size()));
}

JsonKeys JsonKeys::Of(const nlohmann::json& object, const MessageFields& fields) {
  JsonKeys keys;
  if (object.is_object()) {
    std::string joined;
    for (auto member = object.begin(); member != object.end(); ++member)
      joined.append(std::to_string(member.key().size())).append(":").append(member.key());
    keys = Remembered(joined, [&] { return KeysByName(object); });
  }
  if (!fields.ids[0].empty()) keys.ids = fields.ids;
  if (!fields.time.empty()) keys.times.assign(fields.time == kNoTimeColumn ? 0 : 1, fields.time);
  // A row that Debezium marks as deleted is gone, whatever its own columns say.
  if (!fields.action.empty() && !keys.is_flattened) keys.actions.clear();
  if (!fields.action.empty()) keys.actions.push_back(fields.action);
  return keys;
}

}  // namespace twohop
