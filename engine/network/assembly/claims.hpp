#pragma once

#include "engine/network/station_set.hpp"

namespace backsight {

/// A pose that a link puts forward, its own or a rival, weighed afresh: a stored verdict is not taken on
/// trust.
struct Claim {
  size_t link = 0;
  size_t source = 0;
  size_t target = 0;
  /// Between local coordinates.
  Pose target_from_source = Pose::Identity();
  float score = 0;
  float contradiction = 0;
  bool is_marked = false;
  bool is_green = false;
  /// It would be green, but for a rival.
  bool is_only_contested = false;
  /// It shares some surface, and that holds every direction.
  bool is_firm = false;
  /// More of it lies in empty space than the pair verdict allows, or far more than of the site's other links.
  bool is_contradicted = false;
  /// It is firm, keeps to the priors, and next to nothing contradicts it; only the overlap may be small.
  bool is_clean = false;
  /// Beyond that, more planes meet exactly than it takes to fix a pose, which a corner pushed into another
  /// corner does not manage.
  bool is_redundant = false;
  /// The pair's coarse voxel size, and its source.
  float voxel = 0;
  Spread spread{};
};

/// Marked ones first, then green ones, each by score.
std::vector<Claim> gather_claims(const StationSet& stations, const std::vector<Link>& links,
                                 const Progress& progress);

/// Whether a pose that has come through `steps` links says the same, but for their drift.
bool agrees_with(const Claim& claim, const Pose& target_from_source, size_t steps);

}  // namespace backsight
