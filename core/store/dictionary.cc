#include "core/store/dictionary.h"

#include <algorithm>
#include <charconv>
#include <random>
#include <utility>

namespace twohop {
namespace {

constexpr int kFieldBits = 16;  // Of a text's length, and of its offset.
constexpr size_t kTextBlockBytes = size_t{1} << kFieldBits;

uint64_t RandomSalt() {
  std::random_device device;
  return std::uniform_int_distribution<uint64_t>()(device);
}

}  // namespace

Dictionary::Dictionary(BlockPool& pool) : pool_(&pool), salt_(RandomSalt()) {
  for (Table& table : tables_) Resize(table, 8);
}

Row Dictionary::Add(const Key& key) {
  Slot slot{CheckOf(key.word), static_cast<Row>(names_.size())};
  if (free_rows_.empty()) {
    names_.Append();
  } else {
    slot.row = free_rows_.back();
    free_rows_.pop_back();
  }
  names_[slot.row] = key.text.empty() ? key.word : StoreText(key.text);
  Table& table = tables_[Hash(slot.check) >> (64 - kTableBits)];
  if (++table.used * 4 > table.slots.size() * 3) Resize(table, 2 * table.slots.size());
  Place(table, slot);
  return slot.row;
}

void Dictionary::Erase(Row row) {
  const uint64_t name = std::exchange(names_[row], kErased);
  const uint64_t hash = Hash(CheckOf(name < Key::kTextBit ? name : Key::Of(TextAt(name)).word));
  Table& table = tables_[hash >> (64 - kTableBits)];
  size_t i = table.Home(hash);
  while (table.slots[i].row != row) i = table.Next(i);
  Unplace(table, i);
  --table.used;
  free_rows_.push_back(row);
  if (name < Key::kTextBit) return;
  const std::span<char> text = BytesAt(name);
  std::ranges::fill(text, 0);
  free_texts_.resize(std::max(free_texts_.size(), text.size() + 1));
  free_texts_[text.size()].push_back(name);
}

std::string Dictionary::Id(Row row) const {
  const uint64_t name = names_[row];
  return name < Key::kTextBit ? std::to_string(name) : std::string(TextAt(name));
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

bool Dictionary::Matches(Row row, const Key& key) const {
  const uint64_t name = names_[row];
  return name < Key::kTextBit ? name == key.word : TextAt(name) == key.text;
}

void Dictionary::Place(Table& table, Slot slot) const {
  size_t i = table.Home(Hash(slot.check));
  while (table.slots[i].row != kNoVertex) i = table.Next(i);
  table.slots[i] = slot;
}

// The rest of the run may have been placed across this slot, so each is placed again.
void Dictionary::Unplace(Table& table, size_t i) const {
  table.slots[i] = {};
  for (i = table.Next(i); table.slots[i].row != kNoVertex; i = table.Next(i)) {
    Place(table, std::exchange(table.slots[i], {}));
  }
}

void Dictionary::Resize(Table& table, size_t slots) {
  const std::span<Slot> old = table.slots;
  table.slots = pool_->Allocate<Slot>(slots);
  std::ranges::fill(table.slots, Slot{});
  for (const Slot slot : old) {
    if (slot.row != kNoVertex) Place(table, slot);
  }
  if (!old.empty()) pool_->Free(old);
}

uint64_t Dictionary::StoreText(std::string_view text) {
  if (text.size() < free_texts_.size() && !free_texts_[text.size()].empty()) {
    const uint64_t name = free_texts_[text.size()].back();
    free_texts_[text.size()].pop_back();
    std::ranges::copy(text, BytesAt(name).begin());
    return name;
  }
  if (text_blocks_.empty() || text_used_ + text.size() > kTextBlockBytes) {
    text_blocks_.push_back(pool_->Allocate<char>(kTextBlockBytes));
    text_used_ = 0;
  }
  const uint64_t place = (text_blocks_.size() - 1) * kTextBlockBytes + text_used_;
  std::ranges::copy(text, &text_blocks_.back()[text_used_]);
  text_used_ += text.size();
  return Key::kTextBit | place << kFieldBits | text.size();
}

std::span<char> Dictionary::BytesAt(uint64_t name) const {
  const uint64_t place = (name & ~Key::kTextBit) >> kFieldBits;
  return {&text_blocks_[place / kTextBlockBytes][place % kTextBlockBytes],
          name % (size_t{1} << kFieldBits)};
}

}  // namespace twohop
