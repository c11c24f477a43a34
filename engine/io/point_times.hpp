#pragma once

#include "engine/io/point_stream.hpp"

namespace backsight {

/// The first of `names`, in lower case, that is one of the header's fields in any case.
std::optional<size_t> first_field(const ScanHeader& header, std::initializer_list<std::string_view> names);

/// The field that says when each point of a sweep was measured.
std::optional<size_t> time_field(const ScanHeader& header);

/// The seconds in one step of such a field, from its span over a sweep: seconds, or thousandths of those down
/// to nanoseconds.
double seconds_per_tick(double span);

/// Finds when the middle of a sweep was measured, which is the time of its pose.
class SweepClock {
 public:
  explicit SweepClock(const ScanHeader& header) : field_(time_field(header)) {}

  void add(const PointBlock& block);
  /// The points' times may count from the frame's `stamp`, forwards or backwards, or be of the same clock.
  /// Without times, or with those of another clock, the stamp stands.
  double middle(double stamp) const;

 private:
  std::optional<size_t> field_;
  double first_ = std::numeric_limits<double>::infinity();
  double last_ = -std::numeric_limits<double>::infinity();
};

}  // namespace backsight
