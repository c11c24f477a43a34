#pragma once

#include <bit>

#include "engine/geometry/cell.hpp"

namespace backsight {

/// Numbers cells from one, in the order they are added; zero means absent. The table is kept nearly empty, so
/// that a look-up seldom probes twice, and hit and miss take the same branches. Half of our look-ups miss,
/// at random, which costs a general hash map more in mispredictions than in work.
class CellIndex {
 public:
  explicit CellIndex(size_t expected = 0) : table_(std::bit_ceil(kSpread * (expected + 2))), cells_(1) {
    cells_.reserve(expected + 1);
  }

  /// The highest number given.
  uint32_t size() const { return static_cast<uint32_t>(cells_.size() - 1); }
  const Cell& cell(uint32_t number) const { return cells_[number]; }

  uint32_t find(const Cell& cell) const { return table_[place_of(cell)]; }

  uint32_t add(const Cell& cell) {
    uint32_t& entry = table_[place_of(cell)];
    if (entry != 0) return entry;
    cells_.push_back(cell);
    entry = size();
    if (kSpread * cells_.size() > table_.size()) grow();
    return size();
  }

 private:
  static constexpr size_t kSpread = 6;

  size_t place_of(const Cell& cell) const {
    const size_t mask = table_.size() - 1;
    for (size_t place = CellHash()(cell) & mask;; place = (place + 1) & mask) {
      const uint32_t entry = table_[place];
      const Cell& there = cells_[entry];
      const auto difference =
          static_cast<uint32_t>((there.x ^ cell.x) | (there.y ^ cell.y) | (there.z ^ cell.z));
      // One test for "empty or equal".
      if (uint64_t{difference} * entry == 0) return place;
    }
  }

  void grow() {
    table_.assign(2 * table_.size(), 0);
    for (uint32_t number = 1; number <= size(); ++number) table_[place_of(cells_[number])] = number;
  }

  std::vector<uint32_t> table_;
  std::vector<Cell> cells_;
};

}  // namespace backsight
