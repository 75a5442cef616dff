#include "core/store/dictionary.h"

#include <algorithm>
#include <bit>
#include <charconv>
#include <random>
#include <utility>

#include <xxhash.h>

namespace twohop {
namespace {

constexpr int kLengthBits = 11;
static_assert(kMaxIdBytes < 1 << kLengthBits);

constexpr size_t kFewestSlots = 8;

uint64_t RandomSalt() {
  std::random_device device;
  return std::uniform_int_distribution<uint64_t>()(device);
}

}  // namespace

uint64_t Dictionary::NameOf(std::span<char> text) {
  return Key::kTextBit | std::bit_cast<uint64_t>(text.data()) << kLengthBits | text.size();
}

std::span<char> Dictionary::BytesAt(uint64_t name) {
  return {std::bit_cast<char*>((name & ~Key::kTextBit) >> kLengthBits), name % (1 << kLengthBits)};
}

Dictionary::Dictionary(BlockPool& pool) : pool_(&pool), salt_(RandomSalt()) {
  for (Table& table : tables_) Resize(table, kFewestSlots);
}

Row Dictionary::AddUnindexed(const Key& key) {
  const Row row = TakeRow();
  names_[row] = key.word;
  if (!key.text.empty()) {
    const std::span<char> text = pool_->Allocate<char>(key.text.size());
    std::ranges::copy(key.text, text.begin());
    names_[row] = NameOf(text);
  }
  return row;
}

void Dictionary::Index(Row row, const Key& key) {
  const Slot slot{CheckOf(key), row};
  Table& table = tables_[Hash(slot.check) % kTables];
  if (++table.used == table.NearlyFull()) pool_->NoteNearlyFull(table.slots.size_bytes());
  if (table.used * 4 > table.slots.size() * 3) Resize(table, 2 * table.slots.size());
  Place(table, slot);
}

void Dictionary::Unindex(Row row) {
  auto [table, i] = SlotOf(row);
  if (table.slots[i].row != row) return;
  // The rest of the run may have been placed across this slot, so each is placed again.
  table.slots[i] = {};
  for (i = table.Next(i); table.slots[i].row != kNoVertex; i = table.Next(i)) {
    Place(table, std::exchange(table.slots[i], {}));
  }
  if (table.used-- == table.NearlyFull()) pool_->NoteNotNearlyFull(table.slots.size_bytes());
}

void Dictionary::Erase(Row row) {
  Unindex(row);
  if (const uint64_t name = names_[row]; name >= Key::kTextBit) {
    std::ranges::fill(BytesAt(name), 0);
    pool_->Free(BytesAt(name));
  }
  FreeRow(row);
}

Row Dictionary::MoveDown(Row row) {
  const auto [table, i] = SlotOf(row);
  const Row to = TakeRow();
  if (table.slots[i].row == row) table.slots[i].row = to;
  names_[to] = names_[row];
  FreeRow(row);
  return to;
}

void Dictionary::Truncate(size_t rows) {
  erased_ -= names_.size() - rows;
  names_.Truncate(rows);
  if (erased_ == 0) free_rows_.Clear();
}

void Dictionary::RelocateId(Row row) {
  uint64_t& name = names_[row];
  if (name > kErased) name = NameOf(pool_->Relocate(BytesAt(name)));
}

void Dictionary::RelocateTables() {
  for (Table& table : tables_) table.slots = pool_->Relocate(table.slots);
}

bool Dictionary::ShrinkATable() {
  for (Table& table : tables_) {
    const size_t enough = std::max(kFewestSlots, std::bit_ceil(2 * table.used));
    if (enough >= table.slots.size()) continue;
    Resize(table, enough);
    return true;
  }
  return false;
}

std::string Dictionary::Id(Row row) const {
  const uint64_t name = names_[row];
  return name < Key::kTextBit ? std::to_string(name) : std::string(TextAt(name));
}

Key Dictionary::KeyOf(Row row) const {
  const uint64_t name = names_[row];
  return name < Key::kTextBit ? Key{name} : Key::Of(TextAt(name));
}

uint64_t Dictionary::IdPrefix(Row row) const {
  std::array<char, 20> bytes{};
  if (const uint64_t name = names_[row]; name < Key::kTextBit) {
    std::to_chars(bytes.begin(), bytes.end(), name);
  } else {
    TextAt(name).copy(bytes.data(), sizeof(uint64_t));
  }
  uint64_t start = 0;
  for (const char byte : std::span(bytes).first<8>())
    start = start << 8 | static_cast<uint8_t>(byte);
  return start;
}

// A text's Key::word has no salt, so the text itself is hashed again.
uint32_t Dictionary::HashedCheckOf(Key key) const {
  const uint64_t hash = key.text.empty()
                            ? XXH3_64bits_withSeed(&key.word, sizeof(key.word), salt_)
                            : XXH3_64bits_withSeed(key.text.data(), key.text.size(), salt_);
  return kHashedBit | static_cast<uint32_t>(hash << 1);
}

bool Dictionary::Matches(Row row, Key key) const {
  const uint64_t name = names_[row];
  return name < Key::kTextBit ? name == key.word : TextAt(name) == key.text;
}

std::pair<Dictionary::Table&, size_t> Dictionary::SlotOf(Row row) {
  const uint64_t name = names_[row];
  const uint32_t hash = Hash(CheckOf({name, name < Key::kTextBit ? "" : TextAt(name)}));
  Table& table = tables_[hash % kTables];
  size_t i = table.Home(hash);
  while (table.slots[i].row != row && table.slots[i].row != kNoVertex) i = table.Next(i);
  return {table, i};
}

Row Dictionary::TakeRow() {
  if (erased_ == 0) {
    names_.Append();
    return static_cast<Row>(names_.size() - 1);
  }
  const Row row = free_rows_.TakeLowest();
  if (--erased_ == 0) free_rows_.Clear();
  return row;
}

void Dictionary::FreeRow(Row row) {
  names_[row] = kErased;
  ++erased_;
  free_rows_.Add(row);
}

void Dictionary::Place(Table& table, Slot slot) const {
  size_t i = table.Home(Hash(slot.check));
  while (table.slots[i].row != kNoVertex) i = table.Next(i);
  table.slots[i] = slot;
}

// The new table is at most half full.
void Dictionary::Resize(Table& table, size_t slots) {
  const std::span<Slot> old = table.slots;
  if (table.used >= table.NearlyFull()) pool_->NoteNotNearlyFull(old.size_bytes());
  table.slots = pool_->Allocate<Slot>(slots);
  std::ranges::fill(table.slots, Slot{});
  size_t count = 0;
  for (const Slot slot : old) {
    old[count] = slot;
    count += slot.row != kNoVertex ? 1 : 0;
  }
  for (const Slot slot : old.first(count)) Place(table, slot);
  if (!old.empty()) pool_->Free(old);
}

}  // namespace twohop
