// An HTTP request and its response, in terms that do not depend on the library that carries them.

#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace twohop {

// All of a request but its body. A copy stays valid for as long as the request's exchange lives.
struct HttpRequest {
  std::string_view method;
  std::string_view path;
  // Returns the value of a header, which is empty if there is none. The name's case is ignored.
  std::function<std::string_view(const char* name)> header;
  // Returns true once the client has closed the connection, or the server is stopping.
  std::function<bool()> disconnected;
};

struct HttpResponse {
  unsigned status = 200;
  std::vector<std::pair<const char*, std::string>> headers;
  std::string body;
};

// Serves one request. Receive gets each piece of the body, and then Respond is called once, unless
// the client has gone. One thread uses it.
class HttpExchange {
 public:
  virtual ~HttpExchange() = default;

  // If this is false, the response is already decided, and the body need not be sent at all.
  virtual bool WantsBody() const = 0;
  virtual void Receive(std::string_view piece) = 0;
  virtual HttpResponse Respond() = 0;
};

}  // namespace twohop
