#pragma once

#include "engine/io/formats/las/header.hpp"

namespace backsight {

/// Sets the scan's reference system and units from the file's WKT or GeoTIFF keys.
void read_reference_system(const LasHeader& las, ScanHeader& scan);

/// The records of GeoTIFF keys and their numbers, if they define a projection or a datum of their own; else
/// empty.
std::string spelled_out_system(const LasHeader& las);

bool has_wkt(std::span<const LasRecord> records);
bool has_geo_keys(std::span<const LasRecord> records);

/// The records that state the scan's system and units, as WKT or as GeoTIFF keys; none if there is nothing to
/// say. A system that has no EPSG code gets WKT beside the keys.
std::vector<LasRecord> reference_system_records(const ScanHeader& scan, bool as_wkt);

}  // namespace backsight
