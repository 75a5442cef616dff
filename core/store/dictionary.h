#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/memory/block_pool.h"
#include "core/memory/column.h"
#include "core/memory/prefetch.h"
#include "core/store/key.h"
#include "core/store/vertex.h"

namespace twohop {

// Maps one shard's ids to rows, in order of arrival. The row of an erased id goes to a later one.
//
// Looking up a small number touches one cache line, which can be prefetched. The index is split
// into many hash tables, so that growing one of them is a short pause even among millions of ids.
class Dictionary {
 public:
  // `pool` outlives the dictionary.
  explicit Dictionary(BlockPool& pool);

  void PrefetchSlot(uint64_t word) const {
    const uint64_t hash = Hash(CheckOf(word));
    const Table& table = TableOf(hash);
    Prefetch(&table.slots[table.Home(hash)]);
  }

  std::optional<Row> Find(const Key& key) const {
    const uint32_t check = CheckOf(key.word);
    const uint64_t hash = Hash(check);
    const Table& table = TableOf(hash);
    for (size_t i = table.Home(hash);; i = table.Next(i)) {
      const Slot slot = table.slots[i];
      if (slot.row == kNoVertex) return std::nullopt;
      if (slot.check == check && (check < kHashedBit || Matches(slot.row, key))) return slot.row;
    }
  }

  // Adds a key that is not there yet.
  Row Add(const Key& key);
  // Frees the row, and overwrites the id's text in memory.
  void Erase(Row row);
  bool IsErased(Row row) const { return !free_rows_.empty() && names_[row] == kErased; }

  std::string Id(Row row) const;
  // The id's first eight bytes, as a number that sorts as they do.
  uint64_t IdPrefix(Row row) const;
  void PrefetchId(Row row) const { Prefetch(&names_[row]); }
  size_t size() const { return names_.size() - free_rows_.size(); }
  // This leaves out the memory that comes from the pool.
  size_t MemoryBytes() const { return names_.MemoryBytes(); }

 private:
  static constexpr uint32_t kHashedBit = uint32_t{1} << 31;
  static constexpr int kTableBits = 6;
  static constexpr uint64_t kErased = Key::kTextBit;  // A text of no length.

  struct Slot {
    uint32_t check = 0;  // A number below 2^31 itself; else kHashedBit and a hash.
    Row row = kNoVertex;
  };

  struct Table {
    size_t Home(uint64_t hash) const { return Reduce(hash << kTableBits, slots.size()); }
    size_t Next(size_t i) const { return (i + 1) & (slots.size() - 1); }

    std::span<Slot> slots;
    size_t used = 0;
  };

  static uint32_t CheckOf(uint64_t word) {
    // Mix(word) would not do: its high bits chose the shard, so they are alike in all of this one.
    return word < kHashedBit ? static_cast<uint32_t>(word)
                             : kHashedBit | static_cast<uint32_t>(Mix(~word) >> 32);
  }
  uint64_t Hash(uint32_t check) const { return Mix(check ^ salt_); }
  const Table& TableOf(uint64_t hash) const { return tables_[hash >> (64 - kTableBits)]; }

  bool Matches(Row row, const Key& key) const;
  void Place(Table& table, Slot slot) const;
  void Unplace(Table& table, size_t i) const;
  void Resize(Table& table, size_t slots);
  uint64_t StoreText(std::string_view text);
  std::span<char> BytesAt(uint64_t name) const;
  std::string_view TextAt(uint64_t name) const {
    const std::span<char> bytes = BytesAt(name);
    return {bytes.data(), bytes.size()};
  }

  BlockPool* pool_;
  uint64_t salt_;  // Random, so that nobody can choose ids that crowd one stretch of a table.
  std::array<Table, size_t{1} << kTableBits> tables_;
  // By row: the number, or Key::kTextBit and the text's block, offset and length.
  Column<uint64_t> names_;
  std::vector<std::span<char>> text_blocks_;
  size_t text_used_ = 0;  // Of the last block.
  std::vector<Row> free_rows_;
  std::vector<std::vector<uint64_t>> free_texts_;  // The names of erased texts, by length.
};

}  // namespace twohop
