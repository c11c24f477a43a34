#pragma once

#include "engine/network/assembly/layout.hpp"

namespace backsight {

/// Some stations, to be placed as a whole among others.
class Sides {
 public:
  Sides(std::vector<size_t> moving_stations, std::vector<size_t> fixed_stations, size_t count);

  bool moves(size_t station) const { return side_[station] > 0; }
  bool are_across(size_t first, size_t second) const { return side_[first] * side_[second] < 0; }
  bool are_together(size_t first, size_t second) const { return side_[first] * side_[second] > 0; }
  size_t moving_end(const Claim& claim) const { return moves(claim.source) ? claim.source : claim.target; }
  size_t fixed_end(const Claim& claim) const { return moves(claim.source) ? claim.target : claim.source; }

  const std::vector<size_t> moving;
  const std::vector<size_t> fixed;

 private:
  std::vector<int8_t> side_;
};

/// One way for the moving side to lie, and the claims that say so.
struct Placement {
  const Layout* layout = nullptr;
  const Sides* sides = nullptr;
  /// Applied to the moving side.
  Pose motion = Pose::Identity();
  /// The first is the tie, where the two sides touch.
  std::vector<const Claim*> claims;
  Weighing weighing{};
  /// Square metres of contents that the sides share, and how much the worst pair is contradicted.
  float contents = 0;
  float excess = 0;

  const Claim& tie() const { return *claims.front(); }
  /// Whether one of its claims holds every motion, or three links agree of which two nearly do.
  bool is_held() const;
  float total() const { return weighing.total(); }
  Pose pose(size_t station) const {
    return sides->moves(station) ? motion * layout->pose(station) : layout->pose(station);
  }
  Eigen::Vector3d position(size_t station) const {
    return sides->moves(station) ? motion * layout->position(station) : layout->position(station);
  }
  /// How far a station may have drifted from where its side touches the other.
  double drift(size_t station) const {
    return layout->drift(sides->moves(station) ? sides->moving_end(tie()) : sides->fixed_end(tie()), station);
  }
};

/// Sorts claims that cross between the sides by the placement that they stand for. Both sides may have bent,
/// so claims far from a placement's tie are allowed more. At most `most` placements, in the order of their
/// claims.
std::vector<Placement> placements_from(const Layout& layout, const Sides& sides,
                                       std::span<const Claim* const> claims, size_t most);

}  // namespace backsight
