#include "engine/solvers/distance_transform.hpp"

#include "engine/core/parallel.hpp"

namespace backsight {
namespace {

constexpr float kUnreached = std::numeric_limits<float>::infinity();

struct Parabola {
  float vertex;
  float height;
  /// Where it becomes the lowest.
  float from;
};

/// Replaces each value by the least, over all j, of value j plus the squared distance to j.
void take_lower_envelope(float* line, size_t stride, int length, std::vector<Parabola>& envelope) {
  envelope.clear();
  for (int i = 0; i < length; ++i) {
    Parabola next{static_cast<float>(i), line[i * stride], -kUnreached};
    if (next.height == kUnreached) continue;
    while (!envelope.empty()) {
      const Parabola& last = envelope.back();
      next.from = ((next.height - last.height) / (next.vertex - last.vertex) + next.vertex + last.vertex) / 2;
      if (next.from > last.from) break;
      envelope.pop_back();
    }
    envelope.push_back(next);
  }
  if (envelope.empty()) return;
  size_t lowest = 0;
  for (int i = 0; i < length; ++i) {
    const auto place = static_cast<float>(i);
    while (lowest + 1 < envelope.size() && envelope[lowest + 1].from < place) ++lowest;
    const float offset = place - envelope[lowest].vertex;
    line[i * stride] = envelope[lowest].height + offset * offset;
  }
}

}  // namespace

DistanceTransform::DistanceTransform(PointSpan points, int cells, const Progress& progress) {
  Eigen::AlignedBox3f box;
  for (const Point& point : points) box.extend(point);
  if (box.sizes().maxCoeff() > 0) cell_size_ = box.sizes().maxCoeff() / static_cast<float>(cells);
  cells_per_unit_ = 1 / cell_size_;
  const int margin = 1 + cells / 10;
  corner_.head<3>() = box.min().array() - static_cast<float>(margin) * cell_size_;
  size_ = (box.sizes().array() * cells_per_unit_).cast<int>() + 2 * margin + 2;
  last_.head<3>() = (size_ - 1).cast<float>();

  squared_.assign(size_.prod(), kUnreached);
  for (const Point& point : points) {
    const Eigen::Array3i cell =
        ((point.array() - corner_.head<3>()) * cells_per_unit_ + 0.5F).cast<int>().max(0).min(size_ - 1);
    squared_[cell.x() + size_.x() * (cell.y() + size_.y() * cell.z())] = 0;
  }
  // The axis with the longest stride first, while most lines are still empty.
  for (const int axis : {2, 1, 0}) spread_along(axis, progress);
}

void DistanceTransform::spread_along(int axis, const Progress& progress) {
  const size_t stride = size_.head(axis).prod();
  const int length = size_[axis];
  for_each_range(squared_.size() / length, 256, [&](size_t begin, size_t end) {
    std::vector<Parabola> envelope;
    for (size_t line = begin; line < end; ++line) {
      progress.throw_if_cancelled();
      take_lower_envelope(&squared_[line % stride + line / stride * stride * length], stride, length,
                          envelope);
    }
  });
}

}  // namespace backsight
