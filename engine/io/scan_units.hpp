#pragma once

#include "engine/geometry/scan.hpp"

namespace backsight {

/// The unit in which some scans can be registered together: the first that a file states, else metres if a
/// user has set any, else none.
std::optional<double> common_unit(std::span<const ScanPtr> scans);

/// The scan itself, or a copy scaled to `metres_per_unit`. A scan of no known unit is taken to be in that
/// one.
ScanPtr in_unit(const ScanPtr& scan, std::optional<double> metres_per_unit);

/// Brings each scan to the common unit.
void unify_units(std::span<ScanPtr> scans);

/// Throws an `InputError` with the reason if the coordinates are no lengths.
void check_registrable(const Scan& scan);

}  // namespace backsight
