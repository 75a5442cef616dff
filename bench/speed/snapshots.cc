// Measures how much a snapshot slows writes down, and how long it makes one wait.

#include <deque>
#include <thread>

#include "bench/experiments.h"
#include "bench/measuring.h"
#include "tests/support/running_daemon.h"

namespace twohop::bench {
namespace {

using Moment = std::chrono::steady_clock::time_point;

double SecondsBetween(Moment from, Moment to) {
  return std::chrono::duration<double>(to - from).count();
}

// A client that writes as fast as it can, and notes when each batch was sent and acknowledged.
class TimedWriter {
 public:
  struct Write {
    Moment sent;
    Moment acknowledged;
    uint64_t sequence;
    uint64_t inserted;
  };

  TimedWriter(const Workload& workload, size_t batch_edges, size_t in_flight)
      : edges_(workload.edges), batch_edges_(batch_edges), in_flight_(in_flight) {}

  void Run(const RunningDaemon& daemon, const std::stop_token& stop) {
    RawIngest ingest(daemon);
    std::deque<Moment> sent;
    while (true) {
      while (sent.size() < in_flight_ && !stop.stop_requested()) {
        const v1::IngestRequest request = NextRequest();
        sent.push_back(std::chrono::steady_clock::now());
        ASSERT_TRUE(ingest.stream->Write(request));
      }
      if (sent.empty()) break;
      v1::IngestResponse response;
      ASSERT_TRUE(ingest.stream->Read(&response));
      writes.push_back({sent.front(), std::chrono::steady_clock::now(),
                        response.header().sequence(), response.counts().inserted()});
      sent.pop_front();
    }
  }

  double EdgesBetween(Moment from, Moment to) const {
    const auto within = [&](const Write& w) {
      return from <= w.acknowledged && w.acknowledged < to;
    };
    return static_cast<double>(batch_edges_ * std::ranges::count_if(writes, within));
  }

  double LongestWaitBetween(Moment from, Moment to) const {
    double longest = 0;
    for (const Write& write : writes) {
      if (write.acknowledged >= from && write.sent < to)
        longest = std::max(longest, SecondsBetween(write.sent, write.acknowledged));
    }
    return longest;
  }

  std::vector<Write> writes;

 private:
  // Joins the source of one of the graph's edges to the target of another, which favours hubs.
  v1::IngestRequest NextRequest() {
    v1::IngestRequest request;
    for (size_t i = 0; i < batch_edges_; ++i, ++next_) {
      const auto& [source, unused_target] = edges_[next_ % edges_.size()];
      const auto& [unused_source, target] =
          edges_[(next_ + 1 + next_ / edges_.size()) % edges_.size()];
      request.mutable_edges()->add_source_numbers(source);
      request.mutable_edges()->add_target_numbers(target);
    }
    return request;
  }

  std::span<const Edge> edges_;
  size_t batch_edges_;
  size_t in_flight_;
  size_t next_ = 0;
};

struct SnapshotRuns {
  // The rate without a snapshot is that of a stretch before it and one after it.
  void Run(const Workload& workload, const std::string& file,
           std::chrono::duration<double> stretch) {
    const TempDir data;
    const RunningDaemon daemon({"--data-dir", data.path(), "--snapshot-log-bytes=1000G",
                                workload.directed ? "--directed" : "--directed=false"});
    const Client client = daemon.NewClient();
    ASSERT_EQ(daemon.Cli({"ingest", file}).code, 0);
    idle.Add(SecondsFor([&] { EXPECT_OK(client.Snapshot()); }));

    TimedWriter writer(workload, batch_edges, in_flight);
    std::jthread writing([&](const std::stop_token& stop) { writer.Run(daemon, stop); });
    const auto after_a_stretch = [&] {
      std::this_thread::sleep_for(stretch);
      return std::chrono::steady_clock::now();
    };
    const Moment warm = after_a_stretch();
    const Moment start = after_a_stretch();
    const v1::SnapshotResponse snapshot = client.Snapshot().value();
    const Moment end = std::chrono::steady_clock::now();
    const Moment last = after_a_stretch();
    writing = {};

    const double seconds = SecondsBetween(start, end);
    const double without = (writer.EdgesBetween(warm, start) + writer.EdgesBetween(end, last)) /
                           (SecondsBetween(warm, last) - seconds);
    length.Add(seconds);
    rate.Add(without);
    rate_ratio.Add(writer.EdgesBetween(start, end) / seconds / without);
    wait_ms.Add(1e3 * writer.LongestWaitBetween(warm, start));
    wait_ratio.Add(writer.LongestWaitBetween(start, end) / seconds);

    uint64_t edges = workload.edges.size();
    for (const TimedWriter::Write& write : writer.writes)
      edges += write.sequence <= snapshot.header().sequence() ? write.inserted : 0;
    Restore(data.path() / snapshot.file(), edges);
  }

  void Restore(const std::filesystem::path& snapshot, uint64_t edges) {
    const TempDir data;
    std::filesystem::create_hard_link(snapshot, data.path() / snapshot.filename());
    std::optional<RunningDaemon> daemon;
    restore.Add(SecondsFor([&] { daemon.emplace(Arguments{"--data-dir", data.path()}); }));
    EXPECT_EQ(daemon->NewClient().Stats()->edges(), edges);
  }

  size_t batch_edges;
  size_t in_flight;
  Samples idle, length, restore, rate, rate_ratio, wait_ms, wait_ratio;
};

}  // namespace

void MeasureSnapshots(const Workload& workload, const Settings& settings) {
  const TempDir temp;
  const std::string file = temp.Write("edges", workload.AsText(/*with_counts=*/false));
  const std::chrono::duration<double> stretch(std::clamp(settings.scale / 3, 0.03, 1.0));
  std::array<SnapshotRuns, 2> kinds = {{{16'384, 4}, {1, 1}}};
  for (int run = 0; run < settings.runs; ++run) {
    for (SnapshotRuns& runs : kinds) runs.Run(workload, file, stretch);
  }
  Report("a snapshot with no writes", kinds[0].idle.Describe("s"));
  for (const SnapshotRuns& runs : kinds) {
    Report(fmt::format("batches of {} edges, {} in flight", runs.batch_edges, runs.in_flight),
           runs.rate.Describe("edges/s"));
    Report("  the longest wait without a snapshot", runs.wait_ms.Describe("ms"));
    Report("  a snapshot", runs.length.Describe("s"));
    Report("  the rate during it against the rate without", runs.rate_ratio.Describe("x"));
    Report("  the longest wait during it against its length", runs.wait_ratio.Describe("x"));
    Report("  a start from that file alone", runs.restore.Describe("s"));
  }
}

}  // namespace twohop::bench
