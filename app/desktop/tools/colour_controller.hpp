#pragma once

#include <QTimer>

#include "app/desktop/shell/view_controller.hpp"
#include "widgets/inspect/colour_panel.hpp"

namespace backsight {

/// Has the clouds on show coloured, and their detail fetched for where the user looks, both in the
/// background. It serves a single view; several side by side keep their role colours.
class ColourController : public QObject {
  Q_OBJECT

 public:
  ColourController(Workbench& bench, ViewController& views);

  /// Whether nothing is being waited for.
  bool is_settled() const { return !pause_.isActive() && bench_.view_jobs.is_idle(); }

  ColourPanel* const panel;

 private:
  using Painted = std::shared_ptr<const PaintedPoints>;

  void decorate(ViewContent& content);
  PaintOrder order_for(const ViewContent& content) const;
  ColourBar colour_bar() const;
  /// Drops what is under way, and starts anew once the user pauses.
  void wait_for_pause();
  void catch_up();
  void fetch_detail();
  QString note() const;

  Workbench& bench_;
  ViewController& views_;
  /// Only the worker touches it.
  std::shared_ptr<Painter> painter_ = std::make_shared<Painter>();
  PaintOrder wanted_;
  PaintOrder ordered_;
  PaintOrder painted_;
  Painting painting_;
  /// For each subject of `painted_`.
  std::vector<Painted> details_;
  ViewSwitches switches_;
  /// Counts the changes of view, so that detail that comes late is known.
  int generation_ = 0;
  QTimer pause_;
};

}  // namespace backsight
