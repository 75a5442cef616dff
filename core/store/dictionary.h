#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "core/memory/block_pool.h"
#include "core/memory/column.h"
#include "core/memory/prefetch.h"
#include "core/store/free_rows.h"
#include "core/store/key.h"
#include "core/store/vertex.h"

namespace twohop {

// Maps one shard's ids to rows. A new id gets the lowest row that is free.
//
// Looking up a small number touches one cache line, which can be prefetched. The index is split
// into many hash tables, so that growing one of them is a short pause even among millions of ids.
// Every id is hashed with a random salt, so nobody can choose ids that crowd a table.
class Dictionary {
 public:
  // `pool` outlives the dictionary.
  explicit Dictionary(BlockPool& pool);

  // Where to look for a key. It stays valid as the dictionary grows.
  struct Lookup {
    uint32_t check;  // See Slot.
    uint32_t hash;
    Row likely = kNoVertex;  // See Guess.
  };

  Lookup LookupOf(const Key& key) const {
    const uint32_t check = CheckOf(key);
    return {check, Hash(check)};
  }

  // Each of these three fetches what the next step reads, up to Find. A small number needs only the
  // first. Guess notes the first row whose check matches.
  void PrefetchSlot(Lookup lookup) const {
    const Table& table = TableOf(lookup.hash);
    Prefetch(&table.slots[table.Home(lookup.hash)]);
  }
  void Guess(Lookup& lookup) const {
    if (lookup.check < kHashedBit) return;
    lookup.likely = Probe(lookup, [](Row /*any*/) { return true; });
    if (lookup.likely != kNoVertex) PrefetchName(lookup.likely);
  }
  void PrefetchText(Lookup lookup) const {
    if (lookup.likely != kNoVertex && names_[lookup.likely] >= Key::kTextBit)
      Prefetch(BytesAt(names_[lookup.likely]).data());
  }
  void PrefetchSlot(const Key& key) const { PrefetchSlot(LookupOf(key)); }

  std::optional<Row> Find(const Key& key) const {
    const Row row = Find(LookupOf(key), key);
    return row == kNoVertex ? std::nullopt : std::optional(row);
  }
  // Returns kNoVertex for a key that is not there.
  Row Find(Lookup lookup, const Key& key) const {
    if (lookup.likely != kNoVertex && Matches(lookup.likely, key)) return lookup.likely;
    return Probe(lookup, [&](Row row) { return lookup.check < kHashedBit || Matches(row, key); });
  }

  // Adds a key that is not there yet.
  Row Add(const Key& key) {
    const Row row = AddUnindexed(key);
    Index(row, key);
    return row;
  }
  // The two halves of that. Find does not see a key until it is indexed.
  Row AddUnindexed(const Key& key);
  void Index(Row row, const Key& key);
  // These two fetch what Erase will read, one after the other. The second does so only for a
  // number.
  void PrefetchName(Row row) const { Prefetch(&names_[row]); }
  void PrefetchSlotOf(Row row) const {
    if (names_[row] < Key::kTextBit) PrefetchSlot(Key{names_[row]});
  }
  // Frees the row, and overwrites the id's text in memory.
  void Erase(Row row);
  bool IsErased(Row row) const { return erased_ > 0 && names_[row] == kErased; }

  // These five are for compaction. The first moves an id to the lowest free row, which it returns.
  Row MoveDown(Row row);
  // Drops the erased rows from `rows` on, which must be all of those rows.
  void Truncate(size_t rows);
  // Shrinks one of the tables that are too large for their ids. Returns false if none is.
  bool ShrinkATable();
  // These two move what BlockPool::Relocate asks for.
  void RelocateId(Row row);
  void RelocateTables();

  std::string Id(Row row) const;
  bool IdStartsWith(Row row, std::string_view prefix) const {
    const uint64_t name = names_[row];
    return name < Key::kTextBit ? Id(row).starts_with(prefix) : TextAt(name).starts_with(prefix);
  }
  // The result points into the dictionary.
  Key KeyOf(Row row) const;
  // The id as a number, or at least Key::kTextBit for a text.
  uint64_t NumberOf(Row row) const { return names_[row]; }
  // The id's first eight bytes, as a number that sorts as they do.
  uint64_t IdPrefix(Row row) const;
  size_t size() const { return names_.size() - erased_; }
  // This leaves out the memory that comes from the pool.
  size_t MemoryBytes() const { return names_.MemoryBytes() + free_rows_.MemoryBytes(); }

 private:
  static constexpr uint32_t kHashedBit = uint32_t{1} << 31;
  static constexpr size_t kTables = 64;
  static constexpr uint64_t kErased = Key::kTextBit;  // A text of no length.

  struct Slot {
    // A number below 2^31 itself; else kHashedBit and a salted hash, which is even.
    uint32_t check = UINT32_MAX;
    Row row = kNoVertex;
  };

  struct Table {
    size_t Home(uint32_t hash) const { return hash * slots.size() >> 32; }
    size_t Next(size_t i) const { return (i + 1) & (slots.size() - 1); }
    // From this many ids on, it is reported to the pool as nearly full.
    size_t NearlyFull() const { return slots.size() * 11 / 16 + 1; }

    std::span<Slot> slots;
    size_t used = 0;
  };

  uint32_t CheckOf(const Key& key) const {
    return key.word < kHashedBit ? static_cast<uint32_t>(key.word) : HashedCheckOf(key);
  }
  [[gnu::noinline]] uint32_t HashedCheckOf(Key key) const;
  uint32_t Hash(uint32_t check) const { return static_cast<uint32_t>(Mix(check ^ salt_) >> 32); }
  const Table& TableOf(uint32_t hash) const { return tables_[hash % kTables]; }

  // Returns the first row with the lookup's check for which accepts(row), or kNoVertex.
  Row Probe(Lookup lookup, auto accepts) const {
    const Table& table = TableOf(lookup.hash);
    for (size_t i = table.Home(lookup.hash);; i = table.Next(i)) {
      const Slot slot = table.slots[i];
      if (slot.row == kNoVertex || (slot.check == lookup.check && accepts(slot.row)))
        return slot.row;
    }
  }

  static uint64_t NameOf(std::span<char> text);
  static std::span<char> BytesAt(uint64_t name);
  static std::string_view TextAt(uint64_t name) {
    return {BytesAt(name).data(), BytesAt(name).size()};
  }

  bool Matches(Row row, Key key) const;
  // An empty slot if the row is not indexed.
  std::pair<Table&, size_t> SlotOf(Row row);
  void Unindex(Row row);
  Row TakeRow();
  void FreeRow(Row row);
  void Place(Table& table, Slot slot) const;
  void Resize(Table& table, size_t slots);

  BlockPool* pool_;
  uint64_t salt_;
  std::array<Table, kTables> tables_;
  // By row: the number, or Key::kTextBit and the text's address and length.
  Column<uint64_t> names_;
  FreeRows free_rows_;  // It may still list rows that Truncate has dropped.
  size_t erased_ = 0;
};

}  // namespace twohop
