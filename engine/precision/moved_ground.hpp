#pragma once

#include "engine/precision/contact_system.hpp"

namespace backsight {

// Where a part of the overlap has moved as a whole, a fit to all of it lands between the two parts.

/// The step to the pose of a half, a quarter or an eighth of the overlap, if the scans as a whole fit that
/// clearly better.
std::optional<Vector6d> step_to_stable_part(std::span<const SurfaceContact> contacts,
                                            const MotionModel& model, double slack);

/// Takes the contacts of the blocks that stand off as a whole out of `contacts`, and returns them. Where
/// those have a pose of their own, the blocks that fit it as well go with them: they have slid along their
/// surface.
std::vector<SurfaceContact> split_off_moved(std::vector<SurfaceContact>& contacts, const MotionModel& model);

/// Contacts that do not fit, and have a pose of their own.
struct OtherPart {
  std::vector<SurfaceContact> contacts;
  Vector6d step;
};

/// For a pose that no block stands off from. If many contacts among the blocks still share another pose, each
/// part may hold some directions, and nothing says which has stayed.
std::optional<OtherPart> mingled_part(std::span<const SurfaceContact> contacts, const MotionModel& model);

/// Such a pose may follow the walls of one body and the ground of another, and so be that of neither. Where
/// two bodies of whole blocks explain the contacts, this is the step to the pose of the one with more
/// surface, and `other` becomes the second as it lies after that step. Elsewhere it is zero.
Vector6d step_to_larger_body(std::span<const SurfaceContact> contacts, const MotionModel& model,
                             OtherPart& other);

}  // namespace backsight
