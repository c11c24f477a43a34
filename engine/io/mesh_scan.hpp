#pragma once

#include "engine/io/point_stream.hpp"

namespace backsight {

/// The scan of a file that has faces. Its points are the vertices where those lie close, as in a meshed scan,
/// and else are drawn from the faces.
Scan read_mesh_scan(ScanReader& reader, const std::filesystem::path& file, size_t most_points,
                    const Progress& progress);

}  // namespace backsight
