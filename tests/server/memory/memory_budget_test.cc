#include "server/memory/memory_budget.h"

#include <atomic>
#include <future>

#include <gtest/gtest.h>

#include "common/busy.h"
#include "server/memory/call_memory.h"
#include "server/storage/start_up_check.h"
#include "tests/support/status_matchers.h"
#include "tests/support/waiting.h"

namespace twohop {
namespace {

// Of 1,200 MiB, calls and deletions may fill 1,100, the topic 1,050, and insertions 1,000.
class Budget : public testing::Test {
 protected:
  static constexpr uint64_t kMiB = MemoryPlan::kMiB;
  static constexpr BatchSource kClient = BatchSource::kClient;

  Budget() {
    budget.Attach(graph, [this](const CancelCheck& /*cancelled*/) {
      resident -= freed_by_compaction.exchange(0);
      return absl::OkStatus();
    });
  }

  // A batch that can take exactly this much when it is alone.
  BatchCost Insertion(uint64_t bytes) const { return {1, bytes - 1 - graph.For(1), 1}; }
  absl::Status AdmitAndRelease(const BatchCost& cost, BatchSource source = kClient) {
    absl::Status status = budget.AdmitBatch(source, cost, Never);
    if (status.ok()) budget.ReleaseBatch(source, cost);
    return status;
  }
  static testing::AssertionResult IsRefused(const absl::Status& status, const std::string& text) {
    return Fails(status, absl::StatusCode::kResourceExhausted, text);
  }
  static bool IsWaiting(const std::future<absl::Status>& call) {
    return call.wait_for(std::chrono::milliseconds(50)) == std::future_status::timeout;
  }

