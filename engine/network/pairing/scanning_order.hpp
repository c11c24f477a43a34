#pragma once

#include "engine/network/station_set.hpp"

namespace backsight {

/// An order in which the stations may have been scanned.
struct ScanningOrder {
  std::vector<size_t> stations;
  /// For each station, its place among those.
  std::vector<size_t> places;

  size_t gap(size_t first, size_t second) const {
    return std::max(places[first], places[second]) - std::min(places[first], places[second]);
  }
};

/// As they were given, by their names and by their times, where those differ.
std::vector<ScanningOrder> possible_orders(const StationSet& stations);

/// The one in which successive stations have the most `merit` together; the first of equals.
ScanningOrder best_order(const std::vector<ScanningOrder>& orders,
                         const std::function<double(size_t, size_t)>& merit);

}  // namespace backsight
