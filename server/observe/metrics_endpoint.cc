#include "server/observe/metrics_endpoint.h"

#include <netdb.h>
#include <sys/socket.h>
#include <unistd.h>

#include <chrono>
#include <exception>
#include <string>
#include <thread>
#include <utility>

#include <fmt/core.h>

namespace twohop {
namespace {

class FunctionCollectable : public prometheus::Collectable {
 public:
  explicit FunctionCollectable(MetricsEndpoint::Source source) : source_(std::move(source)) {}
  std::vector<prometheus::MetricFamily> Collect() const override { return source_(); }

 private:
  MetricsEndpoint::Source source_;
};

// Opens a connection and closes it at once.
void ConnectOnce(const Address& address) {
  std::string host = address.host;
  std::erase_if(host, [](char c) { return c == '[' || c == ']'; });
  const addrinfo hints{.ai_flags = AI_NUMERICHOST, .ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (getaddrinfo(host.c_str(), std::to_string(address.port).c_str(), &hints, &found) != 0) return;
  const int fd = socket(found->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
  if (fd >= 0) {
    std::ignore = connect(fd, found->ai_addr, found->ai_addrlen);
    close(fd);
  }
  freeaddrinfo(found);
}

}  // namespace

absl::Status MetricsEndpoint::Start(const Address& address, Source source) {
  address_ = address;
  if (address.host == "localhost") address_.host = "127.0.0.1";
  try {
    exposer_ = std::make_unique<prometheus::Exposer>(address_.ToString());
  } catch (const std::exception&) {
    return absl::UnavailableError(fmt::format(
        "--metrics-listen: cannot listen on {}; is the port taken?", address.ToString()));
  }
  address_.port = static_cast<uint16_t>(exposer_->GetListeningPorts().front());
  source_ = std::make_shared<FunctionCollectable>(std::move(source));
  exposer_->RegisterCollectable(source_);
  return absl::OkStatus();
}

// The HTTP server notices that it should stop only when a connection arrives, or after two seconds,
// so the destructor connects to it until it has stopped.
MetricsEndpoint::~MetricsEndpoint() {
  if (exposer_ == nullptr) return;
  const std::jthread waker([this](const std::stop_token& stop) {
    while (!stop.stop_requested()) {
      ConnectOnce(address_);
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }
  });
  exposer_.reset();
}

}  // namespace twohop
