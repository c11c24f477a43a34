#include "engine/geometry/boxed_cell_index.hpp"

namespace backsight {
namespace {

/// Where the whole is too large, its longest side is cut back towards the middle of the points, again and
/// again.
CellBox box_around(PointSpan points, float cells_per_unit, size_t most_cells) {
  // Floats still count single cells here.
  constexpr float kFarthest = 1e6F;
  Eigen::AlignedBox3f bounds;
  for (const Point& point : points) bounds.extend(point);
  Eigen::Array3f low = (bounds.min() * cells_per_unit).array().floor() - 1;
  Eigen::Array3f high = (bounds.max() * cells_per_unit).array().floor() + 2;
  if (points.empty() || !low.allFinite() || !high.allFinite()) return {};
  const auto fits = [&] { return (high - low).prod() <= static_cast<float>(most_cells); };
  CellBox box{.is_whole = fits() && (low.abs().max(high.abs()) < kFarthest).all()};
  if (!box.is_whole) {
    const Eigen::Array3f middle =
        (trimmed_bounds(spread_sample(points, 64), 0.25).center() * cells_per_unit).array().floor();
    if (!(middle.abs() < kFarthest).all()) return {};
    const Eigen::Array3f whole_low = low;
    const Eigen::Array3f whole_high = high;
    for (float reach = std::min(kFarthest, (high - low).maxCoeff());; reach = std::floor(0.8F * reach)) {
      low = whole_low.max(middle - reach);
      high = whole_high.min(middle + reach);
      if (fits()) break;
    }
  }
  for (int axis = 0; axis < 3; ++axis) {
    box.corner[axis] = static_cast<int32_t>(low[axis]);
    box.sizes[axis] = static_cast<uint32_t>(high[axis] - low[axis]);
  }
  return box;
}

}  // namespace

BoxedCellIndex::BoxedCellIndex(PointSpan points, float cells_per_unit, size_t most_cells)
    : box_(box_around(points, cells_per_unit, std::min<size_t>(most_cells, 1U << 24U))),
      table_(box_.count() + 1) {
  cells_.reserve(points.size() / 3 + 1);
}

uint32_t& BoxedCellIndex::stray_number(const Cell& cell) {
  box_.is_whole = false;
  const uint32_t stray = strays_.add(cell);
  if (stray == stray_numbers_.size()) stray_numbers_.push_back(0);
  return stray_numbers_[stray];
}

}  // namespace backsight
