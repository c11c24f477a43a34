#pragma once

#include "engine/network/tables/control_file.hpp"

namespace backsight {

/// The points of a Leica GSI or LandXML file, which are known by their content. Absent for any other file.
std::optional<ControlTable> read_instrument_file(const std::filesystem::path& file);

}  // namespace backsight
