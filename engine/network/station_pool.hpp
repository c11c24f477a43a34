#pragma once

#include <list>

#include "engine/network/network.hpp"
#include "engine/prepare/shelf.hpp"

namespace backsight {

/// Keeps the stations of a large job prepared in a bounded memory. Those not used lately go to disk.
class StationPool {
 public:
  static constexpr size_t kMostInMemory = 48;

  explicit StationPool(const std::vector<Station>& stations);

  /// Safe from any thread. The scan stays prepared for as long as it is held.
  std::shared_ptr<const PreparedScan> hold(size_t station) const;

 private:
  using Entry = std::pair<size_t, std::shared_ptr<const PreparedScan>>;

  const std::vector<Station>& stations_;
  /// Empty for a job that fits in memory.
  std::vector<std::shared_ptr<const Shelf>> shelves_;
  mutable std::mutex mutex_;
  /// The latest first.
  mutable std::list<Entry> in_memory_;
};

}  // namespace backsight
