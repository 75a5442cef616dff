#include <gmock/gmock.h>

#include "tests/support/running_daemon.h"

namespace twohop {
namespace {

std::map<std::string, double> SeriesOf(const RunningDaemon& daemon, std::string_view name) {
  std::map<std::string, double> series = daemon.Metrics();
  std::erase_if(series, [&](const auto& one) { return !one.first.starts_with(name); });
  return series;
}

TEST(TopGauge, IsBoundedAndEscapedAndCanBeSwitchedOff) {
  const std::string hub = "h\"} 1\n\x1b[2J\\";
  const TextEdges edges = {{hub, "a"}, {hub, "b"}, {hub, "c"}};
  const RunningDaemon daemon({"--in-memory", "--metrics-top=2"});
  const RunningDaemon discreet({"--in-memory", "--metrics-top=0"});
  for (const RunningDaemon* one : {&daemon, &discreet}) {
    ASSERT_OK(SendAll(one->NewClient(), edges));
    ASSERT_OK(one->NewClient().Settle());
  }
  const std::map<std::string, double> expected = {
      {R"(twohop_top_score{rank="1",vertex="h\"} 1\\x0a\\x1b[2J\\"})", 3},
      {R"(twohop_top_score{rank="2",vertex="a"})", daemon.NewClient().Top(2)->vertices(1).score()}};
  EXPECT_EQ(SeriesOf(daemon, "twohop_top_score"), expected);
  EXPECT_THAT(SeriesOf(discreet, "twohop_top_score"), testing::IsEmpty());
}

// Every 2-ball of a star is the whole star, so each sample must show the known error of one of two.
TEST(Audit, ExportsTheErrorOfTheSketches) {
  TextEdges stars;
  for (int leaf = 0; leaf < 2000; ++leaf)
    stars.emplace_back(leaf % 2 == 0 ? "even" : "odd", std::to_string(leaf));
  const RunningDaemon daemon({"--in-memory", "--phi=0", "--registers=64", "--audit-budget=1"});
  const RunningDaemon unaudited({"--in-memory", "--audit-budget=0"});
  ASSERT_OK(SendAll(unaudited.NewClient(), stars));
  ASSERT_OK(RawIngest(daemon).Send(IngestRequestOf(stars)));
  const v1::SizeResponse sizes =
      *daemon.NewClient().Size(Arguments{"even", "odd"}, v1::MODE_SKETCH);
  const auto error_of = [&](int star) {
    return std::abs(static_cast<double>(sizes.results(star).size()) / 1001 - 1);
  };

  std::map<std::string, double> series;
  ASSERT_TRUE(Eventually([&] {
    series = daemon.Metrics();
    return series.at("twohop_audit_size_error_count") >= 3;
  }));
  const auto samples = static_cast<int>(series.at("twohop_audit_size_error_count"));
  std::vector<double> possible_sums;
  for (int even = 0; even <= samples; ++even)
    possible_sums.push_back(even * error_of(0) + (samples - even) * error_of(1));
  EXPECT_THAT(possible_sums, testing::Contains(testing::DoubleNear(
                                 series.at("twohop_audit_size_error_sum"), 1e-5)));
  EXPECT_GT(series.at("twohop_audit_size_error_sum"), 0);
  EXPECT_EQ(unaudited.Metrics().at("twohop_audit_size_error_count"), 0);
}

}  // namespace
}  // namespace twohop
