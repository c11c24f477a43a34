#include "engine/planar/shift_search.hpp"

#include <bit>
#include <queue>

namespace backsight {
namespace {

using Pixel = Eigen::Array2i;

/// The tolerance, in pixels.
constexpr int kNearPixels = 2;

/// How far each pixel is from the cloud, along the axis on which it is farther.
class ChessboardDistances {
 public:
  ChessboardDistances(PlanSpan points, float pixel_size) : pixel_size_(pixel_size) {
    const Eigen::AlignedBox2f bounds = bounds_of(points);
    corner_ = bounds.min().array() - (kNearPixels + 2) * pixel_size;
    size_ = pixel_of(bounds.max()) + kNearPixels + 3;
    distances_.assign(size_.prod(), std::numeric_limits<uint16_t>::max() - 1);
    for (const PlanPoint& point : points) distances_[index_of(pixel_of(point))] = 0;
    sweep(1);
    sweep(-1);
  }

  const Pixel& size() const { return size_; }
  Pixel pixel_of(const PlanPoint& place) const {
    return ((place - corner_).array() / pixel_size_).round().cast<int>();
  }
  PlanPoint place_of(const Pixel& pixel) const {
    return corner_ + pixel_size_ * pixel.cast<float>().matrix();
  }

  /// Never undercounts: off the grid, a distance is at least that to the grid and that of its edge.
  int count_within(const std::vector<Pixel>& offsets, const Pixel& centre, int reach) const {
    int count = 0;
    for (const Pixel& offset : offsets) {
      const Pixel free = centre + offset;
      const Pixel held = free.max(0).min(size_ - 1);
      count += std::max<int>(distances_[index_of(held)], (free - held).abs().maxCoeff()) <= reach ? 1 : 0;
    }
    return count;
  }

 private:
  int index_of(const Pixel& pixel) const { return pixel.y() * size_.x() + pixel.x(); }

  void sweep(int way) {
    for (int y = way > 0 ? 0 : size_.y() - 1; y >= 0 && y < size_.y(); y += way) {
      uint16_t* const row = &distances_[index_of({0, y})];
      const uint16_t* const passed = &distances_[index_of({0, std::clamp(y - way, 0, size_.y() - 1)})];
      for (int x = way > 0 ? 0 : size_.x() - 1; x >= 0 && x < size_.x(); x += way) {
        const int left = std::max(x - 1, 0);
        const int right = std::min(x + 1, size_.x() - 1);
        const int nearest = std::min({passed[left], passed[x], passed[right], row[way > 0 ? left : right]});
        row[x] = static_cast<uint16_t>(std::min<int>(row[x], nearest + 1));
      }
    }
  }

  float pixel_size_;
  PlanPoint corner_;
  Pixel size_;
  std::vector<uint16_t> distances_;
};

/// The places for the source's anchor in a square of pixels, under one turn.
struct ShiftBox {
  int bound = 0;
  int side = 1;
  size_t turn = 0;
  Pixel corner;
  /// Among single pixels that count alike, the one in the middle of the plateau has most points nearer still.
  int closer = 0;

  bool operator<(const ShiftBox& other) const {
    return std::tuple(bound, other.side, closer) < std::tuple(other.bound, side, other.closer);
  }
};

class ShiftSearch {
 public:
  ShiftSearch(PlanSpan source, PlanSpan target, std::span<const double> turns, const ShiftLimits& limits)
      : turns_(turns),
        anchor_(limits.window ? limits.anchor : bounds_of(source).center().eval()),
        pixel_size_(std::max(limits.tolerance / kNearPixels, std::max(bounds_of(source).sizes().maxCoeff(),
                                                                      bounds_of(target).sizes().maxCoeff()) /
                                                                 kMostPixels)),
        distances_(target, pixel_size_) {
    const size_t stride = 1 + source.size() / kMostPoints;
    for (size_t turn = 0; turn < turns.size(); ++turn) {
      const Eigen::Matrix2f rotation = Eigen::Rotation2Df(static_cast<float>(turns[turn])).matrix();
      Eigen::AlignedBox2i reach;
      std::vector<Pixel>& offsets = offsets_.emplace_back();
      for (size_t i = 0; i < source.size(); i += stride)
        reach.extend(
            offsets.emplace_back((rotation * (source[i] - anchor_) / pixel_size_).array().round().cast<int>())
                .matrix());
      Eigen::AlignedBox2i& range =
          ranges_.emplace_back(-reach.max(), distances_.size().matrix() - reach.min());
      if (limits.window) {
        const Eigen::AlignedBox2f window =
            limits.window->intersection({distances_.place_of(range.min()), distances_.place_of(range.max())});
        if (window.isEmpty()) continue;
        range = {distances_.pixel_of(window.min()).matrix(), distances_.pixel_of(window.max()).matrix()};
      }
      open_.push(
          box_at(turn, range.min(), static_cast<int>(std::bit_ceil<unsigned>(range.sizes().maxCoeff() + 1))));
    }
  }

