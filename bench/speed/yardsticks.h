// The servers that small calls are compared with, each in a process of its own on loopback.

#pragma once

#include <string>

#include "tests/support/process.h"

namespace twohop::bench {

// A gRPC server on one completion queue, which gives every call of Size the same answer.
class EmptyServer {
 public:
  EmptyServer();

  const std::string& address() const { return address_; }

 private:
  Process process_;
  std::string address_;
};

class Redis {
 public:
  Redis();

  // Runs redis-benchmark, and returns how many GETs it made each second.
  double GetsPerSecond(int clients, int gets) const;

 private:
  std::string port_;
  TempDir folder_;
  Process process_;
};

}  // namespace twohop::bench
