#include "engine/precision/contacts.hpp"

#include <tbb/parallel_invoke.h>

#include "engine/core/parallel.hpp"
#include "engine/precision/limits.hpp"
#include "engine/verdict/like_normals.hpp"

namespace backsight {
namespace {

const RawSurface& source_surface_once_both_are_made(const PreparedPair& pair, const Progress& progress) {
  tbb::parallel_invoke([&] { pair.source().raw_surface(progress); },
                       [&] { pair.target().raw_surface(progress); });
  return pair.source().raw_surface();
}

}  // namespace

ContactFinder::ContactFinder(const PreparedPair& pair, const Progress& progress)
    : sides_{{{source_surface_once_both_are_made(pair, progress), pair.target().raw_surface(), {}},
              {pair.target().raw_surface(), pair.source().raw_surface(), {}}}},
      reach_(2 * pair.coarse().voxel()),
      has_signed_normals_(pair.fine().has_signed_normals()),
      progress_(progress) {
  for (Side& side : sides_) side.matches.resize(side.own.sample().size());
  // A model also has the faces that no scanner sees, such as the far side of each wall.
  if (pair.source().scan().is_model != pair.target().scan().is_model)
    sides_[pair.source().scan().is_model ? 0 : 1].matches.clear();
}

void ContactFinder::rematch(Side& side, const FastPose& other_from_own) const {
  const std::span<const RawPoint> sample = side.own.sample();
  for_each_range(side.matches.size(), 128, [&](size_t begin, size_t end) {
    progress_.throw_if_cancelled();
    for (size_t i = begin; i < end; ++i) {
      PatchMatch& match = side.matches[i];
      const Point place = other_from_own * sample[i].smoothed;
      if ((place - match.sought_at).norm() <= match.holds_within) continue;
      match = {place, reach_ / 40, side.other.patch_at(place, reach_).patch};
      if (!match.patch) continue;
      const float cosine = match.patch->normal.dot(other_from_own.turn(sample[i].normal));
      // A patch is used as its tangent plane, which its noise tilts.
      if (sample[i].normal.isZero(0) || (has_signed_normals_ ? cosine : std::abs(cosine)) > kLikeNormals) {
        match.holds_within = match.patch->size / 6;
      } else {
        match.patch.reset();
      }
    }
  });
}

std::vector<SurfaceContact> ContactFinder::at(const Pose& target_from_source) {
  const std::array poses = {FastPose(target_from_source),
                            FastPose(target_from_source.inverse(Eigen::Affine))};
  tbb::parallel_invoke([&] { rematch(sides_[0], poses[0]); }, [&] { rematch(sides_[1], poses[1]); });
  std::vector<SurfaceContact> contacts;
  contacts.reserve(sample_size());
  for (size_t way = 0; way < 2; ++way) {
    const Side& side = sides_[way];
    const float least_noise = std::max(side.own.noise(), side.other.noise());
    for (size_t i = 0; i < side.matches.size(); ++i) {
      const std::optional<Patch>& patch = side.matches[i].patch;
      if (!patch) continue;
      const RawPoint& point = side.own.sample()[i];
      const Point place = poses[way] * point.smoothed;
      const Point own_normal = point.normal.isZero(0) ? patch->normal : poses[way].turn(point.normal);
      // Six residuals estimate a noise poorly, so the scans' own sets a floor.
      SurfaceContact contact{
          place,
          patch->normal,
          patch->normal.dot(place - patch->foot),
          std::sqrt(patch->noise * patch->noise * (1 + patch->leverage) + least_noise * least_noise),
          own_normal.dot(patch->normal) < 0 ? -own_normal : own_normal,
          patch->normal.dot(poses[way].turn(point.measured - point.smoothed)),
          patch->noise < kPatchLimits.exact * side.other.noise()};
      // The same gap, seen from the target.
      if (way == 1)
        contact = {point.smoothed,    poses[0].turn(contact.normal),     -contact.gap,
                   contact.deviation, poses[0].turn(contact.own_normal), -contact.scatter,
                   contact.is_exact};
      contacts.push_back(contact);
    }
  }
  return contacts;
}

Constraint constraint_of(std::span<const SurfaceContact> contacts, bool keep_level) {
  Surface shared;
  Points partner_normals;
  for (const SurfaceContact& contact : contacts) {
    // With one normal only, its noise would pass for a hold.
    if (contact.own_normal == contact.normal) continue;
    shared.add(contact.place, contact.normal);
    partner_normals.push_back(contact.own_normal);
  }
  return constraint_of(shared.span(), partner_normals, keep_level);
}

}  // namespace backsight
