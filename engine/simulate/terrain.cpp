#include "engine/simulate/terrain.hpp"

#include "engine/core/parallel.hpp"
#include "engine/core/random.hpp"

namespace backsight {
namespace {

/// From -1 to 1, smooth, with features of unit size.
double smooth_noise(const Eigen::Vector2d& place, uint64_t seed) {
  const Eigen::Array2d corner = place.array().floor();
  const Eigen::Array2d within = place.array() - corner;
  const Eigen::Array2d eased = within.square() * (3 - 2 * within);
  const auto at = [&](int dx, int dy) {
    return Random(seed + static_cast<uint64_t>(std::llround(corner.x()) + dx) * 0x100000001B3ULL +
                  static_cast<uint64_t>(std::llround(corner.y()) + dy) * 0xD6E8FEB86659FD93ULL)
        .uniform(-1, 1);
  };
  return std::lerp(std::lerp(at(0, 0), at(1, 0), eased.x()), std::lerp(at(0, 1), at(1, 1), eased.x()),
                   eased.y());
}

}  // namespace

Terrain::Terrain(const Eigen::AlignedBox2d& area, double relief, uint64_t seed)
    : area_(area),
      columns_(static_cast<int>(area.sizes().x() / kCell) + 2),
      rows_(static_cast<int>(area.sizes().y() / kCell) + 2),
      heights_(static_cast<size_t>(columns_) * rows_),
      steepest_(0.1 + relief / 12) {
  constexpr int kOctaves = 6;
  for_each_index(rows_, 16, [&](size_t row) {
    for (int column = 0; column < columns_; ++column) {
      Eigen::Vector2d place = kCell / 64 * Eigen::Vector2d(column, row);
      double height = 0;
      double amplitude = relief / 2;
      for (int octave = 0; octave < kOctaves; ++octave) {
        height += amplitude * smooth_noise(place, Random(seed + octave).next());
        // Turned, so that the octaves' grids do not line up.
        place = Eigen::Vector2d(2 * place.x() - 1.3 * place.y(), 1.3 * place.x() + 2 * place.y());
        amplitude *= 0.4;
      }
      heights_[row * columns_ + column] = static_cast<float>(height);
    }
  });
  highest_ = *std::max_element(heights_.begin(), heights_.end());
}

double Terrain::height_at(const Eigen::Vector2d& place) const {
  const Eigen::Vector2d in_cells = (place.cwiseMax(area_.min()).cwiseMin(area_.max()) - area_.min()) / kCell;
  const Eigen::Vector2i cell = in_cells.cast<int>();
  const Eigen::Vector2d within = in_cells - cell.cast<double>();
  const float* const near = &heights_[static_cast<size_t>(cell.y()) * columns_ + cell.x()];
  const auto along = [&](const float* row) {
    return row[0] + within.x() * (static_cast<double>(row[1]) - row[0]);
  };
  return along(near) + within.y() * (along(near + columns_) - along(near));
}

Eigen::Vector3d Terrain::normal_at(const Eigen::Vector2d& place) const {
  const auto fall = [&](const Eigen::Vector2d& step) {
    return height_at(place - step) - height_at(place + step);
  };
  return Eigen::Vector3d(fall({kCell / 2, 0}), fall({0, kCell / 2}), kCell).normalized();
}

std::optional<double> Terrain::range(const Eigen::Vector3d& from, const Eigen::Vector3d& direction,
                                     double farthest) const {
  const auto clearance = [&](double along) {
    return from.z() + along * direction.z() - height_at((from + along * direction).head<2>());
  };
  const double closing = std::max(0.05, steepest_ - direction.z());
  double before = 0;
  double after = 0;
  double above = clearance(0);
  while (above > 0) {
    before = after;
    after += std::max(kCell / 2, above / closing);
    if (before > farthest || (direction.z() >= 0 && from.z() + before * direction.z() > highest_))
      return std::nullopt;
    above = clearance(after);
  }
  while (after - before > 1e-5) {
    const double middle = (before + after) / 2;
    (clearance(middle) > 0 ? before : after) = middle;
  }
  const bool is_hit = after > 0 && after < farthest && area_.contains((from + after * direction).head<2>());
  return is_hit ? std::optional(after) : std::nullopt;
}

}  // namespace backsight
