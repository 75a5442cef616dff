#include "server/http/same_origin.h"

#include <arpa/inet.h>

#include <algorithm>

#include <absl/strings/ascii.h>
#include <absl/strings/match.h>
#include <fmt/core.h>

namespace twohop {
namespace {

bool IsIpAddress(const std::string& host) {
  in6_addr parsed{};
  if (host.starts_with('[') && host.ends_with(']'))
    return inet_pton(AF_INET6, host.substr(1, host.size() - 2).c_str(), &parsed) == 1;
  return inet_pton(AF_INET, host.c_str(), &parsed) == 1;
}

// The port is not compared, since a tunnel or a container may publish another.
bool IsOwnHost(const std::string& host_and_port, const DaemonOptions& options) {
  const absl::StatusOr<Address> address = Address::Parse(host_and_port);
  const std::string host = address.ok() ? address->host : host_and_port;
  const auto is_host = [&](const std::string& name) { return absl::EqualsIgnoreCase(name, host); };
  return IsIpAddress(host) || is_host("localhost") || is_host(options.http_listen->host) ||
         std::ranges::any_of(options.http_hosts, is_host);
}

}  // namespace

absl::Status CheckSameOrigin(const HttpRequest& request, const DaemonOptions& options) {
  const std::string host = absl::AsciiStrToLower(std::string(request.header("Host")));
  // With TLS, the browser has already checked the name against the certificate.
  const bool tls = !options.access.tls_cert.empty();
  if (!tls && !IsOwnHost(host, options)) {
    return absl::PermissionDeniedError(fmt::format(
        "this daemon is not known as '{}'; use its IP address, or give the name in --http-hosts",
        host));
  }
  // A proxy may add TLS in front of a daemon that has none.
  const std::string origin = absl::AsciiStrToLower(std::string(request.header("Origin")));
  if (origin.empty() || origin == "https://" + host || (!tls && origin == "http://" + host))
    return absl::OkStatus();
  return absl::PermissionDeniedError(
      fmt::format("a page from '{}' may not call this daemon", origin));
}

}  // namespace twohop