  PlanPoses run(size_t most_poses, const Progress& progress) {
    constexpr int kMostSplits = 30'000;
    constexpr double kWorthReturning = 0.6;
    PlanPoses result;
    for (int splits = 0; !open_.empty() && found_.size() < most_poses;) {
      ShiftBox box = open_.top();
      open_.pop();
      if (box.bound < (found_.empty() ? 1 : kWorthReturning * found_.front().bound)) break;
      if (is_known(box)) continue;
      if (box.side > 1 && ++splits < kMostSplits) {
        progress.throw_if_cancelled();
        for (const ShiftBox& part : parts_of(box)) open_.push(part);
        continue;
      }
      result.is_optimal &= box.side == 1 || !found_.empty();
      while (box.side > 1) box = std::ranges::max(parts_of(box), std::less());
      if (!is_known(box)) found_.push_back(centred(box));
    }
    std::stable_sort(found_.begin(), found_.end(),
                     [](const ShiftBox& a, const ShiftBox& b) { return b < a; });
    for (const ShiftBox& box : found_) {
      const PlanPoint place = distances_.place_of(box.corner);
      result.poses.push_back(translation_by({place.x(), place.y(), 0}) * turn_about_z(turns_[box.turn]) *
                             translation_by({-anchor_.x(), -anchor_.y(), 0}));
    }
    if (!found_.empty())
      result.matched_share = found_.front().bound / static_cast<double>(offsets_[0].size());
    return result;
  }

 private:
  static constexpr float kMostPixels = 2000;
  static constexpr size_t kMostPoints = 400;
  static constexpr int kSamePlace = 4 * kNearPixels;

  ShiftBox box_at(size_t turn, const Pixel& corner, int side) const {
    const int bound = distances_.count_within(offsets_[turn], corner + side / 2, kNearPixels + side / 2);
    return {bound, side, turn, corner,
            side > 1 ? 0 : distances_.count_within(offsets_[turn], corner, kNearPixels / 2)};
  }

  std::vector<ShiftBox> parts_of(const ShiftBox& box) const {
    std::vector<ShiftBox> parts;
    for (int part = 0; part < 4; ++part) {
      const Pixel corner = box.corner + box.side / 2 * Pixel(part % 2, part / 2);
      if (ranges_[box.turn].contains(corner.matrix()))
        parts.push_back(box_at(box.turn, corner, box.side / 2));
    }
    return parts;
  }

  /// The search stops at the first pixel of a plateau that it comes to.
  ShiftBox centred(const ShiftBox& first) const {
    ShiftBox best = first;
    for (int y = -kNearPixels; y <= kNearPixels; ++y) {
      for (int x = -kNearPixels; x <= kNearPixels; ++x)
        best = std::max(best, box_at(first.turn, first.corner + Pixel(x, y), 1));
    }
    return best;
  }

  bool is_known(const ShiftBox& box) const {
    return std::any_of(found_.begin(), found_.end(), [&](const ShiftBox& known) {
      return known.turn == box.turn && (box.corner >= known.corner - kSamePlace).all() &&
             (box.corner + box.side <= known.corner + kSamePlace + 1).all();
    });
  }

  std::span<const double> turns_;
  PlanPoint anchor_;
  float pixel_size_;
  ChessboardDistances distances_;
  /// For each turn: the source about its anchor, and where that anchor may lie.
  std::vector<std::vector<Pixel>> offsets_;
  std::vector<Eigen::AlignedBox2i> ranges_;
  std::priority_queue<ShiftBox> open_;
  std::vector<ShiftBox> found_;
};

}  // namespace

PlanPoses best_shifts(PlanSpan source, PlanSpan target, std::span<const double> turns,
                      const ShiftLimits& limits, const Progress& progress) {
  if (source.empty() || target.empty()) return {};
  return ShiftSearch(source, target, turns, limits).run(limits.most_poses, progress);
}

}  // namespace backsight
