#pragma once

#include <map>

#include "engine/inspect/distance.hpp"
#include "engine/inspect/sample.hpp"

namespace backsight {

enum class ColourBy : uint8_t { kRole, kStation, kHeight, kIntensity, kRgb, kDistance };

/// Points to draw, in the coordinates of their scan's `points`. Without colours they all have the scan's own.
struct PaintedPoints {
  Points points;
  std::vector<Rgb> colours;
};

/// A scan on show.
struct PaintSubject {
  ScanPtr scan;
  /// The points that stand for it from afar, shuffled.
  std::shared_ptr<const Points> preview;
  Pose world_from_file = Pose::Identity();
  Rgb colour{};
  std::vector<Crop> crops{};
  /// Whether its distances from the reference are wanted.
  bool is_measured = false;

  bool operator==(const PaintSubject& other) const {
    return scan == other.scan && world_from_file.matrix() == other.world_from_file.matrix() &&
           colour == other.colour && crops == other.crops && is_measured == other.is_measured;
  }
};

struct PaintOrder {
  ColourBy mode = ColourBy::kRole;
  /// For distances, the first is the reference.
  std::vector<PaintSubject> subjects;
  double tolerance = 0;

  bool operator==(const PaintOrder&) const = default;
  bool needs_attributes() const { return mode == ColourBy::kIntensity || mode == ColourBy::kRgb; }
};

struct Painting {
  /// For each subject; null where its preview in its own colour will do.
  std::vector<std::shared_ptr<const PaintedPoints>> clouds;
  /// Of heights or intensities.
  ValueRange range;
  std::optional<DistanceSummary> distances;
  /// Scans that lack the attribute.
  size_t without_attribute = 0;
};

/// Colours scans. It keeps what is dear to make from one order to the next, and is for one thread at a time.
class Painter {
 public:
  Painting paint(const PaintOrder& order, const Progress& progress);

  /// More points of one subject, coloured like the rest.
  PaintedPoints paint_more(const PaintOrder& order, const ValueRange& range, size_t subject, Sample sample,
                           const Progress& progress);

 private:
  const Sample& attributes_of(const PaintSubject& subject, const Progress& progress);
  std::vector<float> distances_of(const PaintOrder& order, const PaintSubject& subject, PointSpan points,
                                  const Progress& progress);

  std::map<ScanPtr, Sample> attributes_;
  ScanPtr reference_;
  std::unique_ptr<SurfaceDistance> surface_;
};

}  // namespace backsight
