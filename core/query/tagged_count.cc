#include "core/query/tagged_count.h"

#include <algorithm>
#include <cmath>

#include "core/query/cheap_counts.h"
#include "core/traversal/loops.h"

namespace twohop {
namespace {

using Cell = TagStore::Cell;

constexpr Cell kAfterAllCells = {UINT8_MAX, UINT16_MAX};

// What one count may do. A search, or each half of a sample, then takes some hundred microseconds.
struct Effort {
  static Effort For(Mode mode) { return {mode == Mode::kSketch ? 512U : 2048U}; }

  uint64_t searched_entries() const { return 16 * ids; }
  uint64_t scanned_tags() const { return 32 * ids; }
  uint64_t probes() const { return 32 * ids; }

  uint64_t ids;  // Those that each half of a sample tests.
};

// The chance that an id's hash has at least this value.
double ChanceOfAtLeast(int value) { return std::exp2(-std::max(value - 1, 0) / 8.0); }

// A score interval for the number of members, if each was found with this chance. All large balls
// share one sample and so err together, which is why it is of 99%.
Estimate CountGiven(double found, double undecided, double chance) {
  constexpr double kZ = 2.58;
  const double spread = kZ * kZ * (1 - chance);
  const auto bound = [&](double hits, double sign) {
    return (hits + spread / 2 + sign * std::sqrt(spread * (hits + spread / 4))) / chance;
  };
  const double slack = (1 - chance) / 2;
  return {found / chance, found == 0 ? 0 : bound(found - slack, -1),
          bound(found + undecided + slack, 1)};
}

// Tests a sample of a tag's ids for being in a set. It has two halves, both chosen by hash:
//
// - The tag's first cells. That is all of a small tag, and is a good sample for a large set.
// - The cells that have set the registers of the set's sketch. Each register was set by a random
//   member, so this finds the tagged among those, however small a part of the graph the set is.
class TagSample {
 public:
  TagSample(Query& query, const Ball& ball, const TagTest& tagged)
      : query_(&query), v_(ball.vertex()), tagged_(&tagged) {
    const SetSketch& sketch = ball.sketch();
    // A sketch that lags may lack a member with a higher value, which would never be found.
    if (sketch.PendingGrowth() == 0) registers_.assign(sketch.ball().begin(), sketch.ball().end());
  }

  Count Run(uint64_t most) {
    TestFirstCells();
    if (first_untested_ != kAfterAllCells) TestRegisters();
    const bool whole = first_untested_ == kAfterAllCells;
    const auto found = static_cast<double>(found_);
    return Count::Within(CountGiven(found, static_cast<double>(undecided_), whole ? 1 : Chance()),
                         found_, whole ? found_ + undecided_ : most);
  }

 private:
  struct Candidate {
    Cell cell;
    Row row;
    Key id{};
    Vertex vertex = kNoVertex;
  };

  const TagStore& tags() const { return query_->view().store().tags(); }
  Cell CellOfRegister(size_t i) const {
    return Cell::Of({static_cast<uint16_t>(i), registers_[i]});
  }

  void TestFirstCells() {
    std::vector<Candidate> candidates;
    uint64_t scanned = 0;
    Cell last;
    for (const auto& [entry, time] : tags().Find(tagged_->name())->ids) {
      const bool full = candidates.size() >= effort_.ids || ++scanned > effort_.scanned_tags();
      if (std::exchange(last, entry.first) != entry.first && full) {
        first_untested_ = entry.first;
        break;
      }
      if (tagged_->times().Contains(time)) candidates.push_back({entry.first, entry.second});
    }
    first_untested_ = Test(candidates).value_or(first_untested_);
  }

  void TestRegisters() {
    const TagStore::Tag* tag = tags().Find(tagged_->name());
    std::vector<Candidate> candidates;
    for (uint64_t scanned = 0; tag != nullptr && tested_registers_ < registers_.size() &&
                               candidates.size() < effort_.ids && scanned < effort_.scanned_tags();
         ++tested_registers_) {
      const Cell cell = CellOfRegister(tested_registers_);
      if (cell < first_untested_) continue;
      for (auto entry = tag->ids.lower_bound({cell, 0});
           entry != tag->ids.end() && entry->first.first == cell; ++entry, ++scanned) {
        if (tagged_->times().Contains(entry->second))
          candidates.push_back({cell, entry->first.second});
      }
    }
    if (const std::optional<Cell> untested = Test(candidates)) tested_registers_ = untested->index;
  }

