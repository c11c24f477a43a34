#include "plugins/lines/joint_search.hpp"

#include "engine/core/parallel.hpp"
#include "engine/core/statistics.hpp"

namespace backsight::lines {
namespace {

/// The shifts that lay one line on another, with the two still overlapping, are themselves a stretch of line.
struct LinePair {
  Match lines;
  Line shifts;

  double squared_distance(const Eigen::Vector3d& shift) const {
    const Eigen::Vector3d gap = shift - shifts.middle;
    return (gap -
            std::clamp(gap.dot(shifts.direction), -shifts.half_length, shifts.half_length) * shifts.direction)
        .squaredNorm();
  }
};

/// By source line.
std::vector<LinePair> like_pairs(const Lines& source, const Lines& target, double sigma) {
  std::vector<LinePair> pairs;
  for (uint32_t i = 0; i < source.size(); ++i) {
    for (uint32_t j = 0; j < target.size(); ++j) {
      const Line& longer = source[i].half_length > target[j].half_length ? source[i] : target[j];
      // A short line's direction is the less certain.
      const double limit =
          to_radians(3) + sigma / (2 * std::min(source[i].half_length, target[j].half_length));
      if (source[i].direction.cross(target[j].direction).norm() > limit) continue;
      pairs.push_back({{i, j},
                       {target[j].middle - source[i].middle, longer.direction,
                        source[i].half_length + target[j].half_length}});
    }
  }
  return pairs;
}

/// For each source line, its nearest pair within three deviations.
std::vector<const LinePair*> near_pairs(const std::vector<LinePair>& pairs, const Eigen::Vector3d& shift,
                                        double sigma) {
  std::vector<const LinePair*> near;
  for (const LinePair& pair : pairs) {
    const double squared = pair.squared_distance(shift);
    if (squared > 9 * sigma * sigma) continue;
    if (near.empty() || near.back()->lines.source != pair.lines.source) near.push_back(&pair);
    if (squared < near.back()->squared_distance(shift)) near.back() = &pair;
  }
  return near;
}

/// The score is the mean number of lines that hold each direction: parallel lines alone earn little.
LinePose fitted_shift(const std::vector<LinePair>& pairs, Eigen::Vector3d shift, double sigma) {
  Eigen::Matrix3d held;
  const std::vector<const LinePair*> near = near_pairs(pairs, shift, sigma);
  for (int round = 0; round < 3; ++round) {
    held = 0.1 * Eigen::Matrix3d::Identity();
    Eigen::Vector3d pull = Eigen::Vector3d::Zero();
    for (const LinePair* pair : near) {
      const Eigen::Vector3d& along = pair->shifts.direction;
      const Eigen::Matrix3d across = std::exp(-pair->squared_distance(shift) / (2 * sigma * sigma)) *
                                     (Eigen::Matrix3d::Identity() - along * along.transpose());
      held += across;
      pull += across * (pair->shifts.middle - shift);
    }
    shift += held.inverse() * pull;
  }
  return {translation_by(shift), std::cbrt(held.determinant())};
}

/// Level lines at like heights pair up under any shift in plan, so the height can be had first.
std::vector<double> likely_rises(const std::vector<LinePair>& pairs, double sigma, size_t count) {
  std::vector<double> rises;
  for (const LinePair& pair : pairs) {
    if (std::abs(pair.shifts.direction.z()) < 0.1) rises.push_back(pair.shifts.middle.z());
  }
  std::sort(rises.begin(), rises.end());
  std::vector<std::ptrdiff_t> votes;
  votes.reserve(rises.size());
  for (const double rise : rises)
    votes.push_back(std::ranges::upper_bound(rises, rise + sigma) -
                    std::ranges::lower_bound(rises, rise - sigma));
  std::vector<double> best;
  for (const uint32_t i : highest(votes, votes.size())) {
    if (std::none_of(best.begin(), best.end(),
                     [&](double known) { return std::abs(known - rises[i]) < 3 * sigma; }))
      best.push_back(rises[i]);
    if (best.size() == count) break;
  }
  return best.empty() ? std::vector<double>{0} : best;
}

/// The votes for each shift in plan, at one height.
class ShiftVotes {
 public:
  ShiftVotes(const std::vector<LinePair>& pairs, double rise, double sigma) : rise_(rise) {
    constexpr double kMostCells = 800;
    Eigen::AlignedBox2d range;
    for (const LinePair& pair : pairs)
      range.extend(pair.shifts.end(-1).head<2>()).extend(pair.shifts.end(1).head<2>());
    cell_ = std::max(sigma, range.sizes().maxCoeff() / kMostCells);
    corner_ = range.min().array() - 4 * cell_;
    const Eigen::Array2i size = (range.sizes().array() / cell_).cast<int>() + 9;
    votes_.setZero(size.x(), size.y());
    for (const LinePair& pair : pairs) add(pair.shifts, sigma);
    const Eigen::ArrayXXf along_x = votes_.topRows(size.x() - 2) + 1.5F * votes_.middleRows(1, size.x() - 2) +
                                    votes_.bottomRows(size.x() - 2);
    votes_.block(1, 1, size.x() - 2, size.y() - 2) = along_x.leftCols(size.y() - 2) +
                                                     1.5F * along_x.middleCols(1, size.y() - 2) +
                                                     along_x.rightCols(size.y() - 2);
  }

