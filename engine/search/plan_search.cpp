#include "engine/search/plan_search.hpp"

#include "engine/core/statistics.hpp"
#include "engine/search/limits.hpp"

namespace backsight {
namespace {

constexpr int kBins = PlanView::kAzimuthBins;
constexpr float kTurn = 2 * std::numbers::pi_v<float>;

/// Square roots keep one long wall from drowning the rest.
Eigen::ArrayXf smoothed_roots(const std::array<float, kBins>& histogram) {
  constexpr int kHalfWidth = 4;
  Eigen::ArrayXf smooth = Eigen::ArrayXf::Zero(kBins);
  for (int bin = 0; bin < kBins; ++bin) {
    for (int offset = -kHalfWidth; offset <= kHalfWidth; ++offset) {
      smooth[bin] +=
          static_cast<float>(kHalfWidth + 1 - std::abs(offset)) * histogram[(bin + offset + kBins) % kBins];
    }
  }
  return smooth.sqrt();
}

/// Votes over shifts. A cell sums w (1, cos 2a, sin 2a) for the azimuths a of its voters, from which follows
/// how well they hold it in the weaker direction. Parallel walls alone make a ridge, not a peak.
class ShiftVotes {
 public:
  ShiftVotes(const Eigen::AlignedBox2f& shifts, float voxel) : corner_(shifts.min()) {
    constexpr float kMostCells = 200;
    cell_ = std::max(voxel, std::sqrt(shifts.volume()) / kMostCells);
    cell_ = std::max(cell_, shifts.sizes().maxCoeff() / (8 * kMostCells));
    corner_.array() -= 2 * cell_;
    width_ = static_cast<int>(shifts.sizes().x() / cell_) + 5;
    height_ = static_cast<int>(shifts.sizes().y() / cell_) + 5;
    cells_.assign(static_cast<size_t>(width_) * height_, Eigen::Array4f::Zero());
  }

  void add(const Eigen::Vector2f& place, const Eigen::Array4f& vote,
           std::span<const PlanView::Wall> partners) {
    const float scale = 1 / cell_;
    const Eigen::Vector2f origin = corner_ + place;
    for (const PlanView::Wall& partner : partners) {
      const Eigen::Vector2f at = (partner.place - origin) * scale;
      if (at.x() >= 0 && at.y() >= 0 && at.x() < static_cast<float>(width_) &&
          at.y() < static_cast<float>(height_)) {
        cells_[static_cast<int>(at.y()) * width_ + static_cast<int>(at.x())] += partner.weight * vote;
      }
    }
  }

  std::vector<Eigen::Vector2f> peaks(size_t count) const {
    // Blocks of 2 x 2, so that a peak on the border of a cell is not split.
    std::vector<float> strength(cells_.size());
    for (size_t i = 0; i + width_ + 1 < cells_.size(); ++i) {
      const Eigen::Array4f sum = cells_[i] + cells_[i + 1] + cells_[i + width_] + cells_[i + width_ + 1];
      strength[i] = 1.01F * sum[0] * sum[0] - sum[1] * sum[1] - sum[2] * sum[2];
    }
    std::vector<uint32_t> places;
    std::vector<float> strengths;
    for (size_t i = width_ + 1; i + width_ + 1 < cells_.size(); ++i) {
      const float* const above = &strength[i - width_];
      const float* const below = &strength[i + width_];
      if (strength[i] > std::max({above[-1], above[0], above[1], strength[i - 1]}) &&
          strength[i] >= std::max({below[-1], below[0], below[1], strength[i + 1]})) {
        places.push_back(static_cast<uint32_t>(i));
        strengths.push_back(strength[i]);
      }
    }
    std::vector<Eigen::Vector2f> shifts;
    for (const uint32_t i : pick(places, highest(strengths, count))) {
      const float total = (cells_[i] + cells_[i + 1] + cells_[i + width_] + cells_[i + width_ + 1])[0];
      const Eigen::Vector2f within((cells_[i + 1] + cells_[i + width_ + 1])[0],
                                   (cells_[i + width_] + cells_[i + width_ + 1])[0]);
      const Eigen::Vector2i cell(i % width_, i / width_);
      shifts.emplace_back(corner_ +
                          cell_ * (cell.cast<float>() + within / total + Eigen::Vector2f::Constant(0.5F)));
    }
    return shifts;
  }

