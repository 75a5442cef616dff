#pragma once

#include <cstdint>
#include <string_view>

#include "client/reader/records/record.h"

namespace twohop {

// Fills `record` from a line of UTF-8, which may end in a comma. Returns false if the line is not
// one JSON object or array, as ParseJson reads them.
bool ParseJsonRecord(std::string_view text, uint64_t line, Record& record);

}  // namespace twohop
