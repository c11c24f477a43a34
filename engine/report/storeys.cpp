#include "engine/report/storeys.hpp"

#include <algorithm>

namespace backsight {

std::vector<double> find_storeys(const std::vector<Eigen::Vector3d>& scanners, double metres_per_unit) {
  // Metres: tripods differ by the first; no storey is lower than the second; and no ground is as steep as
  // that over the third.
  const double tripod = 0.45 / metres_per_unit;
  const double lowest_storey = 2.1 / metres_per_unit;
  const double above = 4 / metres_per_unit;
  const bool is_stacked = std::ranges::any_of(scanners, [&](const Eigen::Vector3d& upper) {
    return std::ranges::any_of(scanners, [&](const Eigen::Vector3d& lower) {
      return upper.z() - lower.z() > lowest_storey && (upper - lower).head<2>().norm() < above;
    });
  });
  if (!is_stacked) return {};
  // The heights that most scanners share are storeys, and of equals the lower.
  std::vector<std::pair<std::ptrdiff_t, double>> heights;
  heights.reserve(scanners.size());
  for (const Eigen::Vector3d& scanner : scanners)
    heights.emplace_back(-std::ranges::count_if(scanners,
                                                [&](const Eigen::Vector3d& other) {
                                                  return std::abs(other.z() - scanner.z()) < tripod;
                                                }),
                         scanner.z());
  std::ranges::sort(heights);
  std::vector<double> storeys;
  for (const auto& each : heights) {
    if (std::ranges::none_of(storeys,
                             [&](double known) { return std::abs(known - each.second) < lowest_storey; }))
      storeys.push_back(each.second);
  }
  std::ranges::sort(storeys);
  return storeys.size() > 1 ? storeys : std::vector<double>();
}

size_t storey_at(const std::vector<double>& storeys, double height) {
  return std::ranges::min_element(storeys, {}, [&](double storey) { return std::abs(storey - height); }) -
         storeys.begin();
}

}  // namespace backsight