 private:
  Eigen::Vector2f corner_;
  float cell_;
  int width_;
  int height_;
  std::vector<Eigen::Array4f> cells_;
};

std::span<const PlanView::Wall> walls_between(const PlanView& plan, float low, float high) {
  const auto from = [&](float azimuth) {
    return std::partition_point(plan.walls().begin(), plan.walls().end(),
                                [&](const PlanView::Wall& wall) { return wall.azimuth < azimuth; });
  };
  return {from(low), from(high)};
}

/// The commonest difference in height between floors, and between ceilings, that lie over the same spot.
float height_shift(const PlanView& source, const PlanView& target, const Eigen::Matrix2f& turn,
                   const Eigen::Vector2f& shift, float voxel) {
  std::vector<float> differences;
  differences.reserve(2 * source.spots().size());
  for (const auto& [place, heights] : source.spots()) {
    const PlanView::Heights* const other = target.heights_at(turn * place + shift);
    if (other == nullptr) continue;
    for (const float difference : {other->floor - heights.floor, other->ceiling - heights.ceiling}) {
      if (std::isfinite(difference)) differences.push_back(difference);
    }
  }
  if (differences.empty()) return target.middle_height() - source.middle_height();
  std::sort(differences.begin(), differences.end());
  size_t best_begin = 0;
  size_t best_size = 0;
  for (size_t begin = 0, end = 0; end < differences.size(); ++begin) {
    while (end < differences.size() && differences[end] <= differences[begin] + voxel) ++end;
    if (end - begin > best_size) {
      best_begin = begin;
      best_size = end - begin;
    }
  }
  return differences[best_begin + best_size / 2];
}

}  // namespace

std::vector<double> likely_headings(const PlanView& source, const PlanView& target, size_t count) {
  const Eigen::ArrayXf moving = smoothed_roots(source.azimuths());
  const Eigen::ArrayXf fixed_twice = smoothed_roots(target.azimuths()).replicate(2, 1);
  std::array<float, kBins> correlation{};
  for (int turn = 0; turn < kBins; ++turn)
    correlation[turn] = (moving * fixed_twice.segment(turn, kBins)).sum();

  std::vector<double> headings;
  std::vector<float> heights;
  for (int turn = 0; turn < kBins; ++turn) {
    const float before = correlation[(turn + kBins - 1) % kBins];
    const float after = correlation[(turn + 1) % kBins];
    if (correlation[turn] <= before || correlation[turn] < after) continue;
    const float vertex = (after - before) / (2 * (2 * correlation[turn] - before - after));
    headings.push_back((static_cast<float>(turn) + vertex) * kTurn / kBins);
    heights.push_back(correlation[turn]);
  }
  return pick(headings, highest(heights, count));
}

std::vector<Eigen::Vector2f> likely_shifts(const PlanView& source, const PlanView& target, double heading,
                                           float voxel, size_t count) {
  if (source.walls().empty() || target.walls().empty()) return {};

  const auto window = static_cast<float>(to_radians(kProposalLimits.like_walls));
  const Eigen::Matrix2f turn = Eigen::Rotation2Df(static_cast<float>(heading)).toRotationMatrix();
  Eigen::AlignedBox2f turned;
  for (const PlanView::Wall& wall : source.walls())
    turned.extend(turn * wall.place.cwiseMax(source.bounds().min()).cwiseMin(source.bounds().max()));

  ShiftVotes votes({target.bounds().min() - turned.max(), target.bounds().max() - turned.min()}, voxel);
  for (const PlanView::Wall& wall : source.walls()) {
    const Eigen::Vector2f normal = turn * wall.normal;
    const Eigen::Array4f vote =
        wall.weight *
        Eigen::Array4f(1, normal.x() * normal.x() - normal.y() * normal.y(), 2 * normal.x() * normal.y(), 0);
    const float azimuth = std::fmod(wall.azimuth + static_cast<float>(heading) + kTurn, kTurn);
    for (const float wrapped : {azimuth - kTurn, azimuth, azimuth + kTurn}) {
      if (wrapped > -window && wrapped < kTurn + window)
        votes.add(turn * wall.place, vote, walls_between(target, wrapped - window, wrapped + window));
    }
  }

  return votes.peaks(count);
}

Pose pose_between(const PlanView& source, const PlanView& target, double heading,
                  const Eigen::Vector3f& shift) {
  const Eigen::Matrix3d target_from_plan = target.plan_from_scan().transpose();
  const Eigen::Matrix3d rotation =
      target_from_plan * turn_about_z(heading).linear() * source.plan_from_scan();
  return make_pose(rotation, target_from_plan * shift.cast<double>().eval());
}

std::vector<Pose> likely_placements(const PlanView& source, const PlanView& target, double heading,
                                    float voxel, size_t count) {
  const Eigen::Matrix2f turn = Eigen::Rotation2Df(static_cast<float>(heading)).toRotationMatrix();
  std::vector<Pose> poses;
  for (const Eigen::Vector2f& shift : likely_shifts(source, target, heading, voxel, count))
    poses.push_back(pose_between(source, target, heading,
                                 {shift.x(), shift.y(), height_shift(source, target, turn, shift, voxel)}));
  return poses;
}

}  // namespace backsight
