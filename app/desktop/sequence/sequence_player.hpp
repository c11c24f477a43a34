#pragma once

#include <QStackedWidget>

#include "app/desktop/shell/workbench.hpp"
#include "widgets/sequence/image_panel.hpp"
#include "widgets/sequence/map_canvas.hpp"
#include "widgets/sequence/sequence_content.hpp"
#include "widgets/sequence/timeline.hpp"
#include "widgets/viewer/view_pane.hpp"

namespace backsight {

/// Shows a sequence's frames one at a time on the growing map; a run on 2D scans as its occupancy grid.
class SequencePlayer : public QObject {
  Q_OBJECT

 public:
  /// What there is to show. All but the runs may be null.
  struct Programme {
    std::shared_ptr<const Sequence> sequence;
    SequenceRuns runs;
    std::shared_ptr<const SequenceRun> shown;
    const Sampler* sampler = nullptr;
    Settings settings;

    bool is_playable() const { return sequence && !(sequence->is_planar && shown); }
  };

  explicit SequencePlayer(Workbench& bench);

  void show(Programme programme);
  /// Frames what is on show, from `view` if there is one.
  void fit(std::optional<StandardView> view);
  void hide_ceilings(bool hides);
  bool is_settled() const { return jobs_.is_idle() && (!pane_->isVisible() || pane_->view().is_settled()); }

  /// Play, and to the flagged frame before and after.
  const QList<QAction*> actions;
  QStackedWidget* const page;

 private:
  struct Moment {
    size_t frame = 0;
    /// Null for a frame that cannot be read.
    std::shared_ptr<const FrameView> view{};
    Points placed{};
    SequenceClouds clouds{};
    std::string problem{};
  };

  static Moment moment_of(const Programme& programme, size_t frame, bool is_playing,
                          const FrameView* earlier);
  void fetch();
  void draw();
  void play();
  void advance();
  void go_to_flag(int direction);
  bool is_playing() const { return clock_.isActive(); }

  Workbench& bench_;
  Programme programme_;
  Moment moment_;
  std::optional<Eigen::Vector3d> picked_;
  bool needs_framing_ = false;
  bool is_stale_ = false;
  QTimer clock_;
  ViewSwitches switches_;
  CameraRig rig_;
  MapCanvas* canvas_;
  ViewPane* pane_;
  Timeline* timeline_;
  ImagePanel* images_;
  /// Its own, so that playing does not wait for a run.
  JobQueue jobs_;
};

}  // namespace backsight