  // Tests whole cells, in order, for as long as that is affordable. Returns the first that was not.
  std::optional<Cell> Test(std::vector<Candidate>& candidates) {
    FindVertices(candidates);
    std::optional<Cell> untested;
    uint64_t probes = 0;
    for (const Candidate& x : candidates) {
      const uint64_t cost = CostOf(x);
      probes += cost > effort_.probes() ? 0 : cost;
      if (probes <= effort_.probes()) continue;
      untested = x.cell;
      break;
    }
    const auto end = std::ranges::find(candidates, untested, &Candidate::cell);
    for (const Candidate& x : Each(*query_, std::span(candidates.begin(), end), Reads::kNothing)) {
      if (CostOf(x) > effort_.probes()) {
        ++undecided_;
      } else if (IsMember(*query_, v_, x.vertex)) {
        ++found_;
      }
    }
    return untested;
  }

  // Drops the ids that are not in the graph, and the set's own vertex.
  void FindVertices(std::vector<Candidate>& candidates) const {
    const GraphView& view = query_->view();
    Pipeline(
        std::span(candidates), [&](Candidate& x) { tags().PrefetchId(x.row); },
        [&](Candidate& x) {
          x.id = tags().IdAt(x.row);
          view.store().PrefetchSlot(x.id);
        },
        [&](Candidate& x) {
          x.vertex = query_->Find(x.id).value_or(v_);
          view.In(x.vertex).PrefetchSize();
          view.Out(v_).PrefetchFor(x.vertex);
        },
        [&](Candidate& x) { view.In(x.vertex).PrefetchList(); });
    std::erase_if(candidates, [&](const Candidate& x) { return x.vertex == v_; });
  }

  uint64_t CostOf(const Candidate& x) const { return CostOfIsMember(*query_, v_, x.vertex); }

  // The chance that a tagged member is in the sample.
  double Chance() const {
    const auto registers = static_cast<size_t>(query_->graph().options().registers);
    double sum = 0;
    for (size_t i = 0; i < registers; ++i) {
      const int least = first_untested_.value() + (i < first_untested_.index ? 0 : 1);
      sum += ChanceOfAtLeast(i < tested_registers_ ? std::min<int>(least, registers_[i]) : least);
    }
    return sum / static_cast<double>(registers);
  }

  Query* query_;
  Vertex v_;
  const TagTest* tagged_;
  const Effort effort_ = Effort::For(query_->mode());
  std::vector<uint8_t> registers_;
  Cell first_untested_ = kAfterAllCells;
  size_t tested_registers_ = 0;
  uint64_t found_ = 0;
  uint64_t undecided_ = 0;  // Both the id and the set's vertex have too many neighbours to compare.
};

}  // namespace

uint64_t CountTagged(Query& query, const Search& search, Vertex v, const TagTest& tagged) {
  const GraphView& view = query.view();
  uint64_t count = 0;
  for (const Vertex x : Each(query, search.members(), Reads::kTags))
    count += x != v && tagged(view, x) && query.paths().among(view, x) ? 1 : 0;
  return count;
}

Count CountTagged(Query& query, const Ball& ball, const TagTest& tagged) {
  constexpr uint64_t kEntriesPerTest = 8;  // Testing one id takes as long as searching these.
  const TagStore::Tag* tag = query.view().store().tags().Find(tagged.name());
  if (tag == nullptr) return Count::Exactly(0);
  const uint64_t ids = tag->ids.size();
  const uint64_t work = ball.bounds().work;
  const bool may_search = work <= Effort::For(query.mode()).searched_entries();
  const Vertex v = ball.vertex();
  if (!may_search || work > kEntriesPerTest * ids) {
    const Count size = ball.size();
    const bool is_member = query.set() == Neighbourhood::kB1 || query.set() == Neighbourhood::kB2;
    const uint64_t self = is_member ? 1 : 0;
    Count count = TagSample(query, ball, tagged).Run(std::min(ids, size.most - self));
    count.value = std::max(count.lower, std::min(count.value, size.value - self));
    if (count.exact() || !may_search) return count;
  }
  return Count::Exactly(CountTagged(query, Search(query, v, {.listed = true}), v, tagged));
}

}  // namespace twohop
