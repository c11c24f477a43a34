#pragma once

#include "engine/precision/raw_surface.hpp"
#include "engine/verdict/constraint.hpp"

namespace backsight {

/// A measured point of one scan on the other's surface. All is in the target's frame.
struct SurfaceContact {
  Point place;
  /// Moving the source along it adds to the gap.
  Point normal;
  float gap;
  /// What the noise of both scans makes of the gap.
  float deviation;
  /// The normal as the point's own scan has it. Its noise is independent of the other's.
  Point own_normal;
  /// What the point's own noise adds to the gap.
  float scatter;
  /// Whether the other scan is dense enough here to show its surface within its noise.
  bool is_exact;
};

/// Measures the samples of two scans against each other's surface. Patches are kept for as long as the pose
/// stays near.
class ContactFinder {
 public:
  explicit ContactFinder(const PreparedPair& pair, const Progress& progress = {});

  /// The pose may scale by a few percent.
  std::vector<SurfaceContact> at(const Pose& target_from_source);
  /// Sampled points of both scans.
  size_t sample_size() const { return sides_[0].matches.size() + sides_[1].matches.size(); }

 private:
  struct PatchMatch {
    /// Where the point lay when the patch was sought, and how far it may move before that is done again.
    Point sought_at = Point::Zero();
    float holds_within = -1;
    std::optional<Patch> patch{};
  };

  struct Side {
    const RawSurface& own;
    const RawSurface& other;
    std::vector<PatchMatch> matches;
  };

  void rematch(Side& side, const FastPose& other_from_own) const;

  std::array<Side, 2> sides_;
  float reach_;
  bool has_signed_normals_;
  Progress progress_;
};

/// How well the contacts hold each motion.
Constraint constraint_of(std::span<const SurfaceContact> contacts, bool keep_level);

}  // namespace backsight