  std::vector<Eigen::Vector3d> peaks(size_t count) const {
    std::vector<Eigen::Vector3d> places;
    std::vector<float> heights;
    const float least = votes_.maxCoeff() / 5;
    for (int y = 2; y < votes_.cols() - 2; ++y) {
      for (int x = 2; x < votes_.rows() - 2; ++x) {
        if (votes_(x, y) <= least || votes_(x, y) < 0.9F * votes_.block<3, 3>(x - 1, y - 1).maxCoeff())
          continue;
        places.emplace_back(corner_.x() + cell_ * x, corner_.y() + cell_ * y, rise_);
        heights.push_back(votes_(x, y));
      }
    }
    // Parallel lines alone make a ridge, which is then sampled along its length.
    std::vector<Eigen::Vector3d> apart;
    for (const uint32_t i : highest(heights, 20 * count)) {
      const auto is_near = [&](const Eigen::Vector3d& other) {
        return (other - places[i]).squaredNorm() < 36 * cell_ * cell_;
      };
      if (apart.size() < count && std::ranges::none_of(apart, is_near)) apart.push_back(places[i]);
    }
    return apart;
  }

 private:
  void add(const Line& shifts, double sigma) {
    const auto vote = [&](double along, float weight) {
      const Eigen::Vector3d place = shifts.middle + along * shifts.direction;
      if (std::abs(place.z() - rise_) > 2 * sigma) return;
      const Eigen::Array2i cell = ((place.head<2>() - corner_).array() / cell_ + 0.5).cast<int>();
      votes_(cell.x(), cell.y()) += weight;
    };
    // A steep pair's vote falls on one cell, and a level pair's on a row of them.
    if (shifts.is_steep()) {
      vote(std::clamp((rise_ - shifts.middle.z()) / shifts.direction.z(), -shifts.half_length,
                      shifts.half_length),
           3);
      return;
    }
    if (std::abs(shifts.middle.z() - rise_) > 2 * sigma + shifts.half_length * std::abs(shifts.direction.z()))
      return;
    const auto steps = static_cast<int>(shifts.half_length / cell_);
    for (int step = -steps; step <= steps; ++step) vote(step * cell_, 0.5F);
  }

  double rise_;
  double cell_ = 1;
  Eigen::Vector2d corner_;
  Eigen::ArrayXXf votes_;
};

}  // namespace

std::vector<LinePose> search_jointly(const Lines& source, const Lines& target, std::span<const double> turns,
                                     double sigma, const Progress& progress) {
  constexpr size_t kRises = 2;
  constexpr size_t kPeaks = 200;
  std::vector<std::vector<LinePose>> by_turn(turns.size());
  for_each_index(turns.size(), 1, [&](size_t i) {
    const Pose turn = turn_about_z(turns[i]);
    const std::vector<LinePair> pairs = like_pairs(moved(turn, source), target, sigma);
    if (pairs.empty()) return;
    for (const double rise : likely_rises(pairs, sigma, kRises)) {
      for (const Eigen::Vector3d& shift : ShiftVotes(pairs, rise, sigma).peaks(kPeaks)) {
        progress.throw_if_cancelled();
        const LinePose fit = fitted_shift(pairs, shift, sigma);
        by_turn[i].push_back({fit.target_from_source * turn, fit.score});
      }
    }
  });
  std::vector<LinePose> all;
  for (const std::vector<LinePose>& some : by_turn) all.insert(all.end(), some.begin(), some.end());
  std::stable_sort(all.begin(), all.end(),
                   [](const LinePose& a, const LinePose& b) { return a.score > b.score; });
  return all;
}

std::vector<Match> matched_lines(const Lines& source, const Lines& target, const Pose& target_from_source,
                                 double sigma) {
  const std::vector<LinePair> pairs = like_pairs(moved(target_from_source, source), target, sigma);
  std::vector<Match> matches;
  for (const LinePair* pair : near_pairs(pairs, Eigen::Vector3d::Zero(), 2 * sigma / 3))
    matches.push_back(pair->lines);
  return matches;
}

}  // namespace backsight::lines
