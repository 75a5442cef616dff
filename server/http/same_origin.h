#pragma once

#include <absl/status/status.h>

#include "server/config/daemon_options.h"
#include "server/http/exchange.h"

namespace twohop {

// Refuses a request that a browser may have sent for a page of another site.
//
// Such a page names itself in the Origin header. It can also point its own DNS name at this daemon
// and so become the same origin, which is called DNS rebinding. That name then shows in Host.
absl::Status CheckSameOrigin(const HttpRequest& request, const DaemonOptions& options);

}  // namespace twohop
