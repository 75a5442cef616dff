#pragma once

#include <functional>
#include <memory>
#include <vector>

#include <absl/status/status.h>
#include <prometheus/exposer.h>
#include <prometheus/metric_family.h>

#include "common/address.h"

namespace twohop {

// Serves /metrics for as long as it lives.
class MetricsEndpoint {
 public:
  using Source = std::function<std::vector<prometheus::MetricFamily>()>;

  // `source` is called for each scrape, on the endpoint's threads.
  absl::Status Start(const Address& address, Source source);
  ~MetricsEndpoint();

  // Has the port that was bound, even if port 0 was asked for.
  const Address& address() const { return address_; }

 private:
  Address address_;
  std::shared_ptr<prometheus::Collectable> source_;
  std::unique_ptr<prometheus::Exposer> exposer_;
};

}  // namespace twohop
