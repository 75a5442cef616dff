#pragma once

#include <optional>
#include <string>

#include "tests/support/running_daemon.h"

namespace twohop {

// `host`, which is on loopback, with a port that was free a moment ago. Give each server a host of
// its own, so that no other socket takes the port while the server is down.
std::string FreeAddress(const std::string& host);

// Apache Kafka, from the jars in $TWOHOP_KAFKA_JARS, as one node on loopback.
class Broker {
 public:
  // Node 1, which is also the cluster's controller. There is one for the whole process, since each
  // takes seconds to start.
  static Broker& Shared();
  // Node 2 of the same cluster. It holds only the topics that ask for it.
  static Broker& Second();

  void Kill();
  // Returns once it answers.
  void Start();

  const Process& process() const { return *process_; }
  const std::string& address() const { return address_; }
  // Takes TLS with SASL/PLAIN or SCRAM-SHA-512, from the user "twohop" with the password "open
  // sesame". That user may do anything to a topic that has no access rules.
  const std::string& secure_address() const { return secure_address_; }
  // The file of its self-signed certificate.
  std::string certificate() const { return files_.path() / "cert"; }

 private:
  Broker(int node, const std::string& controller);
  Arguments Java(const Arguments& arguments) const;

  TempDir files_;
  std::string address_;
  std::string secure_address_;
  std::string controller_;
  std::string config_;
  std::optional<Process> process_;
};

// The flags that make daemon i serve graph partition i mod `partitions`, among `daemons` of them.
std::vector<Arguments> PartitionFlags(int partitions, int daemons);

}  // namespace twohop
