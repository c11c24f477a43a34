#pragma once

#include "engine/io/formats/las/header.hpp"

namespace backsight {

/// Sets the scan's reference system and units from the file's WKT or GeoTIFF keys.
void read_reference_system(const LasHeader& las, ScanHeader& scan);

/// The records that say the same of a scan that does not come from LAS; none if there is nothing to say.
std::vector<LasRecord> reference_system_records(const ScanHeader& scan);

}  // namespace backsight
