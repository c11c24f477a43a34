#include "engine/io/formats/grid_writer.hpp"

#include <algorithm>

namespace backsight {

void GridWriter::put(uint64_t cell, std::string_view record) {
  constexpr size_t kMostLateBytes = size_t{64} << 20U;
  if (cell >= appended_) {
    append_blanks_up_to(cell);
    append_cell(record);
    return;
  }
  late_cells_.emplace_back(cell, late_records_.size());
  late_records_ += record;
  if (late_records_.size() > kMostLateBytes) flush();
}

void GridWriter::finish() {
  append_blanks_up_to(cells_);
  flush();
}

void GridWriter::append_blanks_up_to(uint64_t cell) {
  while (appended_ < cell) append_cell(blank_);
}

void GridWriter::append_cell(std::string_view record) {
  constexpr size_t kMostTailBytes = size_t{1} << 20U;
  tail_ += record;
  ++appended_;
  if (tail_.size() < kMostTailBytes) return;
  file_.write(tail_);
  tail_.clear();
}

void GridWriter::flush() {
  file_.write(tail_);
  tail_.clear();
  std::sort(late_cells_.begin(), late_cells_.end());
  std::string run;
  for (size_t i = 0; i < late_cells_.size(); ++i) {
    const auto [cell, place] = late_cells_[i];
    run.append(late_records_, place, blank_.size());
    if (i + 1 < late_cells_.size() && late_cells_[i + 1].first == cell + 1) continue;
    file_.overwrite(start_ + (cell + 1) * blank_.size() - run.size(), run);
    run.clear();
  }
  late_cells_.clear();
  late_records_.clear();
}

}  // namespace backsight
