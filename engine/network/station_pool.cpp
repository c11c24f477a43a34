#include "engine/network/station_pool.hpp"

namespace backsight {

StationPool::StationPool(const std::vector<Station>& stations) : stations_(stations) {
  if (stations.size() <= kMostInMemory) return;
  const auto file = std::make_shared<SpillFile>();
  for (size_t i = 0; i < stations.size(); ++i) shelves_.push_back(std::make_shared<Shelf>(file));
}

std::shared_ptr<const PreparedScan> StationPool::hold(size_t station) const {
  if (shelves_.empty()) return stations_[station].prepared;
  // Freed after the lock.
  std::list<Entry> dropped;
  const std::scoped_lock lock(mutex_);
  const auto known = std::ranges::find(in_memory_, station, &Entry::first);
  if (known != in_memory_.end()) {
    in_memory_.splice(in_memory_.begin(), in_memory_, known);
  } else {
    in_memory_.emplace_front(station,
                             std::make_shared<PreparedScan>(*stations_[station].prepared, shelves_[station]));
    if (in_memory_.size() > kMostInMemory)
      dropped.splice(dropped.end(), in_memory_, std::prev(in_memory_.end()));
  }
  return in_memory_.front().second;
}

}  // namespace backsight
