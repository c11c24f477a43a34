#pragma once

#include <string>

#include "engine/features/matching.hpp"
#include "engine/geometry/cloud.hpp"

namespace backsight {

/// Something to draw over the scans. Each list is in the coordinates of its scan's `points`, and moves with
/// it.
struct Layer {
  enum class Kind : uint8_t {
    kPoints,
    kSegments,  ///< Two points each.
    kPatches,   ///< Four corners each.
    kMatches,   ///< A line from `source[i]` to `target[i]`.
  };

  std::string name;
  Kind kind = Kind::kPoints;
  Points source;
  Points target;
};

inline Layer match_layer(std::string name, PointSpan source, PointSpan target,
                         std::span<const Match> matches) {
  Layer layer{std::move(name), Layer::Kind::kMatches, {}, {}};
  for (const Match& match : matches) {
    layer.source.push_back(source[match.source]);
    layer.target.push_back(target[match.target]);
  }
  return layer;
}

struct Plot {
  struct Series {
    std::string name;
    bool is_scatter = false;
    std::vector<double> x;
    std::vector<double> y;
  };

  std::string title;
  std::string x_label;
  std::string y_label;
  std::vector<Series> series;
};

/// A number, or a matrix by rows, that a method reports beside its pose.
struct Figure {
  std::string key;
  std::string label;
  std::vector<double> values;
  /// `kLengthUnit` for the scans' own.
  std::string unit{};
};

/// A method's reasoning, as plain data.
struct Explanation {
  std::vector<Layer> layers;
  std::vector<Plot> plots;
  std::vector<Figure> figures;
  std::vector<std::string> notes;
};

}  // namespace backsight
