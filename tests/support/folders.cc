#include "tests/support/folders.h"

namespace twohop {

std::string ProgramFolder() { return TWOHOP_BIN_DIR; }
std::string SourceFolder() { return TWOHOP_SOURCE_DIR; }

}  // namespace twohop
