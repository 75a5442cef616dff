#pragma once

#include <span>

#include "core/store/vertex.h"

namespace twohop {

// Copies the slots of a NeighbourSet that are not empty to `to`, which has room for all of `slots`
// or is their start, and returns the copy. Most of a hub's slots may be empty, so this takes a
// vector of them at once.
std::span<Vertex> CopyOccupied(std::span<const Vertex> slots, Vertex* to);

}  // namespace twohop
