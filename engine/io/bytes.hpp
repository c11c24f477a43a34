#pragma once

#include <bit>
#include <cstring>
#include <string>

#include "engine/io/point_stream.hpp"

namespace backsight {

static_assert(std::endian::native == std::endian::little, "the binary formats are read as they lie");

template <class Value>
Value load(const char* bytes) {
  Value value;
  std::memcpy(&value, bytes, sizeof(value));
  return value;
}

template <class Value>
void store(char* bytes, Value value) {
  std::memcpy(bytes, &value, sizeof(value));
}

template <class Value>
void append(std::string& bytes, Value value) {
  bytes.append(reinterpret_cast<const char*>(&value), sizeof(value));
}

/// The nearest value that the type holds.
template <class Scalar>
Scalar narrowed(double value) {
  if constexpr (std::is_integral_v<Scalar>) {
    using Limits = std::numeric_limits<Scalar>;
    if (std::isnan(value)) return 0;
    if (value >= static_cast<double>(Limits::max())) return Limits::max();
    if (value <= static_cast<double>(Limits::min())) return Limits::min();
    return static_cast<Scalar>(std::abs(value) < 0x1p52 ? value + std::copysign(0.5, value) : value);
  } else {
    return static_cast<Scalar>(value);
  }
}

/// Puts a column into records that lie `stride` bytes apart.
inline void store_column(std::span<const double> values, ScalarType type, char* first, size_t stride) {
  with_scalar_type(type, [&](auto zero) {
    for (size_t i = 0; i < values.size(); ++i) store(first + i * stride, narrowed<decltype(zero)>(values[i]));
  });
}

/// Puts the exact bits of a field over its rounded values in such records, if the block has them.
inline void store_wide_integers(const PointBlock& block, size_t field, char* first, size_t stride) {
  const auto bits = block.wide_integers.find(field);
  if (bits == block.wide_integers.end()) return;
  for (size_t i = 0; i < bits->second.size(); ++i) store(first + i * stride, bits->second[i]);
}

/// The bits of 64-bit integers that lie at `place` in each record.
inline void load_wide_integers(std::string_view records, size_t record_size, size_t place,
                               std::vector<uint64_t>& bits) {
  bits.resize(records.size() / record_size);
  for (size_t i = 0; i < bits.size(); ++i) bits[i] = load<uint64_t>(&records[i * record_size + place]);
}

inline bool is_integer(ScalarType type) {
  return type != ScalarType::kFloat && type != ScalarType::kDouble;
}

}  // namespace backsight
