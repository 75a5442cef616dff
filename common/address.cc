#include "common/address.h"

#include <arpa/inet.h>
#include <sys/un.h>

#include <absl/strings/str_split.h>
#include <fmt/core.h>

#include "common/numbers.h"
#include "common/status.h"

namespace twohop {

absl::StatusOr<Address> Address::Parse(std::string_view text) {
  const size_t colon = text.rfind(':');
  if (colon != std::string_view::npos && colon > 0) {
    const std::string host(text.substr(0, colon));
    const uint64_t port = ParseCount(text.substr(colon + 1)).value_or(UINT64_MAX);
    const bool bracketed = host.starts_with('[') && host.ends_with(']');
    const bool plain = host.find_first_of(bracketed ? ",/ " : ",/ :[]") == std::string::npos;
    if (plain && port <= UINT16_MAX) return Address{host, static_cast<uint16_t>(port)};
  }
  return absl::InvalidArgumentError(fmt::format("expected HOST:PORT, not '{}'", text));
}

absl::StatusOr<Address> Address::ParseGrpc(std::string_view text) {
  if (!text.starts_with("unix:/")) return Parse(text);
  const std::string_view path = text.substr(text.find('/'));
  // gRPC reads the address as a URI, in which these characters would not stand for themselves.
  const bool plain = path.find_first_of(",%?#") == std::string::npos && !path.starts_with("//");
  if (plain && path.size() < sizeof(sockaddr_un::sun_path))
    return Address{.socket_path = std::string(path)};
  return absl::InvalidArgumentError(fmt::format(
      "expected unix:/PATH, with a path of at most {} bytes that has none of ,%?# and starts with "
      "one slash, not '{}'",
      sizeof(sockaddr_un::sun_path) - 1, text));
}

absl::StatusOr<std::vector<Address>> Address::ParseList(std::string_view text) {
  std::vector<Address> addresses;
  for (const absl::string_view one :
       absl::StrSplit(absl::string_view(text.data(), text.size()), ',')) {
    TWOHOP_ASSIGN(addresses.emplace_back(), ParseGrpc({one.data(), one.size()}));
  }
  return addresses;
}

absl::StatusOr<std::string> Address::CheckList(std::string_view text) {
  TWOHOP_TRY(ParseList(text).status());
  return std::string(text);
}

bool Address::IsLoopback() const {
  if (!socket_path.empty()) return true;
  in_addr ipv4{};
  if (inet_pton(AF_INET, host.c_str(), &ipv4) == 1) return ntohl(ipv4.s_addr) >> 24 == 127;
  return host == "localhost" || host == "[::1]";
}

}  // namespace twohop
