#pragma once

#include <string_view>

#include "client/reader/sample.h"

namespace twohop {

// The name of the sample's form, if its rows list each vertex's neighbours and not edges: METIS, an
// adjacency list or an adjacency matrix. Otherwise empty.
std::string_view AdjacencyForm(const Sample& sample);

}  // namespace twohop
