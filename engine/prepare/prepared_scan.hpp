#pragma once

#include "engine/prepare/level.hpp"

namespace backsight {

class RangeImage;
class RawSurface;
class Shelf;

/// A scan and what has been derived from it. Keep it between runs to prepare once; make a new one for a fair
/// timing.
class PreparedScan {
 public:
  explicit PreparedScan(ScanPtr scan) : scan_(std::move(scan)) {}
  /// The scan of `other`. What is derived from it is looked for on the shelf first, and put there.
  PreparedScan(const PreparedScan& other, std::shared_ptr<const Shelf> shelf)
      : scan_(other.scan_), shelf_(std::move(shelf)) {}

  bool has_shelf() const { return shelf_ != nullptr; }
  const Scan& scan() const { return *scan_; }

  /// The voxel size that leaves a few thousand points. Every default length derives from it.
  float natural_voxel() const;
  const Viewpoint& viewpoint(const Progress& progress = {}) const;
  const Level& level(float voxel, const Progress& progress = {}) const;
  /// For the engine's precision stage, which also defines it.
  const RawSurface& raw_surface(const Progress& progress = {}) const;
  /// Null without a viewpoint, and for a 2D scan.
  const RangeImage* range_image() const;

 private:
  ScanPtr scan_;
  std::shared_ptr<const Shelf> shelf_;
  Lazy<float> natural_voxel_;
  Lazy<Viewpoint> viewpoint_;
  Cache<float, Level> levels_;
  Lazy<std::shared_ptr<const RawSurface>> raw_surface_;
  Lazy<std::shared_ptr<const RangeImage>> range_image_;
};

/// Two scans at one voxel size.
struct LevelPair {
  const Level& source;
  const Level& target;

  float voxel() const { return source.voxel(); }
  /// Whether the normals of both face their scanners, so that the two sides of a wall can be told apart.
  bool has_signed_normals() const {
    return source.viewpoint().basis != Viewpoint::Basis::kNone &&
           target.viewpoint().basis != Viewpoint::Basis::kNone;
  }
  Facing facing() const { return has_signed_normals() ? Facing::kScanner : Facing::kHollowSide; }
};

/// Two scans at the scales that suit both: a coarse one to search at, and a fine one to refine and judge at.
class PreparedPair {
 public:
  /// Without `voxel` the coarse size comes from the data.
  PreparedPair(const PreparedScan& source, const PreparedScan& target, std::optional<float> voxel,
               const Progress& progress = {});

  const PreparedScan& source() const { return source_; }
  const PreparedScan& target() const { return target_; }
  const LevelPair& coarse() const { return coarse_; }
  const LevelPair& fine() const { return fine_; }
  LevelPair at(float voxel, const Progress& progress = {}) const;

 private:
  const PreparedScan& source_;
  const PreparedScan& target_;
  float voxel_;
  LevelPair coarse_;
  LevelPair fine_;
};

}  // namespace backsight
