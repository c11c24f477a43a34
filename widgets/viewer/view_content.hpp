#pragma once

#include <QColor>
#include <QIcon>
#include <QSet>
#include <memory>

#include "engine/inspect/painter.hpp"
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
  /// The project's id for the scan.
  int scan = 0;
  /// Drawn in place of the preview, and on top of either. Both may be null.
  std::shared_ptr<const PaintedPoints> painted{};
  std::shared_ptr<const PaintedPoints> detail{};

  Pose world_from_points() const { return world_from_file * translation_by(cloud->origin); }
  PointSpan points() const { return painted ? painted->points : cloud->points; }
};

/// Points, or lines between each two, relative to `ViewContent::origin`.
struct MarkupItem {
  LegendEntry legend;
  Points points;
  bool is_lines = false;
  float width = 2;
  /// Drawn over the clouds, wherever it lies.
  bool is_in_front = false;

  bool operator==(const MarkupItem&) const = default;
};

/// A labelled place in the world, drawn over the picture; with `from`, a line that ends there.
struct Marker {
  Eigen::Vector3d place;
  QString label;
  QColor colour = Qt::white;
  std::optional<Eigen::Vector3d> from{};
  /// Set if it belongs only in that scan's panorama; with `is_repeated`, the 3D view has it from another
  /// scan.
  int scan = 0;
  bool is_repeated = false;
};

struct ColourBar {
  QString title;
  /// From the bottom up; none for no bar.
  std::vector<Rgb> colours;
  /// Each with its share of the height.
  std::vector<std::pair<double, QString>> ticks;
};

/// All that one view shows. The world is the station set's, or else the target's file frame.
struct ViewContent {
  /// Subtracted before drawing, since the graphics card has single precision.
  Eigen::Vector3d origin = Eigen::Vector3d::Zero();
  std::vector<CloudItem> clouds;
  std::vector<MarkupItem> markup;
  std::vector<Marker> markers;
  ColourBar colour_bar;
  QString caption;
  QIcon caption_icon;
  /// What the mouse does now, if that is not the usual.
  QString hint;
  double metres_per_unit = 1;

  Pose view_from_points(const CloudItem& item) const {
    return translation_by(-origin) * item.world_from_points();
  }
  /// Null if there is none.
  const CloudItem* cloud(const QString& key) const;
  /// The source where it has got to: aligned if it is, else at its start.
  const CloudItem* moving_cloud() const {
    return cloud("aligned") != nullptr ? cloud("aligned") : cloud("source");
  }

  /// Both relative to `origin`; the first along axes that are turned by `heading`.
  Eigen::AlignedBox3d framed_bounds(double heading = 0) const;
  Eigen::AlignedBox3d whole_bounds() const;

  /// Shows the same in another world.
  void move_to(const Pose& new_from_old, const Eigen::Vector3d& new_origin);
};

/// What the user has switched, for all views alike.
struct ViewSwitches {
  /// Legend keys whose visibility differs from `shown_at_first`.
  QSet<QString> flipped;
  /// The key that a blink leaves out just now.
  QString blinked;
  bool hide_ceilings = true;
  /// Relative to the content's origin.
  Section section;
  /// A slice is looked at square on, so a drag then moves the view and does not turn it.
  bool is_sliced = false;
  /// Scans are still arriving, and drawing each picture in full would take the cores from them.
  bool is_sparing = false;
  /// In pixels; zero follows the density.
  int point_size = 0;

  bool operator==(const ViewSwitches&) const = default;
  bool is_ticked(const LegendEntry& entry) const {
    return entry.shown_at_first != flipped.contains(entry.key);
  }
  bool shows(const LegendEntry& entry) const { return is_ticked(entry) && entry.key != blinked; }
  /// The part of a cloud that is on show, relative to the content's origin.
  Region region_of(const ViewContent& content, const CloudItem& item) const;
};

}  // namespace backsight
