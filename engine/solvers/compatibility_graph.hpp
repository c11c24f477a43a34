#pragma once

#include <bit>
#include <span>

#include "engine/geometry/point_batch.hpp"

namespace backsight {

/// Joins two matches if a rigid motion could satisfy both: their ends are equally far apart in both clouds.
/// A row of bits for each match.
class CompatibilityGraph {
 public:
  /// Match i pairs point i of `source` with point i of `target`. Lengths may differ by `tolerance`. Matches
  /// nearer each other than `shortest`, in either cloud, say nothing about a rotation and are not joined.
  CompatibilityGraph(const PointBatch& source, const PointBatch& target, float tolerance, float shortest);

  size_t size() const { return size_; }
  std::span<const uint64_t> row(size_t vertex) const {
    return std::span(bits_).subspan(vertex * words_, words_);
  }
  bool joined(size_t a, size_t b) const { return (row(a)[b / 64] >> (b % 64) & 1U) != 0; }

 private:
  size_t size_;
  size_t words_;
  std::vector<uint64_t> bits_;
};

/// The number of bits set in both.
uint32_t common_bits(std::span<const uint64_t> first, std::span<const uint64_t> second);

template <class Visit>
void for_each_bit(std::span<const uint64_t> bits, const Visit& visit) {
  for (size_t word = 0; word < bits.size(); ++word) {
    for (uint64_t rest = bits[word]; rest != 0; rest &= rest - 1)
      visit(static_cast<uint32_t>(64 * word + std::countr_zero(rest)));
  }
}

}  // namespace backsight
