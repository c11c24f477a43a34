#pragma once

#include <string>
#include <vector>

#include "engine/io/atomic_file.hpp"

namespace backsight {

/// Writes records of one size into the cells of a grid, in whatever order they come, at the end of a file.
class GridWriter {
 public:
  /// `blank` fills the cells that get no record.
  GridWriter(AtomicFile& file, std::string blank, uint64_t cells)
      : file_(file), start_(file.size()), blank_(std::move(blank)), cells_(cells) {}

  void put(uint64_t cell, std::string_view record);
  void finish();

 private:
  void flush();
  void append_blanks_up_to(uint64_t cell);
  void append_cell(std::string_view record);

  AtomicFile& file_;
  uint64_t start_;
  std::string blank_;
  uint64_t cells_;
  /// Cells in the file or in `tail_`.
  uint64_t appended_ = 0;
  std::string tail_;
  /// Records for earlier cells wait here, so that neighbours are written together.
  std::string late_records_;
  std::vector<std::pair<uint64_t, size_t>> late_cells_;
};

}  // namespace backsight
