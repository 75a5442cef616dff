#include "server/write/admission.h"

#include <future>

#include <gtest/gtest.h>

#include "tests/support/status_matchers.h"

namespace twohop {
namespace {

TEST(Admission, AdmitsUpToTheQueuesLimitAndMakesTheNextByteWait) {
  Admission admission({.max_queued_bytes = 100});
  ASSERT_OK(admission.Acquire({.queued_bytes = 60}));
  ASSERT_OK(admission.Acquire({.queued_bytes = 40}));
  auto waiting =
      std::async(std::launch::async, [&] { return admission.Acquire({.queued_bytes = 1}); });
  EXPECT_EQ(waiting.wait_for(std::chrono::milliseconds(50)), std::future_status::timeout);
  EXPECT_EQ(admission.queued_bytes(), 100);
  admission.Release({.queued_bytes = 40});
  EXPECT_OK(waiting.get());
  admission.Release({.queued_bytes = 61});
  EXPECT_OK(admission.Acquire({.queued_bytes = 5000}));
}

TEST(Admission, RefusesJustAboveNineTenthsOfTheMemory) {
  Admission admission({.max_memory = 1000, .memory_in_use = [] { return 800; }});
  EXPECT_TRUE(
      Fails(admission.Acquire({1, 101}), absl::StatusCode::kResourceExhausted, "--max-memory"));
  ASSERT_OK(admission.Acquire({1, 100}));
  // What is queued may need less than it reserved, so the next one waits to see.
  auto waiting = std::async(std::launch::async, [&] { return admission.Acquire({1, 1}); });
  EXPECT_EQ(waiting.wait_for(std::chrono::milliseconds(50)), std::future_status::timeout);
  admission.Release({1, 100});
  EXPECT_OK(waiting.get());
}

}  // namespace
}  // namespace twohop
