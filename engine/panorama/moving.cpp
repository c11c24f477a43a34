#include "engine/panorama/moving.hpp"

#include <deque>

#include "engine/core/parallel.hpp"

namespace backsight {
namespace {

/// Lengths are in metres.
struct MovingLimits {
  /// A ray must end this far behind a point, and by this share of its range.
  float margin = 0.03F;
  float margin_share = 0.002F;
  /// Rays that lie farther apart may pass on both sides of what is there.
  float widest_spacing = 0.25F;
  /// A thing that has moved is followed this far where others saw surface near it, and this far where they
  /// saw nothing.
  float into_seen = 0.2F;
  float into_unseen = 1.5F;
  /// Points amid solid surface that must be seen through, for a thing.
  size_t fewest_seeds = 3;
  float cell = 0.015F;
};
constexpr MovingLimits kMovingLimits;

class MovingSearch {
 public:
  using Pixel = Panorama::Pixel;
  enum class State : uint8_t { kUnseen, kSeen, kSeenThrough, kSeed, kMoving };

  MovingSearch(const Panorama& own, std::span<const Witness> witnesses, float metres)
      : own_(own),
        witnesses_(witnesses),
        metres_(metres),
        states_(static_cast<size_t>(own.columns()) * own.rows()) {
    for (const Witness& witness : witnesses) poses_.emplace_back(witness.witness_from_own);
    for_each_index(own.columns(), 8, [&](size_t column) {
      for (Pixel pixel{static_cast<int>(column), 0}; pixel.row < own.rows(); ++pixel.row) {
        if (own.range_at(pixel) > 0) state_of(pixel) = judge(pixel);
      }
    });
    for (Pixel pixel; pixel.column < own.columns(); ++pixel.column) {
      for (pixel.row = 0; pixel.row < own.rows(); ++pixel.row) {
        if (state_of(pixel) == State::kSeed) follow_from(pixel);
      }
    }
  }

  bool is_moving(const Point& point) {
    const Pixel pixel = own_.pixel_of(point - own_.eye());
    if (own_.range_at(pixel) == 0) return false;
    // A pixel on an edge holds points of both sides.
    return state_of(pixel) == State::kMoving ? are_joined(point, point_of(pixel))
                                             : is_near_moving(point, pixel);
  }

 private:
  State& state_of(Pixel pixel) {
    return states_[static_cast<size_t>((pixel.column + own_.columns()) % own_.columns()) * own_.rows() +
                   pixel.row];
  }
  const Point& point_of(Pixel pixel) const { return own_.returns().points[own_.point_at(pixel)]; }
  static Pixel beside(Pixel pixel, int which, int far = 1) {
    return {pixel.column + far * (which % 3 - 1), pixel.row + far * (which / 3 - 1)};
  }

  bool are_joined(const Point& first, const Point& second) const {
    return (first - second).norm() < 0.03F / metres_ + 4 * own_.step() * (first - own_.eye()).norm();
  }

  bool is_near_moving(const Point& point, Pixel pixel) {
    if (are_joined(point, point_of(pixel))) return false;
    for (int i = 0; i < 9; ++i) {
      if (own_.range_at(beside(pixel, i)) > 0 && state_of(beside(pixel, i)) == State::kMoving &&
          are_joined(point, point_of(beside(pixel, i))))
        return true;
    }
    return false;
  }

  /// Of the eight pixels `far` away, those within `depth` of this one's range.
  int company_of(Pixel pixel, int far, float depth) const {
    int count = -1;
    for (int i = 0; i < 9; ++i)
      count += std::abs(own_.range_at(beside(pixel, i, far)) - own_.range_at(pixel)) < depth ? 1 : 0;
    return count;
  }

  /// With the least spacing of the rays that passed through it.
  std::pair<State, float> ask_witnesses(const Point& point) const {
    std::pair<State, float> found(State::kUnseen, std::numeric_limits<float>::infinity());
    for (size_t i = 0; i < witnesses_.size(); ++i) {
      const Panorama& other = *witnesses_[i].panorama;
      const Point ray = poses_[i] * point - other.eye();
      const float range = ray.norm();
      const float margin = kMovingLimits.margin / metres_ + kMovingLimits.margin_share * range +
                           static_cast<float>(witnesses_[i].doubt);
      const Pixel pixel = other.pixel_of(ray);
      if (range * other.step() * metres_ > kMovingLimits.widest_spacing ||
          other.range_at(pixel) < range - margin)
        continue;
      bool passed = other.range_at(pixel) > range + margin;
      for (int near = 0; near < 9 && passed; ++near)
        passed = other.range_at(beside(pixel, near)) > range + margin;
      found = {std::max(found.first, passed ? State::kSeenThrough : State::kSeen),
               passed ? std::min(found.second, range * other.step()) : found.second};
    }
    return found;
  }

