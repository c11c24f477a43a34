#pragma once

#include "engine/method/method.hpp"

namespace backsight::wall_planes {

enum class Search : uint8_t { kCorrelate, kPublished };
enum class Headings : uint8_t { kAllWalls, kPublished };
enum class Ranking : uint8_t { kEvidence, kPublished };
enum class Levelling : uint8_t { kAgreeingPlanes, kPublished };
enum class Height : uint8_t { kFloors, kPrior };

struct Options {
  Search search = Search::kCorrelate;
  Headings headings = Headings::kAllWalls;
  Ranking ranking = Ranking::kEvidence;
  Levelling levelling = Levelling::kAgreeingPlanes;
  Height height = Height::kFloors;
  std::optional<float> voxel;
  std::optional<float> overlap_distance;
  std::optional<float> plane_tolerance;
  std::optional<float> plane_spacing;
  std::optional<int> plane_points;
  std::optional<int> normal_neighbours;
  double max_tilt = 5;
  int max_iterations = 100;
};

/// The options that depend on scale, settled for one pair, in the scans' unit.
struct Lengths {
  /// A metre or, where the scans are no building, what plays its part.
  float metre = 1;
  float voxel = 0;
  float overlap_distance = 0;
  float plane_tolerance = 0;
  float plane_spacing = 0;
  size_t plane_points = 0;
};

Lengths lengths_for(const PreparedPair& pair, const Options& options);

}  // namespace backsight::wall_planes
