#include "engine/io/export/export_frame.hpp"

#include <fmt/format.h>

#include <set>

#include "engine/io/formats/las/header.hpp"

namespace backsight {
namespace {

std::string title_of_system(const std::string& definition) {
  const std::optional<SystemFacts> facts = facts_of(definition);
  return facts ? facts->system.name : system_label(definition);
}

/// What an export states for a scan in feet that has no system.
bool only_states_units(const std::string& definition) {
  return definition.find(R"(LOCAL_CS["Local")") != std::string::npos;
}

bool names_a_system(const ScanHeader& header) {
  return !header.reference_system.empty() && !only_states_units(header.reference_system);
}

bool stays(const ExportedScan& scan, const ScanHeader& header) {
  const Eigen::Vector3d place =
      header.las ? header.las->bounds.center() : header.scanner.value_or(Eigen::Vector3d::Zero());
  return stays_in_system(scan.output_from_file, scan.place.value_or(place.cwiseProduct(scan.scale)),
                         header.metres_per_unit.value_or(1) / scan.scale.x());
}

void refuse_mixed_systems(std::span<const ExportPlan::Part> parts) {
  const ExportPlan::Part* first = nullptr;
  for (const ExportPlan::Part& part : parts) {
    const std::string& system = part.found.header.reference_system;
    if (!names_a_system(part.found.header)) continue;
    if (first == nullptr) first = &part;
    if (!are_same_system(first->found.header.reference_system, system))
      throw InputError(part.scan.source.file,
                       fmt::format("it is in {}, but {} is in {}; register the scans, or bring them into one "
                                   "reference system, before merging them",
                                   title_of_system(system), first->scan.source.file.filename().string(),
                                   title_of_system(first->found.header.reference_system)));
  }
}

}  // namespace

bool stays_in_system(const Pose& pose, const Eigen::Vector3d& place, double metres_per_unit) {
  // Beyond the error of any GNSS position, and short of the way to another system's origin.
  constexpr double kFarthestMetres = 100;
  return (pose * place - place).norm() * metres_per_unit < kFarthestMetres;
}

void settle_frame(const ExportRequest& request, std::span<const ExportPlan::Part> parts, ScanHeader& frame,
                  Eigen::Vector3d& output_scale, Losses& losses) {
  if (!request.frame) refuse_mixed_systems(parts);
  for (const ExportPlan::Part& part : parts) {
    const ScanHeader& header = part.found.header;
    if (!frame.metres_per_unit && header.metres_per_unit && !frame.is_in_degrees)
      frame.metres_per_unit = *header.metres_per_unit * output_scale.x() / part.scan.scale.x();
  }
  if (const std::optional<ReferenceSystem>& system = request.system) {
    output_scale = system->units() * output_scale.x() / frame.metres_per_unit.value_or(1);
    frame = {};
    frame.reference_system = system->definition;
    frame.metres_per_unit = system->units().x();
    if (system->units().z() != system->units().x()) frame.metres_per_height_unit = system->units().z();
  } else {
    const ExportedScan& frame_scan = request.frame ? *request.frame : request.scans.front();
    const bool is_overruled = frame_scan.hints.metres_per_unit && frame.reference_system.empty();
    if (is_overruled || (!only_states_units(frame.reference_system) && !stays(frame_scan, frame))) {
      frame.reference_system.clear();
      frame.las.reset();
    }
    for (const ExportPlan::Part& part : parts) {
      if (names_a_system(frame) || !names_a_system(part.found.header) || part.scan.scale != output_scale ||
          !stays(part.scan, part.found.header))
        continue;
      frame.reference_system = part.found.header.reference_system;
      frame.las = part.found.header.las;
    }
  }
  std::set<std::string> seen = {frame.reference_system};
  for (const ExportPlan::Part& part : parts) {
    const std::string& system = part.found.header.reference_system;
    if (!names_a_system(part.found.header) || !seen.insert(system).second ||
        are_same_system(system, frame.reference_system))
      continue;
    losses.add(
        fmt::format("The coordinates are no longer in {}. The output names {}.", title_of_system(system),
                    names_a_system(frame) ? "the reference system " + title_of_system(frame.reference_system)
                                          : "no reference system"));
  }
}

void check_unit_is_known(const ScanHeader& frame, const std::filesystem::path& file) {
  if (frame.las && !frame.reference_system.empty() && !frame.metres_per_unit && !frame.is_in_degrees)
    throw InputError(
        file, fmt::format("the unit of its reference system, {}, is not known; set the scan's unit, as "
                          "with --unit, so that it can be converted to metres",
                          system_label(frame.reference_system)));
}

}  // namespace backsight