  State judge(Pixel pixel) const {
    const auto [state, their_spacing] = ask_witnesses(point_of(pixel));
    if (state != State::kSeenThrough) return state;
    const float spacing = own_.range_at(pixel) * own_.step();
    // A mixed pixel hangs between two surfaces, with no neighbour at its own range.
    if (company_of(pixel, 1, 0.01F / metres_ + spacing / 2) <= 1) return State::kMoving;
    // What is thinner than the other's rays lie apart may just have been missed.
    const int far =
        std::clamp(static_cast<int>(std::lround(0.7F * their_spacing / spacing)), 1, own_.columns() / 4);
    return company_of(pixel, far, 0.05F / metres_ + 3 * spacing * static_cast<float>(far)) == 8 ? State::kSeed
                                                                                                : state;
  }

  /// Things stand on it, and it must not go with them.
  bool is_ground(Pixel pixel) const {
    const int far =
        std::clamp(static_cast<int>(0.03F / (metres_ * own_.range_at(pixel) * own_.step())), 1, 40);
    const Point& point = point_of(pixel);
    const auto is_level_with = [&](int which) {
      const Pixel other = beside(pixel, which, far);
      return own_.range_at(other) > 0 &&
             std::abs(point_of(other).z() - point.z()) < 0.3F * (point_of(other) - point).norm();
    };
    return (own_.eye().z() - point.z()) * metres_ > 0.8F && (is_level_with(1) || is_level_with(7));
  }

  void follow_from(Pixel seed) {
    // Each with the last point on its way that was seen through.
    std::deque<std::pair<Pixel, Point>> open = {{seed, point_of(seed)}};
    std::vector<std::pair<Pixel, State>> taken = {{seed, std::exchange(state_of(seed), State::kMoving)}};
    for (; !open.empty(); open.pop_front()) {
      const auto [pixel, anchor] = open.front();
      for (int i = 0; i < 9; ++i) {
        const Pixel next{(beside(pixel, i).column + own_.columns()) % own_.columns(), beside(pixel, i).row};
        if (own_.range_at(next) == 0 || state_of(next) == State::kMoving ||
            !are_joined(point_of(pixel), point_of(next)))
          continue;
        const State state = state_of(next);
        const float reach = state == State::kSeen ? kMovingLimits.into_seen : kMovingLimits.into_unseen;
        if (state < State::kSeenThrough &&
            ((point_of(next) - anchor).norm() * metres_ > reach || is_ground(next)))
          continue;
        taken.emplace_back(next, std::exchange(state_of(next), State::kMoving));
        open.emplace_back(next, state < State::kSeenThrough ? anchor : point_of(next));
      }
    }
    // A wall that a few stray rays seem to pass through is no thing.
    const auto count_in = [&](State state) {
      return static_cast<size_t>(std::ranges::count(taken, state, &std::pair<Pixel, State>::second));
    };
    const size_t passed = count_in(State::kSeed) + count_in(State::kSeenThrough);
    if (count_in(State::kSeed) >= kMovingLimits.fewest_seeds && 2 * passed >= count_in(State::kSeen)) return;
    for (const auto& [pixel, state] : taken) state_of(pixel) = state == State::kSeed ? State::kMoving : state;
  }

  const Panorama& own_;
  std::span<const Witness> witnesses_;
  std::vector<FastPose> poses_;
  float metres_;
  std::vector<State> states_;
};

}  // namespace

MovingParts::MovingParts(const Panorama& own, std::span<const Witness> witnesses, double metres_per_unit)
    : cells_per_unit_(static_cast<float>(metres_per_unit) / kMovingLimits.cell) {
  MovingSearch search(own, witnesses, static_cast<float>(metres_per_unit));
  const Points& points = own.returns().points;
  std::vector<uint8_t> moves(points.size());
  for_each_index(points.size(), 1 << 15, [&](size_t i) { moves[i] = search.is_moving(points[i]) ? 1 : 0; });
  for (size_t i = 0; i < points.size(); ++i) {
    if (moves[i] == 1) cells_.try_emplace(cell_of(points[i], cells_per_unit_), points[i]);
    count_ += moves[i];
  }
}

Points MovingParts::sample() const {
  Points points;
  points.reserve(cells_.size());
  for (const auto& cell : cells_) points.push_back(cell.second);
  return points;
}

}  // namespace backsight
