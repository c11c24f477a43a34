#pragma once

#include <QColor>
#include <QIcon>
#include <memory>

#include "engine/project/preview.hpp"

namespace backsight {

/// What a legend line stands for. Lines with the same key are switched together in all views.
struct LegendEntry {
  QString key;
  QString label;
  QColor colour;
  bool shown_at_first = true;

  bool operator==(const LegendEntry&) const = default;
};

struct CloudItem {
  LegendEntry legend;
  std::shared_ptr<const Preview> cloud;
  Pose world_from_file = Pose::Identity();
  /// Whether "Fit" takes it in.
  bool is_framed = true;

  Pose world_from_points() const { return world_from_file * translation_by(cloud->origin); }
};

/// Points, or lines between each two, relative to `ViewContent::origin`.
struct MarkupItem {
  LegendEntry legend;
  Points points;
  bool is_lines = false;
  float width = 2;
  /// Drawn over the clouds, wherever it lies.
  bool is_in_front = false;
};

/// All that one view shows. The world is the target's file frame.
struct ViewContent {
  /// Subtracted before drawing, since the graphics card has single precision.
  Eigen::Vector3d origin = Eigen::Vector3d::Zero();
  std::vector<CloudItem> clouds;
  std::vector<MarkupItem> markup;
  QString caption;
  QIcon caption_icon;

  /// Both relative to `origin`.
  Eigen::AlignedBox3d framed_bounds() const;
  Eigen::AlignedBox3d whole_bounds() const;
};

}  // namespace backsight
