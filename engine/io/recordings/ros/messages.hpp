#pragma once

#include "engine/io/recordings/recording.hpp"
#include "engine/io/recordings/ros/cursor.hpp"

namespace backsight::ros {

using Decoder = RecordedScan (*)(Cursor& after_header);

/// Null for a type that holds no scan. ROS 1 and 2 name their types alike, but for a "msg/".
Decoder decoder_for(std::string type);

/// Takes the header that all these messages begin with, and returns its stamp in seconds.
double take_header(Cursor& message);

}  // namespace backsight::ros
