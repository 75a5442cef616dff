#pragma once

#include "common/flag_parser.h"
#include "twohop/window.h"

namespace twohop {

void DeclareWindow(Flags& flags, Window& window);
// Call after parsing. Fills in the default step, and checks the three flags against each other.
absl::Status FinishWindow(const Flags& flags, Window& window);

}  // namespace twohop
