#include "server/kafka/merger.h"

#include <random>
#include <span>

#include <gtest/gtest.h>

namespace twohop {
namespace {

// Each topic partition's messages: 'i' for an insertion, 'd' for a deletion, or the offset that a
// barrier names.
using Script = std::vector<std::vector<int>>;

Script RandomScript(std::mt19937_64& random) {
  Script script(1 + random() % 4);
  for (int step = 0; step < 60; ++step) {
    const size_t partition = random() % script.size();
    const bool special = random() % 3 == 0 && !script[0].empty();
    script[partition].push_back('i');
    if (special)
      script[partition].back() =
          partition == 0 ? 'd' : static_cast<int>(random() % script[0].size());
  }
  for (std::vector<int>& other : std::span(script).subspan(1))
    other.push_back(static_cast<int>(script[0].size()) - 1);
  return script;
}

// For each topic partition's messages, how many deletions were applied before them.
Script MergeAsTheyArrive(const Script& script, std::mt19937_64& random) {
  Merger merger(script.size(), 0);
  Script epochs(script.size());
  int deletions = 0;
  for (int step = 0; step < 20'000; ++step) {
    const auto partition = static_cast<int>(random() % script.size());
    const size_t offset = epochs[partition].size();
    if (!merger.front(partition) && offset < script[partition].size() &&
        random() % (1 + 4 * partition) == 0) {
      const int kind = script[partition][offset];
      TopicMessage& message = merger.front(partition).emplace(
          TopicMessage{.offset = static_cast<int64_t>(offset), .content = Barrier{kind}});
      if (kind >= 'd')
        message.content =
            SingleChange{kind == 'd' ? SingleChange::Kind::kDelete : SingleChange::Kind::kInsert};
    }
    if (const std::optional<TopicMessage> taken = merger.Take(partition)) {
      epochs[partition].push_back(std::holds_alternative<Barrier>(taken->content) ? -1 : deletions);
      deletions += taken->Deletes() ? 1 : 0;
    }
  }
  return epochs;
}

TEST(Merger, PutsEachInsertionAfterJustTheDeletionsThatItsBarriersNameHoweverTheyArrive) {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 40; ++trial) {
    const Script script = RandomScript(random);
    Script expected(script.size());
    for (size_t partition = 0; partition < script.size(); ++partition) {
      int passed = 0;  // Messages of partition 0.
      for (const int kind : script[partition]) {
        expected[partition].push_back(
            kind < 'd'
                ? -1
                : static_cast<int>(std::count(script[0].begin(), script[0].begin() + passed, 'd')));
        if (partition == 0 || kind < 'd')
          passed = partition == 0 ? passed + 1 : std::max(passed, kind + 1);
      }
    }
    EXPECT_EQ(MergeAsTheyArrive(script, random), expected);
  }
}

}  // namespace
}  // namespace twohop
