#pragma once

#include <algorithm>
#include <cstddef>

namespace backsight {

/// How many points a frame may draw, learnt from the frames so far. Software renderers and remote desktops
/// manage a hundredth of what a graphics card does.
class PointBudget {
 public:
  static constexpr double kFewest = 12'000;

  explicit PointBudget(double first_guess) : points_(first_guess), safe_(first_guess) {}

  size_t points() const { return static_cast<size_t>(points_); }

  /// Steps are bounded, so that one odd frame does not make the picture flicker.
  void learn(size_t drawn, double seconds, double wanted_seconds) {
    const double room = wanted_seconds / std::max(seconds, 1e-4);
    const double affordable = static_cast<double>(drawn) * room;
    if (room < 0.8) points_ = std::max({kFewest, points_ / 2, std::min(points_, affordable)});
    if (room > 1.25) points_ = std::clamp(affordable, points_, 2 * points_);
    if (room < 1.25) safe_ = std::min(1.05 * safe_, points_);
  }

  /// Points that are cut off or out of sight cost little, so what was learnt on them says nothing about the
  /// next picture.
  void expect_another_picture() { points_ = std::min(points_, 1.5 * safe_); }

 private:
  double points_;
  /// About the least that a frame of full length has drawn.
  double safe_;
};

}  // namespace backsight