  std::atomic<uint64_t> resident = 700 * kMiB;
  std::atomic<uint64_t> freed_by_trimming = 0;
  std::atomic<uint64_t> freed_by_compaction = 0;
  const GrowthBound graph{GraphOptions{.shards = 64}};
  const MemoryBudget::Options options{
      .plan = {.limit = 1200 * kMiB, .set_aside = 100 * kMiB, .kept_for_calls = 100 * kMiB},
      .max_queued_bytes = 100,
      .resident = [this] { return resident.load(); },
      .trim = [this] { resident -= freed_by_trimming.exchange(0); },
      .patience = std::chrono::minutes(1)};
  MemoryBudget budget{options};
};

TEST_F(Budget, AdmitsUpToTheQueuesLimitAndMakesTheNextByteWait) {
  ASSERT_OK(budget.AdmitBatch(kClient, {.queued_bytes = 60}, Never));
  ASSERT_OK(budget.AdmitBatch(kClient, {.queued_bytes = 40}, Never));
  auto waiting = std::async(std::launch::async, [&] { return AdmitAndRelease({1}); });
  EXPECT_TRUE(IsWaiting(waiting));
  EXPECT_EQ(budget.queued_bytes(kClient), 100);
  EXPECT_OK(AdmitAndRelease({.queued_bytes = 100}, BatchSource::kTopic));
  budget.ReleaseBatch(kClient, {.queued_bytes = 40});
  EXPECT_OK(waiting.get());
  budget.ReleaseBatch(kClient, {.queued_bytes = 60});
  EXPECT_OK(AdmitAndRelease({.queued_bytes = 5000}));
}

TEST_F(Budget, RefusesOneByteAboveEachCeiling) {
  EXPECT_OK(AdmitAndRelease(Insertion(300 * kMiB)));
  EXPECT_TRUE(IsRefused(AdmitAndRelease(Insertion(300 * kMiB + 1)), "uses 700 MiB"));
  EXPECT_OK(AdmitAndRelease(Insertion(350 * kMiB), BatchSource::kTopic));
  EXPECT_TRUE(
      IsRefused(AdmitAndRelease(Insertion(350 * kMiB + 1), BatchSource::kTopic), "in the topic"));
  EXPECT_OK(CallMemory(budget, Never).Reserve(400 * kMiB));
  EXPECT_TRUE(IsRefused(CallMemory(budget, Never).Reserve(400 * kMiB + 1), "ask for less"));
  budget.SetAside(1);
  EXPECT_TRUE(IsRefused(AdmitAndRelease(Insertion(300 * kMiB)), "--max-memory"));
}

TEST_F(Budget, TrimsAndCompactsBeforeItRefuses) {
  freed_by_trimming = 10 * kMiB;
  freed_by_compaction = 10 * kMiB;
  EXPECT_OK(AdmitAndRelease(Insertion(310 * kMiB)));
  EXPECT_EQ(resident, 690 * kMiB);
  EXPECT_OK(AdmitAndRelease(Insertion(320 * kMiB)));
}

TEST_F(Budget, WaitsForOtherReservationsThatMayEnd) {
  ASSERT_OK(budget.AdmitBatch(kClient, Insertion(300 * kMiB), Never));
  auto batch =
      std::async(std::launch::async, [&] { return AdmitAndRelease(Insertion(200 * kMiB)); });
  EXPECT_TRUE(IsWaiting(batch));
  CallMemory call(budget, Never);
  ASSERT_OK(call.Reserve(100 * kMiB));
  budget.ReleaseBatch(kClient, Insertion(300 * kMiB));
  EXPECT_OK(batch.get());

  ASSERT_OK(call.Reserve(400 * kMiB));
  EXPECT_TRUE(Fails(CallMemory(budget, [] { return true; }).Reserve(kMiB),
                    absl::StatusCode::kCancelled, ""));
  batch = std::async(std::launch::async, [&] { return AdmitAndRelease(Insertion(200 * kMiB)); });
  EXPECT_TRUE(IsWaiting(batch));
  call.Release();
  EXPECT_OK(batch.get());
}

// Each query leaves all that it reserved resident, and they come faster than a reading expires.
TEST_F(Budget, QueriesOnCreditStopAtTheCeilingToo) {
  while (CallMemory(budget, Never).ReserveThroughout(10 * kMiB).ok()) resident += 10 * kMiB;
  EXPECT_EQ(resident, 1100 * kMiB);

  resident = 700 * kMiB;
  ASSERT_OK(CallMemory(budget, Never).ReserveThroughout(10 * kMiB));
  ASSERT_OK(AdmitAndRelease(Insertion(300 * kMiB)));
  resident += 300 * kMiB;
  EXPECT_TRUE(IsRefused(CallMemory(budget, Never).ReserveThroughout(101 * kMiB), "ask for less"));
}

TEST_F(Budget, RefusesOneOfTwoCallsThatWaitForEachOther) {
  std::array<CallMemory, 2> calls = {CallMemory(budget, Never), CallMemory(budget, Never)};
  for (CallMemory& call : calls) ASSERT_OK(call.Reserve(150 * kMiB));
  const auto grow = [](CallMemory* call) {
    absl::Status status = call->Reserve(300 * kMiB);
    call->Release();
    return status;
  };
  auto first = std::async(std::launch::async, grow, calls.data());
  EXPECT_TRUE(IsWaiting(first));
  const absl::Status second = grow(&calls[1]);
  const absl::Status first_status = first.get();
  EXPECT_NE(first_status.ok(), second.ok());
  EXPECT_TRUE(IsBusy(second.ok() ? first_status : second));
}

TEST_F(Budget, IsFullFromAnOrdinaryBatchsRefusalUntilItWouldFitAndStillTakesDeletions) {
  EXPECT_TRUE(IsRefused(AdmitAndRelease({.queued_bytes = 1, .insertions = 1'000'000}), "smaller"));
  EXPECT_FALSE(budget.full());

  resident = 1150 * kMiB;
  EXPECT_TRUE(IsRefused(AdmitAndRelease({.queued_bytes = 1, .insertions = 1}), "twohop clear"));
  budget.Review(Never);
  EXPECT_TRUE(budget.full());
  EXPECT_OK(AdmitAndRelease({.queued_bytes = kMiB}));
  EXPECT_OK(CallMemory(budget, Never).Reserve(kMiB));
  freed_by_compaction = 500 * kMiB;
  budget.Review(Never);
  EXPECT_FALSE(budget.full());
}

TEST(VertexNumbers, RunningOutRefusesABatchWhateverTheMemory) {
  const GrowthBound graph(GraphOptions{.shards = 64});
  MemoryBudget budget{MemoryBudget::Options()};
  budget.Attach(graph, [](const CancelCheck& /*cancelled*/) { return absl::OkStatus(); });
  EXPECT_TRUE(Fails(budget.AdmitBatch(BatchSource::kClient, {1, 0, uint64_t{1} << 25}, Never),
                    absl::StatusCode::kResourceExhausted, "number of vertices"));
  EXPECT_OK(budget.AdmitBatch(BatchSource::kClient, {1, 0, uint64_t{1} << 24}, Never));
}

TEST_F(Budget, StartUpStopsBeforeTheLimitAndEstimatesTheRest) {
  resident = 100 * kMiB;
  const StartUpCheck check(options);
  resident = 1100 * kMiB;
  EXPECT_OK(check.BeforeStep({.bytes = 90 * kMiB}, 0.5));
  EXPECT_OK(check.AfterRecovery());
  // Twice the 1,000 MiB so far, 100 each for the start, the step and what is set aside, and a
  // quarter.
  EXPECT_TRUE(
      IsRefused(check.BeforeStep({.bytes = 100 * kMiB}, 0.5),
                "about 2876 MiB, judging by the first 50% of its data, and the limit is 1200"));
  ++resident;
  EXPECT_TRUE(IsRefused(check.AfterRecovery(), "about 1501 MiB, and the limit is 1200 MiB"));
}

}  // namespace
}  // namespace twohop
