#pragma once

#include <string>
#include <string_view>
#include <utility>

#include <absl/status/statusor.h>

// Returns the status from the calling function unless it is OK.
#define TWOHOP_TRY(expression) \
  if (absl::Status tried = (expression); !tried.ok()) return tried

// Declares or assigns `target` from a StatusOr, or returns its failure from the calling function.
#define TWOHOP_ASSIGN(target, expression) TWOHOP_ASSIGN_AT(__LINE__, target, expression)
#define TWOHOP_ASSIGN_AT(line, target, expression) TWOHOP_ASSIGN_WITH(line, target, expression)
// NOLINTBEGIN(bugprone-macro-parentheses): `target` may be a declaration.
#define TWOHOP_ASSIGN_WITH(line, target, expression)      \
  auto result_##line = (expression);                      \
  if (!result_##line.ok()) return result_##line.status(); \
  target = *std::move(result_##line)
// NOLINTEND(bugprone-macro-parentheses)

namespace twohop {

// Returns the message as a std::string_view, which Abseil 20220623 does not use.
inline std::string_view MessageOf(const absl::Status& status) {
  return {status.message().data(), status.message().size()};
}

// Returns the same failure with "context: " before its message. OK stays OK.
inline absl::Status InContext(std::string_view context, const absl::Status& status) {
  if (status.ok()) return status;
  absl::Status result(status.code(), std::string(context).append(": ").append(MessageOf(status)));
  status.ForEachPayload([&](auto key, const auto& payload) { result.SetPayload(key, payload); });
  return result;
}
template <typename T>
absl::StatusOr<T> InContext(std::string_view context, absl::StatusOr<T> result) {
  return result.ok() ? std::move(result) : InContext(context, result.status());
}

}  // namespace twohop
