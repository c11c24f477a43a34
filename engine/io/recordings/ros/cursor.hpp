#pragma once

#include "engine/io/bytes.hpp"

namespace backsight::ros {

/// Takes values off the front of a record or a message. Past its end, it throws an `InputError` that names no
/// file.
class Cursor {
 public:
  explicit Cursor(std::string_view bytes) : bytes_(bytes) {}

  /// ROS 2's form: four bytes say the byte order, and numbers lie at multiples of their size after those.
  static Cursor in_cdr(std::string_view bytes) {
    Cursor cursor(bytes);
    cursor.is_big_endian_ = (cursor.take(kCdrHeadBytes)[1] & 1) == 0;
    cursor.is_cdr_ = true;
    return cursor;
  }

  bool is_cdr() const { return is_cdr_; }
  size_t place() const { return place_; }
  size_t left() const { return bytes_.size() - place_; }

  std::string_view take(uint64_t count) {
    if (count > left()) throw InputError("a record ends early");
    place_ += count;
    return bytes_.substr(place_ - count, count);
  }

  template <class Value>
  Value number() {
    if (is_cdr_) take((sizeof(Value) - (place_ - kCdrHeadBytes) % sizeof(Value)) % sizeof(Value));
    take(sizeof(Value));
    return ordered<Value>(&bytes_[place_ - sizeof(Value)], is_big_endian_);
  }

  /// The number of items that follow, each of `least_bytes` or more.
  size_t count(size_t least_bytes) {
    const size_t items = number<uint32_t>();
    if (items * least_bytes > left()) throw InputError("a list is longer than its record");
    return items;
  }

  std::string_view counted_bytes() { return take(count(1)); }

  std::string text() {
    const std::string_view bytes = counted_bytes();
    return std::string(bytes.substr(0, bytes.find('\0')));
  }

  template <class Value>
  static Value ordered(const char* bytes, bool is_big_endian) {
    auto copy = load<std::array<char, sizeof(Value)>>(bytes);
    if (is_big_endian) std::ranges::reverse(copy);
    return std::bit_cast<Value>(copy);
  }

 private:
  static constexpr size_t kCdrHeadBytes = 4;

  std::string_view bytes_;
  size_t place_ = 0;
  bool is_cdr_ = false;
  bool is_big_endian_ = false;
};

}  // namespace backsight::ros
