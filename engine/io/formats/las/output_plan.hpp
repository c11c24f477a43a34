#pragma once

#include "engine/io/formats/las/header.hpp"
#include "engine/io/formats/output_file.hpp"

namespace backsight {

/// Whether the points of both can go into one file as they are.
bool have_same_records(const LasHeader& first, const LasHeader& second);

/// Whether the file's points will be its source's own records, with new coordinates.
bool copies_las_records(const OutputFile& file);

/// Other programs tell the scans of a LAS file apart by the point source id. A point that has none gets its
/// station's number.
struct StationIds {
  /// Of that number.
  size_t field = 0;
  /// The greatest id that the points bring, which the stations' come after.
  double offset = 0;
};

/// Absent without stations, or if the ids cannot hold them.
std::optional<StationIds> station_ids_for(const OutputScan& scan);

/// Chooses version, point format, scale, offset and records, and leaves them in `file.frame`.
void fit_las(OutputFile& file, Losses& losses);

}  // namespace backsight
