#include "engine/io/point_times.hpp"

#include <numeric>

#include "engine/core/text.hpp"

namespace backsight {

std::optional<size_t> first_field(const ScanHeader& header, std::initializer_list<std::string_view> names) {
  for (const std::string_view name : names) {
    for (size_t i = 0; i < header.fields.size(); ++i) {
      if (lower_case(header.fields[i].name) == name) return i;
    }
  }
  return std::nullopt;
}

std::optional<size_t> time_field(const ScanHeader& header) {
  return first_field(header, {"t", "time", "timestamp", "timestamps", "time_stamp", "offset_time",
                              "time_offset", "gps_time"});
}

double seconds_per_tick(double span) {
  double tick = 1;
  while (span * tick > 1) tick /= 1000;
  return tick;
}

void SweepClock::add(const PointBlock& block) {
  if (!field_) return;
  for (size_t i = 0; i < block.positions.size(); ++i) {
    if (!block.positions[i].allFinite() || block.positions[i].isZero(0)) continue;
    first_ = std::min(first_, block.attributes[*field_][i]);
    last_ = std::max(last_, block.attributes[*field_][i]);
  }
}

double SweepClock::middle(double stamp) const {
  constexpr double kLongestSweepSeconds = 1;
  if (!(last_ > first_) || !std::isfinite(last_ - first_)) return stamp;
  const double tick = seconds_per_tick(last_ - first_);
  const auto distance_to = [&](double seconds) {
    return std::abs(seconds - std::clamp(seconds, tick * first_, tick * last_));
  };
  if (std::min(distance_to(0), distance_to(stamp)) > kLongestSweepSeconds) return stamp;
  return (distance_to(0) <= distance_to(stamp) ? stamp : 0) + tick * std::midpoint(first_, last_);
}

}  // namespace backsight
