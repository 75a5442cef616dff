// What the commands that change the graph share.

#pragma once

#include <absl/functional/function_ref.h>

#include "client/cli/commands/commands.h"

namespace twohop {

// Has `send` feed the ingester with `noun`, such as "edges", and waits for the acknowledgements.
absl::Status SendAndFinish(Ingester& ingester, const char* noun,
                           absl::FunctionRef<absl::Status(Ingester&)> send);

}  // namespace twohop
