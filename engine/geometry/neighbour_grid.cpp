#include "engine/geometry/neighbour_grid.hpp"

#include <cstring>
#include <numeric>

#include "engine/core/parallel.hpp"

namespace backsight {

NeighbourGrid::NeighbourGrid(PointSpan points, float radius)
    : cells_(points, 1 / radius, 16 * points.size()) {
  std::vector<uint32_t> slot_of(points.size());
  const float cells_per_unit = 1 / radius;
  for (size_t i = 0; i < points.size(); ++i) slot_of[i] = cells_.add(cell_of(points[i], cells_per_unit));
  starts_.resize(cells_.size() + 2);
  for (const uint32_t slot : slot_of) ++starts_[slot];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  sorted_.resize(points.size());
  for (size_t i = points.size(); i-- > 0;) {
    const uint32_t place = --starts_[slot_of[i]];
    sorted_.x[place] = points[i].x();
    sorted_.y[place] = points[i].y();
    sorted_.z[place] = points[i].z();
    sorted_.index[place] = static_cast<uint32_t>(i);
  }
}

void NeighbourGrid::gather(const Cell& centre, PointBatch& candidates) const {
  std::array<uint32_t, 27> occupied{};
  size_t occupied_count = 0;
  size_t total = 0;
  const auto note = [&](uint32_t slot) {
    occupied[occupied_count] = slot;
    occupied_count += slot != 0 ? 1 : 0;
    total += starts_[slot + 1] - starts_[slot];
  };
  const CellBox& box = cells_.box();
  const size_t corner = box.place_of(centre.x - 1, centre.y - 1, centre.z - 1);
  if (std::max(corner, box.place_of(centre.x + 1, centre.y + 1, centre.z + 1)) < box.count()) {
    for (size_t row = 0; row < 9; ++row) {
      const uint32_t* const slots =
          cells_.table() + corner + (row / 3 * box.sizes[1] + row % 3) * box.sizes[0];
      for (size_t x = 0; x < 3; ++x) note(slots[x]);
    }
  } else {
    for (int32_t i = 0; i < 27; ++i)
      note(cells_.find({centre.x + i % 3 - 1, centre.y + i / 3 % 3 - 1, centre.z + i / 9 - 1}));
  }
  candidates.resize(total);
  size_t filled = 0;
  for (const uint32_t slot : std::span(occupied).first(occupied_count)) {
    // Copies of a fixed size compile to a few moves; what they overshoot is overwritten next.
    constexpr size_t kChunk = 8;
    for (size_t from = starts_[slot], to = filled; from < starts_[slot + 1]; from += kChunk, to += kChunk) {
      std::memcpy(&candidates.x[to], &sorted_.x[from], kChunk * sizeof(float));
      std::memcpy(&candidates.y[to], &sorted_.y[from], kChunk * sizeof(float));
      std::memcpy(&candidates.z[to], &sorted_.z[from], kChunk * sizeof(float));
      std::memcpy(&candidates.index[to], &sorted_.index[from], kChunk * sizeof(uint32_t));
    }
    filled += starts_[slot + 1] - starts_[slot];
  }
  candidates.resize(total);
}

void NeighbourGrid::for_each_cell(const Visitor& visit, const Progress& progress,
                                  std::span<const uint8_t> wanted) const {
  for_each_range(cells_.size(), 8, [&](size_t begin, size_t end) {
    PointBatch candidates;
    for (size_t slot = begin + 1; slot <= end; ++slot) {
      const auto members = std::span(sorted_.index).subspan(starts_[slot], starts_[slot + 1] - starts_[slot]);
      if (!wanted.empty() &&
          std::none_of(members.begin(), members.end(), [&](uint32_t i) { return wanted[i] != 0; }))
        continue;
      progress.throw_if_cancelled();
      gather(cells_.cell(slot), candidates);
      visit(members, candidates);
    }
  });
}

}  // namespace backsight
