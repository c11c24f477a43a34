#pragma once

#include "engine/project/site_json.hpp"

namespace backsight {

Json weighing_to_json(const Weighing& weighing);
Json joins_to_json(const std::vector<OpenJoin>& joins);
std::vector<OpenJoin> joins_from_json(const Json& json);

}  // namespace backsight
