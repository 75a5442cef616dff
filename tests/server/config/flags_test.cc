#include <cstdlib>

#include <gtest/gtest.h>

#include "server/config/daemon_options.h"
#include "server/config/machine.h"
#include "tests/support/files.h"
#include "tests/support/status_matchers.h"

namespace twohop {
namespace {

absl::StatusOr<std::optional<DaemonOptions>> ParseThese(std::vector<const char*> flags) {
  flags.insert(flags.begin(), "twohopd");
  return ParseFlags(static_cast<int>(flags.size()), flags.data());
}

testing::AssertionResult IsRefusedFor(const std::vector<const char*>& flags,
                                      const std::string& why) {
  return Fails(ParseThese(flags), absl::StatusCode::kInvalidArgument, why);
}

TEST(Flags, HaveTheDocumentedDefaults) {
  const DaemonOptions options = **ParseThese({});
  EXPECT_EQ(options.listen.ToString(), "127.0.0.1:50051");
  EXPECT_EQ(options.metrics_listen.value_or(Address()).ToString(), "127.0.0.1:9464");
  EXPECT_EQ(options.data_dir, "./twohop-data");
  EXPECT_EQ(options.recovery.graph.phi, 1);
  EXPECT_EQ(options.recovery.graph.shards, std::min(UsableCores(), 64));
  EXPECT_EQ(options.limits.max_memory, UsableMemory());
  EXPECT_FALSE(options.recovery.direction_chosen);
}

TEST(Flags, AcceptUnitsLeadingZerosAndExplicitBooleans) {
  const DaemonOptions options =
      **ParseThese({"--epsilon", "0.2", "--k=010", "--max-memory", "2GiB", "--directed=false"});
  EXPECT_EQ(options.recovery.graph.phi, 0.25);
  EXPECT_EQ(options.recovery.graph.k, 10);
  EXPECT_EQ(options.limits.max_memory, uint64_t{2} << 30);
  EXPECT_FALSE(options.recovery.graph.directed);
  EXPECT_TRUE(options.recovery.direction_chosen);
}

TEST(Flags, ThatMakeNoWindowAreRefused) {
  EXPECT_TRUE(IsRefusedFor({"--window=30"}, "such as 90s"));
  EXPECT_TRUE(IsRefusedFor({"--window=0d"}, "from 1s"));
  EXPECT_TRUE(IsRefusedFor({"--in-memory", "--clock=event"}, "needs --window"));
  EXPECT_TRUE(IsRefusedFor({"--window=1h", "--window-step=2h"}, "longer than"));
}

TEST(Flags, WithBadValuesAreNamed) {
  for (const auto& [flag, value] : {std::pair("--phi", "2"),
                                    {"--phi", "nan"},
                                    {"--epsilon", "0.7"},
                                    {"--k", "1.5"},
                                    {"--registers", "100"},
                                    {"--seed", "-1"},
                                    {"--seed", "18446744073709551616"},
                                    {"--shards", "0"},
                                    {"--top-capacity", "0"},
                                    {"--listen", "50051"},
                                    {"--listen", "localhost:70000"},
                                    {"--listen", "unix:relative"},
                                    {"--listen", "unix:/a%20b"},
                                    {"--metrics-listen", "unix:/a"},
                                    {"--parent", "0"},
                                    {"--max-memory", "lots"},
                                    {"--max-memory", "99999999T"},
                                    {"--log-format", "xml"},
                                    {"--data-dir", ""},
                                    {"--config", "/no/such/file"},
                                    {"--unheard-of", "1"}}) {
    EXPECT_TRUE(IsRefusedFor({flag, value}, flag)) << value;
  }
  EXPECT_TRUE(IsRefusedFor({"--directed=perhaps"}, "--directed"));
  EXPECT_TRUE(IsRefusedFor({"--phi=1", "--epsilon=0.1"}, "not both"));
  EXPECT_TRUE(IsRefusedFor({"--in-memory", "--data-dir=x"}, "not both"));
  EXPECT_TRUE(IsRefusedFor({"--tls-cert=x"}, "--tls-key"));
}

TEST(Flags, ForKafkaAndPartitionsGoTogether) {
  const TempDir temp;
  const std::string file = temp.Write(
      "a.conf", "kafka-brokers = a:1,b:2\nkafka-topic = t\npeers = \"localhost:1,localhost:2\"\n");
  const DaemonOptions options = **ParseThese({"--config", file.c_str(), "--partition=2/3"});
  EXPECT_EQ(options.kafka.brokers, "a:1,b:2");
  EXPECT_EQ(options.peers.size(), 2);
  EXPECT_EQ(options.recovery.graph.partition, 2);
  EXPECT_TRUE(IsRefusedFor({"--config", file.c_str()}, "and --peers go together"));
  EXPECT_TRUE(
      IsRefusedFor({"--config", file.c_str(), "--partition=0/2", "--peers=a:1"}, "needs TLS"));
  EXPECT_TRUE(IsRefusedFor({"--partition=3/3"}, "I: must be from 0 to 2"));
  EXPECT_TRUE(IsRefusedFor({"--partition=0/2", "--peers=localhost:1"},
                           "--partition needs --kafka-brokers"));
  EXPECT_TRUE(IsRefusedFor({"--kafka-brokers=a:1"}, "go together"));
  EXPECT_TRUE(IsRefusedFor({"--kafka-topic=a b"}, "--kafka-topic"));
}

// NOLINTBEGIN(concurrency-mt-unsafe): the test has one thread.
TEST(Flags, ComeFromTheCommandLineThenTheEnvironmentThenTheFile) {
  const TempDir temp;
  setenv("TWOHOP_CONFIG",
         temp.Write("a.conf", "k = 1\nseed = 1\ntop-capacity = 1\ndirected = true\n").c_str(), 1);
  setenv("TWOHOP_K", "2", 1);
  setenv("TWOHOP_TOP_CAPACITY", "2", 1);
  setenv("TWOHOP_IN_MEMORY", "true", 1);
  const auto options = ParseThese({"--k", "3"});
  for (const char* name :
       {"TWOHOP_CONFIG", "TWOHOP_K", "TWOHOP_TOP_CAPACITY", "TWOHOP_IN_MEMORY"}) {
    unsetenv(name);
  }
  ASSERT_OK(options);
  EXPECT_EQ((*options)->recovery.graph.k, 3);
  EXPECT_EQ((*options)->recovery.graph.top_capacity, 2);
  EXPECT_EQ((*options)->recovery.graph.seed, 1);
  EXPECT_TRUE((*options)->recovery.graph.directed);
  EXPECT_TRUE((*options)->in_memory);
  EXPECT_TRUE(IsRefusedFor({"--config", temp.Write("b.conf", "sead = 1\n").c_str()}, "sead"));
}
// NOLINTEND(concurrency-mt-unsafe)

// Only the flags are read here. Nothing listens.
TEST(Flags, BeyondLoopbackNeedTlsAndAuthenticationOrInsecure) {
  const char* open = "--listen=0.0.0.0:1";
  EXPECT_TRUE(IsRefusedFor({open}, "--insecure"));
  EXPECT_TRUE(IsRefusedFor({"--listen=[::]:1"}, "--insecure"));
  EXPECT_TRUE(IsRefusedFor({"--listen=127.0.0.1.example:1"}, "--insecure"));
  EXPECT_TRUE(IsRefusedFor({open, "--token-file=t"}, "--insecure"));
  EXPECT_TRUE(IsRefusedFor({open, "--tls-cert=c", "--tls-key=k"}, "--insecure"));
  EXPECT_TRUE(IsRefusedFor({open, "--insecure-metrics"}, "--insecure"));
  EXPECT_TRUE(IsRefusedFor({"--metrics-listen=0.0.0.0:1"}, "--insecure-metrics"));
  EXPECT_OK(ParseThese({open, "--insecure"}));
  EXPECT_OK(ParseThese({open, "--tls-cert=c", "--tls-key=k", "--token-file=t"}));
  EXPECT_OK(ParseThese({open, "--tls-cert=c", "--tls-key=k", "--tls-client-ca=a"}));
  EXPECT_OK(ParseThese({"--metrics-listen=0.0.0.0:1", "--insecure-metrics", "--listen=[::1]:1"}));
}

TEST(Flags, HoldHttpToTheSameRuleAndLeaveItOff) {
  const char* open = "--http-listen=0.0.0.0:1";
  EXPECT_TRUE(IsRefusedFor({open}, "--http-listen 0.0.0.0:1 is open"));
  EXPECT_TRUE(IsRefusedFor({open, "--token-file=t", "--insecure-metrics"}, "--insecure"));
  EXPECT_TRUE(IsRefusedFor({open, "--tls-cert=c", "--tls-key=k"}, "--insecure"));
  EXPECT_OK(ParseThese({open, "--insecure"}));
  EXPECT_OK(ParseThese({open, "--tls-cert=c", "--tls-key=k", "--token-file=t"}));
  EXPECT_TRUE(IsRefusedFor({"--http-hosts=graph"}, "needs --http-listen"));
  EXPECT_TRUE(IsRefusedFor({"--http-listen=[::1]:1", "--http-hosts=a,graph:80"}, "not 'graph:80'"));
  EXPECT_FALSE(ParseThese({}).value()->http_listen.has_value());
}

}  // namespace
}  // namespace twohop
