#include "core/ranking/announcer.h"

namespace twohop {

void Announcer::Clear() {
  for (Scratch<Announcement>& announcements : sent_) announcements.Clear();
}

void Announcer::Send() {
  queue_.SendSlice(
      *own_, [](const Announcement& /*any*/) { return true; },
      [&](const Announcement& one, std::span<const Vertex> slots) {
        const auto listens = [](uint8_t entry) { return entry == MinRegisters::kNoCandidate; };
        listeners_.Clear();
        store_->min_registers().Choose(slots, listens, positions_, listeners_);
        for (const Vertex listener : listeners_.items()) SendTo(listener, one.excess);
      });
  queue_.Compact();
}

[[gnu::noinline]] void Announcer::Queue(Row row, VertexState& state) {
  const uint32_t degree = state.out.size();
  state.announced_degree = degree + degree / 2;
  const uint64_t gain = threshold_->ExcessOf(state) - threshold_->ExcessOf(degree - 1);
  queue_.Add({row, static_cast<uint32_t>(gain)});
}

}  // namespace twohop
