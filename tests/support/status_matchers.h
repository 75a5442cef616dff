#pragma once

#include <string>
#include <utility>

#include <absl/status/statusor.h>
#include <gmock/gmock.h>

namespace twohop {

inline absl::Status StatusOf(const absl::Status& status) { return status; }

template <typename T>
absl::Status StatusOf(const absl::StatusOr<T>& result) {
  return result.status();
}

// Whether `result` failed with `code` and a message that contains `text`.
template <typename Result>
testing::AssertionResult Fails(const Result& result, absl::StatusCode code,
                               const std::string& text) {
  const absl::Status status = StatusOf(result);
  if (status.code() == code && status.message().find(text) != absl::string_view::npos) {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << "the status is " << status;
}

}  // namespace twohop

#define EXPECT_OK(result) EXPECT_EQ(::twohop::StatusOf(result), ::absl::OkStatus())
#define ASSERT_OK(result) ASSERT_EQ(::twohop::StatusOf(result), ::absl::OkStatus())
