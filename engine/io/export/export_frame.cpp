#include "engine/io/export/export_frame.hpp"

#include <fmt/format.h>

#include <set>

#include "engine/core/units.hpp"
#include "engine/io/formats/las/reference_system.hpp"

namespace backsight {
namespace {

std::string title_of_system(const std::string& definition) {
  const std::optional<SystemFacts> facts = facts_of(definition);
  return facts && facts->system.name != "unknown" ? facts->system.name : system_label(definition);
}

/// What an export states for a scan in feet that has no system.
bool only_states_units(const std::string& definition) {
  return definition.find(R"(LOCAL_CS["Local")") != std::string::npos;
}

bool names_a_system(const ScanHeader& header) {
  return !header.reference_system.empty() && !only_states_units(header.reference_system);
}

/// By `stays_in_system` or `keeps_its_heights`.
bool stays(const ExportedScan& scan, const ScanHeader& header,
           decltype(&stays_in_system) test = stays_in_system) {
  const Eigen::Vector3d place =
      header.las ? header.las->bounds.center() : header.scanner.value_or(Eigen::Vector3d::Zero());
  return test(scan.output_from_file, scan.place.value_or(place.cwiseProduct(scan.scale)),
              header.metres_per_unit.value_or(1) / scan.scale.x());
}

std::string heights_of_system(const std::string& definition) {
  return facts_of(definition).value_or(SystemFacts()).heights;
}

/// The files' system names the heights only while a scan that is in it has kept its own.
void drop_stale_heights(const ExportedScan& frame_scan, const ScanHeader& own,
                        std::span<const ExportPlan::Part> parts, ScanHeader& frame) {
  const auto vouches = [&](const ExportedScan& scan, const ScanHeader& header) {
    return header.reference_system == frame.reference_system && stays(scan, header) &&
           stays(scan, header, keeps_its_heights);
  };
  if (!names_a_system(frame) || vouches(frame_scan, own) ||
      std::ranges::any_of(
          parts, [&](const ExportPlan::Part& part) { return vouches(part.scan, part.found.header); }))
    return;
  if (const std::string plan = plan_of_system(frame.reference_system); plan != frame.reference_system) {
    frame.reference_system = plan;
    frame.las.reset();
  }
}

void note_systems_left(std::span<const ExportPlan::Part> parts, const ScanHeader& frame, Losses& losses) {
  std::set<std::string> seen = {frame.reference_system};
  for (const ExportPlan::Part& part : parts) {
    const std::string& system = part.found.header.reference_system;
    if (!names_a_system(part.found.header) || !seen.insert(system).second) continue;
    const std::string named = heights_of_system(frame.reference_system);
    if (!are_same_system(plan_of_system(system), plan_of_system(frame.reference_system)) ||
        plan_of_system(system).empty()) {
      losses.add(fmt::format(
          "The coordinates are no longer in {}. The output names {}.", title_of_system(system),
          names_a_system(frame) ? "the reference system " + title_of_system(frame.reference_system)
                                : "no reference system"));
    } else if (!heights_of_system(system).empty() &&
               (named.empty() || !are_same_system(system, frame.reference_system))) {
      losses.add(fmt::format("The heights are no longer known to be in {}. The output names {}.",
                             heights_of_system(system), named.empty() ? "no vertical system" : named));
    }
  }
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

bool keeps_its_heights(const Pose& pose, const Eigen::Vector3d& place, double metres_per_unit) {
  // More than strips of one survey differ by, and less than most vertical datums do.
  constexpr double kFarthestMetres = 0.2;
  return std::abs((pose * place - place).z()) * metres_per_unit < kFarthestMetres;
}

std::string plan_of_system(const std::string& definition) {
  const std::optional<SystemFacts> facts = facts_of(definition);
  if (facts) return facts->heights.empty() ? definition : facts->plan;
  return definition.find("VERT") == std::string::npos ? definition : "";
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
    const ScanHeader own = frame;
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
    drop_stale_heights(frame_scan, own, parts, frame);
  }
  note_systems_left(parts, frame, losses);
}

double take_units_of_system(ScanHeader& frame, Eigen::Vector3d& output_scale, Losses& losses) {
  if (frame.las || frame.is_in_degrees || !frame.metres_per_unit) return 1;
  const std::optional<SystemFacts> facts = facts_of(frame.reference_system);
  if (facts && facts->system.is_in_degrees) {
    losses.add(
        fmt::format("The reference system {} is left out: it is in degrees, and the coordinates are lengths.",
                    facts->system.name));
    frame.reference_system.clear();
  }
  if (!facts || !facts->system.metres_per_unit) return 1;
  const ReferenceSystem& system = facts->system;
  const Eigen::Vector3d old(*frame.metres_per_unit, *frame.metres_per_unit,
                            frame.metres_per_height_unit.value_or(*frame.metres_per_unit));
  // Heights may have a unit that a system without them does not name.
  if (old == system.units() || (old.x() == system.units().x() && !system.metres_per_height_unit)) return 1;
  output_scale.array() *= system.units().array() / old.array();
  frame.metres_per_unit = system.metres_per_unit;
  frame.metres_per_height_unit =
      system.units().z() == system.units().x() ? std::nullopt : system.metres_per_height_unit;
  losses.add(fmt::format(
      "The coordinates are converted from the {} into the unit of their reference system: {}.",
      unit_name(old.x()), units_text(frame.metres_per_unit, frame.metres_per_height_unit, false)));
  return system.units().x() / old.x();
}

void note_loss_of_keys(const ScanHeader& source, const LasHeader* kept, Losses& losses) {
  if (!source.las || !source.reference_system.empty()) return;
  const std::string keys = spelled_out_system(*source.las);
  if (!keys.empty() && (kept == nullptr || spelled_out_system(*kept) != keys))
    losses.add(
        "The reference system is left out: it has no EPSG code, and only its own GeoTIFF keys describe it.");
}

void check_unit_is_known(const ScanHeader& frame, const std::filesystem::path& file) {
  if (frame.las && !frame.reference_system.empty() && !frame.metres_per_unit && !frame.is_in_degrees)
    throw InputError(
        file, fmt::format("the unit of its reference system, {}, is not known; set the scan's unit, as "
                          "with --unit, so that it can be converted to metres",
                          system_label(frame.reference_system)));
}

}  // namespace backsight
