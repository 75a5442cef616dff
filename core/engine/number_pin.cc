#include "core/engine/number_pin.h"

#include "core/engine/engine.h"

namespace twohop {

NumberPin::NumberPin(const Graph& graph) : NumberPin(Engine::Of(graph)) {}

NumberPin::NumberPin(const Engine& engine) : pins_(&engine.pins_) { ++*pins_; }

}  // namespace twohop
