// Fixed-width little-endian fields, the encoding of stored records and of what partitions exchange.

#pragma once

#include <bit>
#include <cstring>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>

namespace twohop {

static_assert(std::endian::native == std::endian::little);

template <typename T>
void PutAll(std::span<const T> values, std::string& out) {
  static_assert(std::is_integral_v<T>);
  if (!values.empty())
    out.append(reinterpret_cast<const char*>(values.data()), values.size_bytes());
}

template <typename T>
void Put(T value, std::string& out) {
  PutAll<T>({&value, 1}, out);
}

// Reads fields in order. Once the bytes run out, every field is 0 or empty, and ok() is false.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : rest_(bytes) {}

  std::string_view Take(size_t count) {
    ok_ = ok_ && count <= rest_.size();
    if (!ok_) rest_ = {};
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(taken.size());
    return taken;
  }

  template <typename T>
  T Get() {
    T value{};
    const std::string_view bytes = Take(sizeof(T));
    if (!bytes.empty()) std::memcpy(&value, bytes.data(), sizeof(T));
    return value;
  }

  // The bytes that come next must be aligned for T.
  template <typename T>
  std::span<const T> GetAll(size_t count) {
    const std::string_view bytes = Take(count * sizeof(T));
    return {reinterpret_cast<const T*>(bytes.data()), bytes.size() / sizeof(T)};
  }

  bool ok() const { return ok_; }
  std::string_view rest() const { return rest_; }

 private:
  std::string_view rest_;
  bool ok_ = true;
};

}  // namespace twohop
