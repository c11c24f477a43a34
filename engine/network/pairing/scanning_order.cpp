#include "engine/network/pairing/scanning_order.hpp"

#include <numeric>

namespace backsight {
namespace {

/// With its numbers padded, so that "scan 9" comes before "scan 10".
std::string sorting_name(const std::string& name) {
  constexpr size_t kDigits = 20;
  std::string padded;
  for (size_t at = 0; at < name.size();) {
    const size_t digits = std::min(name.find_first_not_of("0123456789", at), name.size()) - at;
    if (digits > 0 && digits < kDigits) padded.append(kDigits - digits, '0');
    padded += name.substr(at, std::max<size_t>(digits, 1));
    at += std::max<size_t>(digits, 1);
  }
  return padded;
}

}  // namespace

std::vector<ScanningOrder> possible_orders(const StationSet& stations) {
  std::vector<ScanningOrder> orders;
  const auto add_sorted_by = [&](const auto& key) {
    ScanningOrder order{std::vector<size_t>(stations.size()), std::vector<size_t>(stations.size())};
    std::iota(order.stations.begin(), order.stations.end(), 0);
    std::ranges::stable_sort(order.stations, {}, key);
    for (size_t place = 0; place < stations.size(); ++place) order.places[order.stations[place]] = place;
    if (std::ranges::count(orders, order.stations, &ScanningOrder::stations) == 0)
      orders.push_back(std::move(order));
  };
  add_sorted_by([](size_t i) { return i; });
  add_sorted_by([&](size_t i) { return sorting_name(stations[i].name); });
  add_sorted_by([&](size_t i) { return stations[i].time; });
  return orders;
}

ScanningOrder best_order(const std::vector<ScanningOrder>& orders,
                         const std::function<double(size_t, size_t)>& merit) {
  return *std::ranges::max_element(orders, {}, [&](const ScanningOrder& order) {
    double sum = 0;
    for (size_t place = 1; place < order.stations.size(); ++place)
      sum += merit(order.stations[place - 1], order.stations[place]);
    return sum;
  });
}

}  // namespace backsight
