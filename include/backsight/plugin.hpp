#pragma once

#include <span>
#include <vector>

#include "backsight/types.hpp"

namespace backsight::api {

// A pair method that is built once and loads in every later release. `backsight_add_method` builds it.
// The layouts here are final; later releases only add functions to the end of `PairContext`.

/// A number that the user can set, in the panel and with `--set`.
struct Option {
  std::string key;
  std::string label;
  std::string help;
  double default_value = 0;
  double least = 0;
  double most = 0;
  bool is_whole = false;
  /// "length" for the scans' own unit.
  std::string unit{};
};

struct SurfacePoint {
  std::array<float, 3> position;
  /// Of unit length. It faces the scanner, where that is known.
  std::array<float, 3> normal;
};

/// What a method is given. Each scan is about an origin of its own, so that floats suffice, and poses are
/// between those coordinates.
class PairContext {
 public:
  virtual ~PairContext() = default;

  /// Both are thinned to `voxel()`, which leaves a few thousand points.
  virtual std::span<const SurfacePoint> source() const = 0;
  virtual std::span<const SurfacePoint> target() const = 0;
  virtual double voxel() const = 0;
  /// `target_from_source` as the source lies now.
  virtual Matrix start() const = 0;
  virtual double option(const std::string& key) const = 0;
  /// Call it several times a second. After a cancel it throws; let that pass.
  virtual void report(double fraction) const = 0;
};

struct PairPlugin {
  /// What it does and when to choose it, in a sentence or two.
  std::string summary;
  std::vector<Option> options;
  /// Gives poses `target_from_source`, best first. Backsight refines them, chooses one and judges it.
  std::vector<Matrix> (*propose)(const PairContext& context);
};

/// Each plugin defines this once.
const PairPlugin& pair_plugin();

}  // namespace backsight::api
