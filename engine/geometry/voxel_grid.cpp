#include "engine/geometry/voxel_grid.hpp"

#include "engine/core/parallel.hpp"
#include "engine/geometry/cell_index.hpp"

namespace backsight {
namespace {

/// Offsets from the first point are summed, so that single precision is enough far from the origin.
struct Voxel {
  Point first;
  Point offsets = Point::Zero();
  float count = 0;
};

class VoxelTable {
 public:
  explicit VoxelTable(size_t expected = 0) : numbers_(expected) { voxels_.reserve(expected); }

  [[gnu::always_inline]] Voxel& at(const Cell& cell, const Point& first) {
    const uint32_t number = numbers_.add(cell);
    if (number > voxels_.size()) voxels_.push_back({first});
    return voxels_[number - 1];
  }

  VoxelTable& operator+=(VoxelTable other) {
    if (voxels_.empty()) return *this = std::move(other);
    for (uint32_t i = 0; i < other.voxels_.size(); ++i) {
      const Voxel& part = other.voxels_[i];
      Voxel& voxel = at(other.numbers_.cell(i + 1), part.first);
      voxel.offsets += part.offsets + part.count * (part.first - voxel.first);
      voxel.count += part.count;
    }
    return *this;
  }

  const std::vector<Voxel>& voxels() const { return voxels_; }

 private:
  CellIndex numbers_;
  std::vector<Voxel> voxels_;
};

VoxelTable fill_voxels(PointSpan points, float voxel) {
  VoxelTable table(std::min<size_t>(points.size(), 10'000));
  const float cells_per_unit = 1 / voxel;
  // Cells for a batch first: that loop becomes vector code.
  constexpr size_t kBatch = 256;
  std::array<int32_t, 3 * kBatch> cells{};
  for (size_t first = 0; first < points.size(); first += kBatch) {
    const size_t count = std::min(kBatch, points.size() - first);
    const float* const coordinates = points[first].data();
    for (size_t i = 0; i < 3 * count; ++i) cells[i] = floor_to_int(coordinates[i] * cells_per_unit);
    for (size_t i = 0; i < count; ++i) {
      const Point& point = points[first + i];
      Voxel& home = table.at({cells[3 * i], cells[3 * i + 1], cells[3 * i + 2]}, point);
      home.offsets += point - home.first;
      home.count += 1;
    }
  }
  return table;
}

/// The number of parts follows from the data alone, so that threads do not change the sums.
VoxelTable voxelise(PointSpan points, float voxel) {
  const size_t part_count = std::clamp<size_t>(points.size() / 40000, 1, 8);
  std::vector<VoxelTable> parts(part_count);
  for_each_index(part_count, 1, [&](size_t part) {
    const size_t begin = points.size() * part / part_count;
    parts[part] = fill_voxels(points.subspan(begin, points.size() * (part + 1) / part_count - begin), voxel);
  });
  VoxelTable whole;
  for (VoxelTable& part : parts) whole += std::move(part);
  return whole;
}

}  // namespace

Points voxel_centroids(PointSpan points, float voxel, std::vector<float>* counts) {
  const VoxelTable table = voxelise(points, voxel);
  Points centroids;
  centroids.reserve(table.voxels().size());
  for (const Voxel& each : table.voxels()) centroids.emplace_back(each.first + each.offsets / each.count);
  if (counts != nullptr) {
    counts->clear();
    for (const Voxel& each : table.voxels()) counts->push_back(each.count);
  }
  return centroids;
}

Points first_in_each_voxel(PointSpan points, float voxel) {
  const VoxelTable table = voxelise(points, voxel);
  Points firsts;
  firsts.reserve(table.voxels().size());
  for (const Voxel& each : table.voxels()) firsts.push_back(each.first);
  return firsts;
}

float voxel_for_count(PointSpan points, size_t count) {
  const Points sample = spread_sample(points, std::max(8 * count, points.size() / 16));
  const float extent = sample.empty() ? 0 : trimmed_bounds(sample, 0.02).diagonal().norm();
  if (!(extent > 0) || !std::isfinite(extent)) return 0;

  // Occupied voxels follow a power law in their size. Surfaces have exponent 2, sparse lidar less.
  const auto wanted = static_cast<float>(std::clamp<size_t>(sample.size() / 3, 1, count));
  float voxel = extent / std::sqrt(wanted);
  float exponent = 1.7F;
  float last_voxel = 0;
  float last_found = 0;
  for (int round = 0; round < 6; ++round) {
    const auto found = static_cast<float>(voxelise(sample, voxel).voxels().size());
    if (round > 0)
      exponent = std::clamp(std::log(last_found / found) / std::log(voxel / last_voxel), 1.0F, 3.0F);
    last_voxel = voxel;
    last_found = found;
    voxel *= std::pow(found / wanted, 1 / exponent);
    if (std::abs(std::log(found / wanted)) < 0.08F) break;
  }
  // Repeated points never reach the count, however small the voxel.
  return std::max(voxel, 0.5F * extent / wanted);
}

}  // namespace backsight
