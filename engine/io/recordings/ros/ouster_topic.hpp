#pragma once

#include "engine/io/recordings/recording.hpp"
#include "engine/io/recordings/ros/split_bag.hpp"

namespace backsight::ros {

/// Whether it has an Ouster's lidar packets. Those of the IMU have the same type.
bool has_ouster_packets(const SplitBag& bag, const Topic& topic);

/// The sensor's metadata is that which the driver has published, or else a JSON file beside the bag.
std::shared_ptr<const Recording> open_ouster_topic(SplitBag bag, Topic topic, const Progress& progress);

}  // namespace backsight::ros
