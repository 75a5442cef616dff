#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "client/reader/edges/edge_output.h"

namespace twohop {

struct RecordField {
  // A number is text, as it is written, unless a sheet may have rounded it.
  enum Kind : uint8_t { kText, kNull, kRounded, kBoolean, kNested };

  // Keys are short, and mostly differ at once, so this is quicker than a call of memcmp.
  bool Has(std::string_view other) const {
    return std::ranges::equal(key, other, [](char a, char b) { return a == b; });
  }

  std::string key;    // Of no meaning in an array.
  std::string value;  // Empty for null, and "{}" for anything nested.
  Kind kind = kText;
};

// The members of one JSON object or array, the cells of a row in a sheet, or the attributes of one
// edge in a graph document. A record that is used again keeps its memory.
class Record {
 public:
  // Further fields are dropped, which bounds a record's memory.
  static constexpr size_t kMaxFields = 1024;

  void Start(uint64_t first_line, bool array = false) {
    line = first_line;
    is_array = array;
    size_ = 0;
  }
  void Add(std::string_view key, std::string_view value,
           RecordField::Kind kind = RecordField::kText) {
    if (size_ == kMaxFields) return;
    if (size_ == fields_.size()) fields_.emplace_back();
    RecordField& field = fields_[size_++];
    // One byte too many is enough to refuse an id.
    if (!field.Has(key)) field.key = key.substr(0, kMaxFileIdBytes + 1);
    field.value = value.substr(0, kMaxFileIdBytes + 1);
    field.kind = kind;
  }
  // The same, in place of any field of that key.
  void Set(std::string_view key, std::string_view value) {
    const RecordField* old = Find(key);
    if (old != nullptr) fields_[old - fields_.data()].value = value.substr(0, kMaxFileIdBytes + 1);
    if (old == nullptr) Add(key, value);
  }

  std::span<const RecordField> fields() const { return {fields_.data(), size_}; }
  // Null if there is no such key.
  const RecordField* Find(std::string_view key) const {
    const auto found =
        std::ranges::find_if(fields(), [key](auto& field) { return field.Has(key); });
    return found == fields().end() ? nullptr : &*found;
  }

  uint64_t line = 0;
  bool is_array = false;
  Direction direction = Direction::kUnstated;

 private:
  std::vector<RecordField> fields_;
  size_t size_ = 0;
};

}  // namespace twohop
