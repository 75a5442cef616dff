#pragma once

namespace twohop {

// Sends spdlog's default logger to stderr, and gRPC's and Protobuf's messages through it. Each
// message is one line with no control characters, whatever it quotes.
void SetUpLogging(bool json);

}  // namespace twohop
