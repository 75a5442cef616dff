#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include <absl/status/statusor.h>

namespace twohop {

struct Address {
  // Reads HOST:PORT, with an IPv6 host in brackets.
  static absl::StatusOr<Address> Parse(std::string_view text);

  // Reads the address of a gRPC server: HOST:PORT, or unix:/PATH for a Unix socket.
  static absl::StatusOr<Address> ParseGrpc(std::string_view text);

  // Reads one or more addresses of gRPC servers, with commas between.
  static absl::StatusOr<std::vector<Address>> ParseList(std::string_view text);
  // Returns `text` unchanged if it is such a list.
  static absl::StatusOr<std::string> CheckList(std::string_view text);

  // Whether the host is certain to be this machine. It makes no DNS look-up.
  bool IsLoopback() const;
  std::string ToString() const {
    return socket_path.empty() ? host + ":" + std::to_string(port) : "unix:" + socket_path;
  }

  std::string host;
  uint16_t port = 0;
  std::string socket_path = {};  // Unless it is empty, the host and the port mean nothing.
};

}  // namespace twohop
