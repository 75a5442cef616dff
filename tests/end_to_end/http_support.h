#pragma once

#include <string>

#include "tests/support/running_daemon.h"

namespace twohop {

// What curl got. Its text is "STATUS BODY", and the status is 000 if there was no response.
using HttpReply = std::string;

// A daemon with --http-listen, and curl to talk to it.
class HttpDaemon : public RunningDaemon {
 public:
  explicit HttpDaemon(Arguments flags = {"--in-memory"})
      : RunningDaemon(WithHttp(std::move(flags))) {
    const std::string log = process().err();
    const size_t start = log.rfind("http", log.find("://"));
    url_ = log.substr(start, log.find('\n', start) - start);
  }

  HttpReply Curl(const std::string& path, const Arguments& options = {},
                 std::string_view input = "") const {
    Arguments command = {"curl", "--silent", "--noproxy", "*", "-w", "%{http_code}", url_ + path};
    command.insert(command.end(), options.begin(), options.end());
    const std::string out = RunToEnd(command, input).out;
    return out.substr(out.size() - 3) + " " + out.substr(0, out.size() - 3);
  }

  HttpReply Post(const std::string& method, std::string_view json, Arguments options = {}) const {
    options.insert(options.end(), {"--json", "@-"});
    return Curl("twohop.v1.GraphService/" + method, options, json);
  }

  // Such as "http://127.0.0.1:8080/".
  const std::string& url() const { return url_; }

 private:
  static Arguments WithHttp(Arguments flags) {
    flags.emplace_back("--http-listen=127.0.0.1:0");
    return flags;
  }

  std::string url_;
};

// Whether a reply starts with `start`, which is usually its status, and holds `text`.
inline testing::AssertionResult Replies(const HttpReply& reply, std::string_view start,
                                        std::string_view text = "") {
  if (reply.starts_with(start) && reply.find(text) != std::string::npos)
    return testing::AssertionSuccess();
  return testing::AssertionFailure() << reply.substr(0, 2000);
}

}  // namespace twohop
