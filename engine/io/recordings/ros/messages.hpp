#pragma once

#include "engine/io/recordings/recording.hpp"
#include "engine/io/recordings/ros/cursor.hpp"

namespace backsight::ros {

using Decoder = RecordedScan (*)(Cursor& after_header);

/// ROS 1 and 2 name their types alike, but for a "msg/", which this leaves out.
std::string plain_type(std::string type);

/// Null for a plain type that holds no scan.
Decoder decoder_for(const std::string& type);

/// Takes the header that all these messages begin with, and returns its stamp in seconds.
double take_header(Cursor& message);

}  // namespace backsight::ros
