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
    cells_.assign(static_cast<size_t>(width_) * height_ + 1, Eigen::Array4f::Zero());
  }

  /// The target's walls, which then vote by their numbers.
  void take_partners(std::span<const PlanView::Wall> walls) {
    for (const PlanView::Wall& wall : walls) {
      partner_x_.push_back((wall.place.x() - corner_.x()) / cell_);
      partner_y_.push_back((wall.place.y() - corner_.y()) / cell_);
      partner_weights_.push_back(wall.weight);
    }
    places_.resize(walls.size());
  }

  void add(const Eigen::Vector2f& place, const Eigen::Array4f& vote, size_t begin, size_t end) {
    const Eigen::Vector2f origin = place / cell_;
    const auto width = static_cast<float>(width_);
    const auto height = static_cast<float>(height_);
    // The cells first: that loop becomes vector code. Votes from outside go to a last cell that counts for
    // nothing.
    for (size_t i = begin; i < end; ++i) {
      const float x = partner_x_[i] - origin.x();
      const float y = partner_y_[i] - origin.y();
      const bool is_inside = (static_cast<int>(x >= 0) & static_cast<int>(y >= 0) &
                              static_cast<int>(x < width) & static_cast<int>(y < height)) != 0;
      const auto row = static_cast<float>(static_cast<int32_t>(is_inside ? y : height));
      places_[i] = static_cast<int32_t>(row * width) + static_cast<int32_t>(is_inside ? x : 0);
    }
    for (size_t i = begin; i < end; ++i) cells_[places_[i]] += partner_weights_[i] * vote;
  }

  std::vector<Eigen::Vector2f> peaks(size_t count) const {
    // Blocks of 2 x 2, so that a peak on the border of a cell is not split.
    const size_t size = cells_.size() - 1;
    std::vector<float> strength(size);
    for (size_t i = 0; i + width_ + 1 < size; ++i) {
      const Eigen::Array4f sum = cells_[i] + cells_[i + 1] + cells_[i + width_] + cells_[i + width_ + 1];
      strength[i] = 1.01F * sum[0] * sum[0] - sum[1] * sum[1] - sum[2] * sum[2];
    }
    // Marked first, without a branch: that loop becomes vector code.
    const size_t width = width_;
    std::vector<int32_t> is_peak(size);
    for (size_t i = width + 1; i + width + 1 < size; ++i) {
      const float before = std::max(std::max(strength[i - width - 1], strength[i - width]),
                                    std::max(strength[i - width + 1], strength[i - 1]));
      const float after = std::max(std::max(strength[i + width - 1], strength[i + width]),
                                   std::max(strength[i + width + 1], strength[i + 1]));
      is_peak[i] = static_cast<int>(strength[i] > before) & static_cast<int>(strength[i] >= after);
    }
    std::vector<uint32_t> places(size);
    size_t found = 0;
    for (uint32_t i = 0; i < size; found += is_peak[i++]) places[found] = i;
    places.resize(found);
    const std::vector<float> strengths = pick(strength, places);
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
  /// In cells.
  std::vector<float> partner_x_;
  std::vector<float> partner_y_;
  std::vector<float> partner_weights_;
  std::vector<int32_t> places_;
};

/// The number of the first wall at an azimuth or beyond, without a binary search and its mispredictions.
class WallsByAzimuth {
 public:
  explicit WallsByAzimuth(std::span<const PlanView::Wall> walls) : walls_(walls) {
    for (const PlanView::Wall& wall : walls) ++firsts_[bin_of(wall.azimuth) + 1];
    std::partial_sum(firsts_.begin(), firsts_.end(), firsts_.begin());
  }

  size_t first_from(float azimuth) const {
    if (azimuth > kTurn) return walls_.size();
    size_t first = firsts_[bin_of(azimuth)];
    while (first < walls_.size() && walls_[first].azimuth < azimuth) ++first;
    return first;
  }

 private:
  static constexpr size_t kFineBins = 2048;
  static size_t bin_of(float azimuth) {
    return static_cast<size_t>(std::clamp(azimuth / kTurn * kFineBins, 0.0F, kFineBins - 1.0F));
  }

  std::span<const PlanView::Wall> walls_;
  std::array<uint32_t, kFineBins + 1> firsts_{};
};

/// The commonest difference in height between floors, and between ceilings, that lie over the same spot.
float height_shift(const PlanView& source, const PlanView& target, const Eigen::Matrix2f& turn,
                   const Eigen::Vector2f& shift, float voxel) {
  std::vector<float> differences(2 * source.spots().size() + 1);
  size_t count = 0;
  for (const auto& [place, heights] : source.spots()) {
    const PlanView::Heights& other = target.heights_at(turn * place + shift);
    for (const float difference : {other.floor - heights.floor, other.ceiling - heights.ceiling}) {
      differences[count] = difference;
      count += static_cast<size_t>(std::isfinite(difference));
    }
  }
  differences.resize(count);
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
  votes.take_partners(target.walls());
  const WallsByAzimuth partners(target.walls());
  for (const PlanView::Wall& wall : source.walls()) {
    const Eigen::Vector2f normal = turn * wall.normal;
    const Eigen::Array4f vote =
        wall.weight *
        Eigen::Array4f(1, normal.x() * normal.x() - normal.y() * normal.y(), 2 * normal.x() * normal.y(), 0);
    float azimuth = wall.azimuth + static_cast<float>(heading) + kTurn;
    while (azimuth >= kTurn) azimuth -= kTurn;
    for (const float wrapped : {azimuth - kTurn, azimuth, azimuth + kTurn}) {
      if (wrapped > -window && wrapped < kTurn + window)
        votes.add(turn * wall.place, vote, partners.first_from(wrapped - window),
                  partners.first_from(wrapped + window));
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
