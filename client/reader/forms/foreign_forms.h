#pragma once

#include "client/reader/edge_output.h"
#include "client/reader/sample.h"

namespace twohop {

// An error that names the form, if the sample is in a text form that would be misread as pairs.
// With --columns, forms that are told only by the shape of their numbers are let through.
absl::Status RefuseForeignForm(const Sample& sample, const EdgeOutput& out);

}  // namespace twohop
