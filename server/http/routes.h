#pragma once

#include <memory>

#include "server/http/http_server.h"
#include "server/rpc/backend.h"

namespace twohop {

// Starts the server of --http-listen. It has the console at /, and each unary method of
// GraphMethods() at /twohop.v1.GraphService/METHOD. `backend` must outlive it.
absl::StatusOr<std::unique_ptr<HttpServer>> StartHttp(Backend& backend);

}  // namespace twohop
