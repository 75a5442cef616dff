// The only paths that are compiled in. They stand apart so that ccache hits for all other files in
// a clone at another path.

#pragma once

#include <string>

namespace twohop {

// Where twohopd and twohop are, and the root of the repository.
std::string ProgramFolder();
std::string SourceFolder();

}  // namespace twohop
