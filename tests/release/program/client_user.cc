#include <twohop/client.h>
#include <twohop/ingester.h>

#include <cmath>
#include <vector>

#include "program.h"

namespace twohop {
namespace {

using Ids = std::vector<std::string>;
using std::chrono_literals::operator""s;

Client Connect(const std::string& address) {
  const ClientOptions o{.address = address,
                        .tls = false,
                        .tls_ca = "",
                        .tls_cert = "",
                        .tls_key = "",
                        .token = "",
                        .insecure = false,
                        .timeout = 60s,
                        .retry_for = 5s};
  EXPECT(ClientOptions{o.address, o.tls, o.tls_ca, o.tls_cert, o.tls_key, o.token, o.insecure,
                       o.timeout, o.retry_for}
             .retry_for == 5s);
  return Client::Create(o).value();
}

// Leaves the graph with kEdges, and with vertices 7 and 8 that have no edges.
void Change(const Client& client) {
  Ingester first = client.Ingest().value();
  Ingester ingester(std::move(first));
  const v1::Settings& settings = ingester.settings();
  EXPECT(!settings.directed());
  for (const auto& [u, v] : kEdges) EXPECT(ingester.Add(u, v).ok());
  EXPECT(ingester.Add("b", "a").ok() && ingester.Add(7, 7).ok() && ingester.Add(7, 8).ok());
  EXPECT(ingester.Flush().ok() && ingester.Delete(8, 7).ok() && ingester.Delete("a", "d").ok());
  EXPECT(ingester.Add("a", "x").ok() && ingester.DeleteVertex("x").ok());
  EXPECT(ingester.DeleteVertex("y").ok() && ingester.Finish().ok() && ingester.Settle().ok());

  const IngestTotals got = ingester.totals();
  EXPECT(got.inserted == 7 && got.deleted == 1 && got.acknowledged() == 13);
  EXPECT(got.sequence == client.Settle()->header().sequence());
  const IngestTotals named{.inserted = 1,
                           .duplicates = 2,
                           .self_loops = 3,
                           .sequence = 4,
                           .deleted = 5,
                           .missing = 6,
                           .deleted_vertices = 7,
                           .missing_vertices = 8,
                           .edges_of_deleted_vertices = 9};
  EXPECT(IngestTotals{1, 2, 3, 4, 5, 6, 7, 8, 9}.edges_of_deleted_vertices ==
         named.edges_of_deleted_vertices);
}

void Query(const Client& client) {
  const Ids ends = {"a", "e"};
  const v1::SizeResponse sizes = client.Size(ends, v1::MODE_EXACT, v1::NEIGHBOURHOOD_B2).value();
  EXPECT(sizes.results(0).size() == 4 && sizes.results(1).size() == 3);
  const std::vector<Client::Pair> pairs = {{"a", "c"}};
  EXPECT(client.Jaccard(pairs, v1::MODE_EXACT, v1::NEIGHBOURHOOD_B1)->results(0).jaccard() == 0.25);
  EXPECT(client.Reach(ends, v1::MODE_EXACT, v1::NEIGHBOURHOOD_B1)->size() == 4);
  v1::SimilarRequest similar;
  similar.set_vertex("a");
  similar.set_mode(v1::MODE_EXACT);
  EXPECT(client.Similar(similar)->vertices(0).vertex() == "f");
  EXPECT(client.Score(ends, v1::MODE_EXACT)->results(1).score() == 1.5);
  EXPECT(client.Top(3, v1::MODE_EXACT)->vertices(2).vertex() == "d");
  EXPECT(std::abs(client.TopHarmonic(1)->vertices(0).score() - 23.0 / 6) < 1e-9);

  // The mode and the set may be left out.
  EXPECT(client.Size(ends).ok() && client.Jaccard(pairs).ok() && client.Reach(ends).ok());
  EXPECT(client.Score(ends).ok() && client.Top(1).ok());

  v1::WatchRequest watch;
  watch.set_mode(v1::MODE_EXACT);
  std::string best;
  const absl::Status watched = client.Watch(watch, [&](const v1::WatchResponse& response) {
    best = response.vertices(0).vertex();
    return false;
  });
  EXPECT(watched.ok() && best == "b");
}

void Administer(const Client& client) {
  const v1::StatsResponse stats = client.Stats().value();
  EXPECT(stats.vertices() == 8 && stats.edges() == 5 && client.Snapshot()->bytes() > 0);
  int rows = 0;
  const absl::Status exported = client.Export([&](const v1::EdgeBatch& batch) {
    rows += batch.sources_size();
    return absl::OkStatus();
  });
  EXPECT(exported.ok() && rows == 7);  // A vertex with no edges comes as a self-loop.
  EXPECT(client.Healthy().value() && client.Healthy("twohop.v1.GraphService").value());
}

}  // namespace
}  // namespace twohop

void UseClient(const std::string& address) {
  const twohop::Client client = twohop::Connect(address);
  twohop::Change(client);
  twohop::Query(twohop::Client(client));
  twohop::Administer(client);
}
