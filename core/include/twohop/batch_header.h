#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "twohop/window.h"

namespace twohop {

class RowObserver;

// What may come with an EdgeBatch besides its changes. With an empty batch, it only moves the clock
// or changes the window.
struct BatchHeader {
  // Its times are kNoTime, or from 0 to kLatestTime.
  Stamp stamp;
  // Gives the graph this window, after DeleteAll and before the other changes. If it had none, its
  // edges are dated from the stamp's arrival.
  std::optional<Window> window;
  // Says that the batch is part of about this many edges that are ready to be applied, such as a
  // file. If they are many beside the graph, it loads them in bulk: the edges are there at once,
  // and the sketches are built on settling. Settled answers are the same either way.
  uint64_t backlog = 0;
  // Graph::Enrich sets this. It is never logged, since it changes nothing.
  std::shared_ptr<RowObserver> observer = nullptr;
};

}  // namespace twohop
