#include "bench/speed/callers.h"

#include <list>
#include <random>
#include <thread>

#include <grpcpp/grpcpp.h>
#include <gtest/gtest.h>

#include "common/channel_arguments.h"
#include "twohop/v1/graph_service.grpc.pb.h"

namespace twohop::bench {
namespace {

using CallClock = std::chrono::steady_clock;

double SecondsSince(CallClock::time_point start) {
  return std::chrono::duration<double>(CallClock::now() - start).count();
}

// One caller of a SizeLoad. It is the tag of its own operations.
class SizeCaller {
 public:
  SizeCaller(const SizeLoad& load, const std::string& address, grpc::CompletionQueue& queue)
      : load_(&load),
        queue_(&queue),
        stub_(v1::GraphService::NewStub(
            grpc::CreateCustomChannel(address, grpc::InsecureChannelCredentials(),
                                      ChannelArgumentsFor(Address::Parse(address).value())))) {
    size_.set_mode(v1::MODE_SKETCH);
    size_.add_vertices("0");
    grpc::ClientContext connecting;
    EXPECT_TRUE(stub_->Size(&connecting, size_, &sized_).ok());
    if (load.queries_per_ask == 0) return;
    for (int i = 0; i < load.queries_per_ask; ++i) *ask_.add_queries()->mutable_size() = size_;
    context_.emplace().set_initial_metadata_corked(true);
    stream_ = stub_->AsyncAsk(&*context_, queue_, nullptr);
  }
  ~SizeCaller() {
    if (stream_ != nullptr) context_->TryCancel();
  }

  void Start(std::mt19937_64& random) {
    const auto choose = [&](v1::SizeRequest& size) {
      size.set_vertices(0, std::to_string(random() % load_->vertices));
    };
    started_ = CallClock::now();
    if (stream_ == nullptr) {
      choose(size_);
      pending_ = 1;
      stub_->AsyncSize(&context_.emplace(), size_, queue_)->Finish(&sized_, &status_, this);
      return;
    }
    for (v1::AskQuery& query : *ask_.mutable_queries()) choose(*query.mutable_size());
    pending_ = 2;
    stream_->Write(ask_, this);
    stream_->Read(&answers_, this);
  }

  // Returns the call's seconds if this was its last operation.
  std::optional<double> OnEvent() {
    if (--pending_ > 0) return std::nullopt;
    EXPECT_TRUE(status_.ok()) << status_.error_message();
    if (stream_ == nullptr) Check(sized_);
    EXPECT_EQ(answers_.answers_size(), ask_.queries_size());
    for (const v1::AskAnswer& answer : answers_.answers()) Check(answer.size());
    return SecondsSince(started_);
  }

 private:
  void Check(const v1::SizeResponse& response) const {
    ASSERT_EQ(response.results_size(), 1);
    const v1::SizeResult& result = response.results(0);
    EXPECT_TRUE(result.found() ? result.size() > result.degree() : !load_->all_are_known);
  }

  const SizeLoad* load_;
  grpc::CompletionQueue* queue_;
  std::unique_ptr<v1::GraphService::Stub> stub_;
  std::optional<grpc::ClientContext> context_;
  std::unique_ptr<grpc::ClientAsyncReaderWriter<v1::AskRequest, v1::AskResponse>> stream_;
  v1::SizeRequest size_;
  v1::SizeResponse sized_;
  grpc::Status status_;
  v1::AskRequest ask_;
  v1::AskResponse answers_;
  int pending_ = 0;
  CallClock::time_point started_;
};

}  // namespace

void CallRuns::Add(std::vector<double> times, double seconds, int queries_each) {
  std::ranges::sort(times);
  rate.Add(static_cast<double>(times.size()) * queries_each / seconds);
  median_us.Add(1e6 * times[times.size() / 2]);
  p99_us.Add(1e6 * times[times.size() * 99 / 100]);
}

std::string CallRuns::Describe() const {
  return fmt::format("{:.0f} a second, p50 {:.0f} us, p99 {:.0f} us", rate.median(),
                     median_us.median(), p99_us.median());
}

void CallFromThreads(std::span<const SingleCall> callers, uint32_t vertices, double seconds,
                     CallRuns& runs) {
  std::vector<std::vector<double>> times(callers.size());
  for (const SingleCall& call : callers) call(0, 0);  // Connects.
  const uint64_t seed = runs.rate.size() * 1000 + callers.size() * 20;
  const double took = SecondsFor([&] {
    std::vector<std::jthread> threads;
    threads.reserve(callers.size());
    for (size_t i = 0; i < callers.size(); ++i) {
      threads.emplace_back([&, i] {
        std::mt19937_64 random(seed + i);
        std::uniform_int_distribution<uint32_t> vertex(0, vertices - 1);
        for (const auto start = CallClock::now();
             times[i].empty() || SecondsSince(start) < seconds;)
          times[i].push_back(SecondsFor([&] { callers[i](vertex(random), vertex(random)); }));
      });
    }
  });
  std::vector<double> all;
  for (const std::vector<double>& own : times) all.insert(all.end(), own.begin(), own.end());
  runs.Add(std::move(all), took);
}

void SizeLoad::Run(const std::string& address, const std::function<bool(double)>& is_over,
                   CallRuns& runs) const {
  grpc::CompletionQueue queue;
  std::list<SizeCaller> all;
  for (int i = 0; i < callers; ++i) all.emplace_back(*this, address, queue);
  std::mt19937_64 random(runs.rate.size() * 1000 + size_t{100} * callers + queries_per_ask);
  std::vector<double> times;
  const auto start = CallClock::now();
  for (SizeCaller& caller : all) caller.Start(random);
  void* tag = nullptr;
  bool ok = false;
  for (int busy = callers; busy > 0 && queue.Next(&tag, &ok);) {
    auto& caller = *static_cast<SizeCaller*>(tag);
    EXPECT_TRUE(ok);
    const std::optional<double> seconds = caller.OnEvent();
    if (!seconds) continue;
    times.push_back(*seconds);
    if (!ok || is_over(SecondsSince(start))) {
      --busy;
      continue;
    }
    if (calls_per_second > 0) {
      std::this_thread::sleep_until(
          start +
          std::chrono::duration<double>(static_cast<double>(times.size()) / calls_per_second));
    }
    caller.Start(random);
  }
  runs.Add(std::move(times), SecondsSince(start), std::max(queries_per_ask, 1));
}

}  // namespace twohop::bench
