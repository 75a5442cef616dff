// Parquet and Arrow files are read by the Python package. This tells the user what to run.

#pragma once

#include <string>
#include <string_view>

#include "client/cli/commands/commands.h"
#include "client/reader/edges/edge_sink.h"

namespace twohop {

// If `status` is the reader's refusal of such a file, adds a shell line that calls the Python
// client's `method` on it, with the same daemon and options. Returns any other status as it is.
absl::Status WithPythonLine(const absl::Status& status, const GlobalFlags& global,
                            std::string_view method, const std::string& path,
                            const ReadOptions& options);

}  // namespace twohop
