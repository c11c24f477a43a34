#pragma once

#include "app/desktop/tools/tool_belt.hpp"
#include "widgets/panorama/panorama_page.hpp"

namespace backsight {

/// Shows a station's own scan as a picture in place of the 3D view. The tools and markers are those of that
/// view.
class PanoramaController : public QObject {
  Q_OBJECT

 public:
  PanoramaController(Workbench& bench, ViewController& views, ToolBelt& tools, StationsController& stations);

  bool is_open() const { return sides_[0].scan != 0; }
  bool is_settled() const { return frames_.is_idle() && previews_.is_idle() && reading_.is_idle(); }
  /// With `place`, in the scan's file coordinates, it looks there closely.
  void stand_at(Id scan, const std::optional<Eigen::Vector3d>& place = {});
  /// Null unless that scan is on show at its full resolution.
  std::shared_ptr<const StationPicture> whole_picture_of(Id scan) const;

  PanoramaPage* const page;
  QAction* const stand_action;
  QAction* const flat_action;
  QAction* const leave_action;

 Q_SIGNALS:
  void toggled();

 private:
  struct Side {
    Id scan = 0;
    ScanPtr points{};
    std::shared_ptr<const StationPicture> picture{};
    /// Of the jobs that make its pictures.
    std::array<int, 2> jobs{};
    bool is_drawing = false;
    bool is_stale = false;
  };

  /// The scans of the 3D view that can be stood at.
  std::vector<const CloudItem*> stands() const;
  void stand_at_next();
  void step_to(Id scan);
  void leave();
  void unroll();
  void refresh();
  void load(size_t side, Id scan);
  void draw(size_t side);
  PanoramaView::Scenery scenery_of(const Side& side, const ViewContent& content, const CloudItem& own) const;

  Workbench& bench_;
  ViewController& views_;
  ToolBelt& tools_;
  StationsController& stations_;
  /// Where the user stands while there is one view.
  Id station_ = 0;
  std::array<Side, 2> sides_;
  // Neither a frame nor a first picture is to wait for a file.
  JobQueue frames_;
  JobQueue previews_;
  JobQueue reading_;
};

}  // namespace backsight
