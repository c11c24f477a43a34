#include "engine/panorama/panorama.hpp"

#include "engine/core/parallel.hpp"
#include "engine/core/random.hpp"
#include "engine/core/statistics.hpp"
#include "engine/geometry/cell.hpp"

namespace backsight {
namespace {

constexpr float kHalfCircle = std::numbers::pi_v<float>;

/// Within 2e-6 of the library's, and several times as fast.
float quick_atan2(float y, float x) {
  const float ratio = std::min(std::abs(x), std::abs(y)) / std::max({std::abs(x), std::abs(y), 1e-30F});
  const float square = ratio * ratio;
  float angle = -0.0117212F;
  for (const float term : {0.05265332F, -0.11643287F, 0.19354346F, -0.33262347F, 0.99997726F})
    angle = angle * square + term;
  angle *= ratio;
  angle = std::abs(y) > std::abs(x) ? kHalfCircle / 2 - angle : angle;
  return std::copysign(x < 0 ? kHalfCircle - angle : angle, y);
}

}  // namespace

Panorama::Panorama(Returns returns, const Point& eye, float coarser)
    : returns_(std::move(returns)), eye_(eye), before_(returns_.points.size()) {
  choose_grid(coarser);
  const Points& points = returns_.points;
  for_each_index(points.size(), 1 << 16, [&](size_t i) {
    const Pixel pixel = pixel_of(points[i] - eye_);
    before_[i] = static_cast<uint32_t>(index_of({pixel.column, std::clamp(pixel.row, 0, rows_ - 1)}));
  });
  last_.assign(static_cast<size_t>(columns_) * rows_, kNothing);
  for (uint32_t i = 0; i < points.size(); ++i) before_[i] = std::exchange(last_[before_[i]], i);
  ranges_.resize(last_.size());
  for_each_index(last_.size(), 1 << 16, [&](size_t i) {
    if (last_[i] != kNothing) ranges_[i] = (points[last_[i]] - eye_).norm();
  });
  fill_gaps();
}

void Panorama::choose_grid(float coarser) {
  constexpr auto kFinest = static_cast<float>(to_radians(0.04));
  constexpr size_t kSampled = 100'000;
  // The rays are counted in cells of this size, which are large enough for some twenty of the sample.
  constexpr int kCellsRound = 90;
  constexpr float kCell = 2 * kHalfCircle / kCellsRound;
  const Points& points = returns_.points;
  const size_t sampled = std::min(points.size(), kSampled);
  std::vector<float> counts(size_t{kCellsRound} * kCellsRound);
  std::pair<float, float> elevations(kHalfCircle, -kHalfCircle);
  Random random(1);
  for (size_t i = 0; i < sampled; ++i) {
    const Point ray = points[sampled < points.size() ? random.below(points.size()) : i] - eye_;
    const float elevation = quick_atan2(ray.z(), ray.head<2>().norm());
    elevations = {std::min(elevations.first, elevation), std::max(elevations.second, elevation)};
    const auto cell_of_angle = [](float angle) {
      return std::clamp(floor_to_int((angle + kHalfCircle) / kCell), 0, kCellsRound - 1);
    };
    counts[cell_of_angle(elevation) * kCellsRound + cell_of_angle(quick_atan2(ray.y(), ray.x()))] += 1;
  }
  std::erase(counts, 0.0F);
  const float rays = counts.empty() ? 1
                                    : quantile(counts, 0.5) * static_cast<float>(points.size()) /
                                          static_cast<float>(sampled);
  columns_ = static_cast<int>(2 * kHalfCircle /
                              std::clamp(1.03F * coarser * kCell / std::sqrt(rays), kFinest, kCell));
  step_ = 2 * kHalfCircle / static_cast<float>(columns_);
  lowest_ = std::max(-kHalfCircle / 2, std::min(elevations.first, elevations.second) - kCell);
  rows_ = std::max(
      1, static_cast<int>((std::min(kHalfCircle / 2, elevations.second + kCell) - lowest_) / step_) + 1);
}

/// The rays do not keep step with the pixels, and leave a line of them out here and there.
void Panorama::fill_gaps() {
  struct Loan {
    size_t to;
    size_t from;
  };
  for (const Pixel way : {Pixel{0, 1}, Pixel{1, 0}}) {
    std::vector<std::vector<Loan>> loans(columns_);
    for_each_index(columns_, 64, [&](size_t index) {
      for (Pixel pixel{static_cast<int>(index), 0}; pixel.row < rows_; ++pixel.row) {
        if (ranges_[index * rows_ + pixel.row] > 0) continue;
        const Pixel before{pixel.column - way.column, pixel.row - way.row};
        const Pixel after{pixel.column + way.column, pixel.row + way.row};
        if (range_at(before) > 0 && range_at(after) > 0)
          loans[index].push_back(
              {index_of(pixel), index_of(range_at(before) < range_at(after) ? before : after)});
      }
    });
    for (const std::vector<Loan>& some : loans) {
      for (const auto [to, from] : some) {
        ranges_[to] = ranges_[from];
        last_[to] = last_[from] | kBorrowed;
      }
    }
  }
}

Panorama::Pixel Panorama::pixel_of(const Point& ray) const {
  const float elevation = quick_atan2(ray.z(), std::sqrt(ray.x() * ray.x() + ray.y() * ray.y()));
  return {
      std::clamp(static_cast<int>((quick_atan2(ray.y(), ray.x()) + kHalfCircle) / step_), 0, columns_ - 1),
      floor_to_int((elevation - lowest_) / step_)};
}

std::vector<uint32_t> Panorama::around(const Point& place, float radius, size_t most) const {
  const Point ray = place - eye_;
  const float sine = std::min(0.7F, radius / ray.norm());
  const Pixel middle = pixel_of(ray);
  const int rows = static_cast<int>(std::asin(sine) / step_) + 1;
  const float widest = std::max(columns_per_row(middle.row - rows), columns_per_row(middle.row + rows));
  const int columns = std::min(columns_ / 2 - 1, static_cast<int>(static_cast<float>(rows) * widest) + 1);
  const int stride =
      std::max(1, static_cast<int>(std::sqrt(3.0 * rows * columns / static_cast<double>(most))));
  const Point axis = ray.normalized();
  std::vector<uint32_t> found;
  for (int column = middle.column - columns; column <= middle.column + columns; column += stride) {
    for (int row = std::max(0, middle.row - rows); row <= std::min(rows_ - 1, middle.row + rows);
         row += stride) {
      for (uint32_t i = last_[index_of({column, row})]; (i & kBorrowed) == 0; i = before_[i]) {
        const Point way = returns_.points[i] - eye_;
        if (way.cross(axis).squaredNorm() < sine * sine * way.squaredNorm()) found.push_back(i);
      }
    }
  }
  if (found.size() < 4 * most) return found;
  std::vector<uint32_t> share(2 * most);
  for (size_t i = 0; i < share.size(); ++i) share[i] = found[i * found.size() / share.size()];
  return share;
}

}  // namespace backsight
