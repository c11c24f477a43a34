#include "engine/io/scan_units.hpp"

#include "engine/core/error.hpp"

namespace backsight {

std::optional<double> common_unit(std::span<const ScanPtr> scans) {
  std::optional<double> unit;
  for (const ScanPtr& scan : scans) {
    if (scan->hints.metres_per_unit) {
      unit = 1;
    } else if (scan->metres_per_unit) {
      return scan->metres_per_unit;
    }
  }
  return unit;
}

ScanPtr in_unit(const ScanPtr& scan, std::optional<double> metres_per_unit) {
  if (!metres_per_unit || scan->metres_per_unit == metres_per_unit || scan->is_in_degrees) return scan;
  if (!scan->metres_per_unit && *metres_per_unit == 1) return scan;
  const double factor = scan->metres_per_unit.value_or(*metres_per_unit) / *metres_per_unit;
  auto scaled = std::make_shared<Scan>(*scan);
  scaled->metres_per_unit = metres_per_unit;
  scaled->scale *= factor;
  scaled->origin *= factor;
  if (scaled->scanner) *scaled->scanner *= factor;
  for (Point& point : scaled->points) point = (factor * point.cast<double>()).cast<float>();
  return scaled;
}

void unify_units(std::span<ScanPtr> scans) {
  const std::optional<double> unit = common_unit(scans);
  for (ScanPtr& scan : scans) scan = in_unit(scan, unit);
}

void check_registrable(const Scan& scan) {
  if (!scan.is_in_degrees) return;
  throw InputError(
      scan.source.file,
      "its x and y are degrees of longitude and latitude, which cannot be turned or compared with "
      "heights; project it to a system in metres or feet first");
}

}  // namespace backsight
