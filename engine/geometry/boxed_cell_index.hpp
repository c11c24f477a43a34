#pragma once

#include "engine/geometry/cell_box.hpp"
#include "engine/geometry/cell_index.hpp"

namespace backsight {

/// A `CellIndex` that reads the cells of a cloud's core straight from a table, and hashes only the strays.
class BoxedCellIndex {
 public:
  /// For the cells of `points` and those next to them. The table has at most `most_cells`.
  BoxedCellIndex(PointSpan points, float cells_per_unit, size_t most_cells);

  uint32_t size() const { return static_cast<uint32_t>(cells_.size() - 1); }
  const Cell& cell(uint32_t number) const { return cells_[number]; }
  const CellBox& box() const { return box_; }
  /// The number of each cell of the box, and then a zero.
  const uint32_t* table() const { return table_.data(); }

  uint32_t find(const Cell& cell) const {
    const size_t place = box_.place_of(cell.x, cell.y, cell.z);
    return box_.is_whole || place + 1 < table_.size() ? table_[place] : stray_numbers_[strays_.find(cell)];
  }

  uint32_t add(const Cell& cell) {
    const size_t place = box_.place_of(cell.x, cell.y, cell.z);
    uint32_t& number = place + 1 < table_.size() ? table_[place] : stray_number(cell);
    if (number == 0) {
      cells_.push_back(cell);
      number = size();
    }
    return number;
  }

 private:
  uint32_t& stray_number(const Cell& cell);

  CellBox box_;
  std::vector<uint32_t> table_;
  std::vector<Cell> cells_{1};
  CellIndex strays_;
  std::vector<uint32_t> stray_numbers_ = {0};
};

}  // namespace backsight
