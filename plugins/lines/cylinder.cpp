#include "plugins/lines/cylinder.hpp"

#include "engine/core/parallel.hpp"
#include "engine/core/statistics.hpp"

namespace backsight::lines {
namespace {

Eigen::AlignedBox3d box_of(const Lines& all) {
  Eigen::AlignedBox3d box;
  for (const Line& line : all) box.extend(line.end(-1)).extend(line.end(1));
  return box;
}

/// Centred, on the floor, and if asked with its long side along y.
Pose standard_frame(const Lines& all, bool turns) {
  Points ends;
  for (const Line& line : all)
    ends.insert(ends.end(), {line.end(-1).cast<float>(), line.end(1).cast<float>()});
  const Eigen::Matrix3d scatter = spread_of(ends).covariance;
  const Pose turn = turn_about_z(
      turns ? (std::numbers::pi - std::atan2(2 * scatter(0, 1), scatter(0, 0) - scatter(1, 1))) / 2 : 0);
  const Eigen::AlignedBox3d box = box_of(moved(turn, all));
  return translation_by({-box.center().x(), -box.center().y(), -box.min().z()}) * turn;
}

/// A line's meeting with the cylinder, as one coordinate.
struct Meeting {
  double place;
  /// A line that runs far to get there is less sure of it.
  double sigma;
};

/// For each side of the crest.
using Meetings = std::array<std::vector<Meeting>, 2>;

class CylinderSearch {
 public:
  CylinderSearch(const Lines& target, double sigma) : sigma_(sigma), box_(box_of(target)) {
    cylinder_.height = 1.3 * std::max(sigma, box_.max().z());
    cylinder_.k = 2 * std::sqrt(cylinder_.height) / std::max(sigma, box_.sizes().y());
    for (int axis = 0; axis < 2; ++axis) {
      fixed_[axis] = meetings_of(target, 0, axis);
      for (std::vector<Meeting>& side : fixed_[axis]) std::ranges::sort(side, {}, &Meeting::place);
    }
  }

  /// The logarithm of the paper's product, over the shift along `axis`.
  Plot::Series fitness_curve(const Lines& source, int axis, double shift_y, const Progress& progress) const {
    constexpr double kMostSteps = 20'000;
    const Eigen::AlignedBox3d own = box_of(source);
    const double first = box_.min()[axis] - own.max()[axis];
    const double length = box_.sizes()[axis] + own.sizes()[axis];
    const double step = std::max(sigma_ / 4, length / kMostSteps);
    const std::vector<double> zeros(static_cast<size_t>(length / step) + 1);
    Plot::Series curve{"Fitness", false, zeros, zeros};
    const Meetings for_x = meetings_of(source, shift_y, 0);
    for_each_index(zeros.size(), 256, [&](size_t i) {
      progress.throw_if_cancelled();
      const double shift = curve.x[i] = first + step * static_cast<double>(i);
      curve.y[i] = axis == 0 ? fitness_of(for_x, shift, 0) : fitness_of(meetings_of(source, shift, 1), 0, 1);
    });
    return curve;
  }

 private:
  Meetings meetings_of(const Lines& all, double shift_y, int axis) const {
    Meetings meetings;
    for (const Line& line : all) {
      const std::optional<double> along = cylinder_.meeting(line, shift_y);
      if (!along || std::abs(*along) > cylinder_.width()) continue;
      const Eigen::Vector3d place = line.middle + Eigen::Vector3d(0, shift_y, 0) + *along * line.direction;
      meetings[place.y() > 0 ? 1 : 0].push_back({axis == 0 ? place.x() : cylinder_.arc_length(place.y()),
                                                 sigma_ * (1 + std::abs(*along) / (2 * cylinder_.width()))});
    }
    return meetings;
  }

  double fitness_of(const Meetings& moving, double shift, int axis) const {
    double fitness = 0;
    for (size_t side = 0; side < 2; ++side) {
      const std::vector<Meeting>& fixed = fixed_[axis][side];
      for (size_t i = 0; !fixed.empty() && i < moving[side].size(); ++i) {
        const double place = moving[side][i].place + shift;
        auto nearest = std::ranges::lower_bound(fixed, place, {}, &Meeting::place);
        if (nearest == fixed.end() ||
            (nearest != fixed.begin() && place - nearest[-1].place < nearest->place - place))
          --nearest;
        const double off = (place - nearest->place) / (axis == 0 ? nearest->sigma : moving[side][i].sigma);
        if (std::abs(off) < 5) fitness += std::log1p(0.1 * std::exp(-off * off / 2));
      }
    }
    return fitness;
  }

  double sigma_;
  Eigen::AlignedBox3d box_;
  ParabolicCylinder cylinder_;
  /// By axis.
  std::array<Meetings, 2> fixed_;
};

std::vector<uint32_t> best_apart(const Plot::Series& curve, double apart, size_t count) {
  std::vector<uint32_t> best;
  for (const uint32_t i : highest(curve.y, curve.y.size())) {
    if (best.size() == count || (!best.empty() && curve.y[i] < curve.y[best[0]] + std::log(0.8))) break;
    if (std::none_of(best.begin(), best.end(),
                     [&](uint32_t other) { return std::abs(curve.x[other] - curve.x[i]) < apart; }))
      best.push_back(i);
  }
  return best;
}

}  // namespace

std::optional<double> ParabolicCylinder::meeting(const Line& line, double shift_y) const {
  const double y = line.middle.y() + shift_y;
  const double a = k * k * line.direction.y() * line.direction.y();
  const double b = 2 * k * k * line.direction.y() * y + line.direction.z();
  const double c = k * k * y * y + line.middle.z() - height;
  const double root = std::sqrt(b * b - 4 * a * c);
  // The first form also serves upright lines, for which a is zero.
  const double along = b > 0 ? -2 * c / (b + root) : (root - b) / (2 * a);
  return std::isfinite(along) ? std::optional(along) : std::nullopt;
}

double ParabolicCylinder::arc_length(double y) const {
  const double slope = 2 * k * k * y;
  return y / 2 * std::sqrt(1 + slope * slope) + std::asinh(slope) / (4 * k * k);
}

CylinderResult search_on_cylinder(const Lines& source, const Lines& target, std::span<const double> turns,
                                  double sigma, const Progress& progress) {
  const Pose frame_from_target = standard_frame(target, true);
  const CylinderSearch search(moved(frame_from_target, target), sigma);
  CylinderResult result;
  double best = 0;
  for (const double turn : turns) {
    const Pose turned =
        make_pose(frame_from_target.linear() * turn_about_z(turn).linear(), Eigen::Vector3d::Zero());
    const Pose frame_from_source = standard_frame(moved(turned, source), false) * turned;
    const Lines moving = moved(frame_from_source, source);
    const Plot::Series over_y = search.fitness_curve(moving, 1, 0, progress);
    for (const uint32_t y : best_apart(over_y, 2.5 * sigma, 5)) {
      const Plot::Series over_x = search.fitness_curve(moving, 0, over_y.x[y], progress);
      const uint32_t x = highest(over_x.y, 1).front();
      if (over_y.y[y] + over_x.y[x] <= best) continue;
      best = over_y.y[y] + over_x.y[x];
      result = {
          frame_from_target.inverse() * translation_by({over_x.x[x], over_y.x[y], 0}) * frame_from_source,
          {{"Fitness over y", "Translation across the cylinder", "Log fitness", {over_y}},
           {"Fitness over x", "Translation along the cylinder", "Log fitness", {over_x}}}};
    }
  }
  return result;
}

}  // namespace backsight::lines
