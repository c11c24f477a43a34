#include "app/desktop/sequence/sequence_player.hpp"

#include "engine/core/random.hpp"
#include "engine/core/statistics.hpp"
#include "widgets/common/parts.hpp"
#include "widgets/common/theme.hpp"

namespace backsight {

SequencePlayer::SequencePlayer(Workbench& bench)
    : actions{bench.add_action("play", tr("Pla&y or pause"), "play", Qt::CTRL | Qt::Key_Space,
                               [this] { play(); }),
              bench.add_action("previous-flag", tr("Pre&vious doubtful frame"), "previous", {},
                               [this] { go_to_flag(-1); }),
              bench.add_action("next-flag", tr("&Next doubtful frame"), "next", {},
                               [this] { go_to_flag(1); })},
      page(new QStackedWidget),
      bench_(bench),
      canvas_(new MapCanvas),
      pane_(new ViewPane(rig_)),
      timeline_(new Timeline(actions)),
      images_(new ImagePanel) {
  pane_->setObjectName("sequence-view");
  page->addWidget(canvas_);
  page->addWidget(column_of({{pane_, 1}, {column_of({{timeline_, 0}, {images_, 0}}, 6), 0}}, 0));
  clock_.setInterval(100);
  connect(&clock_, &QTimer::timeout, this, &SequencePlayer::advance);
  connect(timeline_, &Timeline::moved, this, &SequencePlayer::fetch);
  connect(&jobs_, &JobQueue::failed, &bench,
          [&bench](int /*id*/, const QString& message) { Q_EMIT bench.problem(message); });
  connect(&jobs_, &JobQueue::ended, this, [this] {
    if (is_stale_) fetch();
  });
  connect(&pane_->legend(), &Legend::flipped, this, [this](const QString& key) {
    if (!switches_.flipped.remove(key)) switches_.flipped.insert(key);
    draw();
  });
  connect(&pane_->view(), &CloudView::double_clicked, this, [this] { fit({}); });
  connect(images_, &ImagePanel::point_picked, this, [this](uint32_t point) {
    picked_.reset();
    if (point != LidarImage::kNoReturn)
      picked_ = moment_.clouds.frame->origin + moment_.placed[point].cast<double>();
    draw();
  });
  connect(&bench, &Workbench::workspace_changed, this, [this] {
    if (is_playing() && bench_.workspace() != Workspace::kSequence) play();
  });
}

void SequencePlayer::show(Programme programme) {
  const Programme before = std::exchange(programme_, std::move(programme));
  const auto& [sequence, runs, shown, sampler, settings] = programme_;
  const bool is_playable = programme_.is_playable();
  if (is_playing()) play();
  page->setCurrentIndex(is_playable ? 1 : 0);
  actions[0]->setEnabled(is_playable);
  for (QAction* action : actions.mid(1))
    action->setEnabled(is_playable && shown && shown->trajectory.count(Verdict::kAligned) < sequence->size());
  if (!is_playable) {
    jobs_.cancel_all();
    is_stale_ = false;
    canvas_->show_run(
        shown, sequence ? sequence->reference : std::vector<Pose>(),
        tr("Drop a ROS bag, an Ouster or Velodyne capture, a folder of frames or a CARMEN laser "
           "log here,\nor press Demo for a simulated walk."));
    return;
  }
  images_->setVisible(!sequence->is_planar);
  if (sequence != before.sequence)
    rig_.look_from(sequence->is_planar ? StandardView::kTop : StandardView::kOblique);
  const bool is_first_run = shown && !before.shown;
  needs_framing_ |= sequence != before.sequence || is_first_run;
  moment_.view = nullptr;
  {
    const QSignalBlocker blocker(timeline_);
    timeline_->set_frames(sequence->size(),
                          shown ? std::span(shown->trajectory.frames) : std::span<const FrameOutcome>());
    if (needs_framing_) timeline_->go_to(shown ? sequence->size() - 1 : 0);
  }
  jobs_.cancel_all();
  fetch();
}

void SequencePlayer::fit(std::optional<StandardView> view) {
  if (view) rig_.look_from(*view);
  needs_framing_ = true;
  draw();
}

void SequencePlayer::hide_ceilings(bool hides) {
  switches_.hide_ceilings = hides;
  draw();
}

SequencePlayer::Moment SequencePlayer::moment_of(const Programme& programme, size_t frame, bool is_playing,
                                                 const FrameView* earlier) {
  const auto& [sequence, runs, run, sampler, settings] = programme;
  Moment moment{frame};
  if (run)
    moment.clouds.map = std::make_shared<Preview>(map_so_far(*run, frame, is_playing ? 60'000 : 500'000));
  LidarFrame planar;
  try {
    if (sequence->is_planar) {
      planar = sequence->frame(frame);
    } else {
      moment.view = std::make_shared<FrameView>(
          *sequence, frame, sampler != nullptr ? sampler->prepare(settings) : nullptr, earlier);
    }
  } catch (const std::runtime_error& error) {
    moment.problem = error.what();
    return moment;
  }
  const LidarFrame& lidar = moment.view ? moment.view->frame : planar;
  Scan whole;
  whole.origin =
      run ? run->map.origin : lidar.file_from_sensor.translation() / sequence->metres_per_unit.value_or(1);
  moment.placed =
      placed_points(lidar, run ? run->trajectory.frames[frame] : FrameOutcome(), *sequence, whole.origin);
  whole.points = pick(moment.placed, lidar.returns());
  if (whole.points.empty()) return moment;
  Preview cloud = run ? map_so_far(*run, frame, 1) : make_preview(whole, 20'000);
  cloud.points = spread_sample(whole.points, is_playing ? 25'000 : 500'000);
  Random(1).shuffle(cloud.points);
  moment.clouds.frame = std::make_shared<Preview>(cloud);
  if (sampler == nullptr || !moment.view) return moment;
  cloud.points = pick(moment.placed, moment.view->sample.kept);
  moment.clouds.sampled = std::make_shared<Preview>(std::move(cloud));
  return moment;
}

void SequencePlayer::fetch() {
  // One at a time: a dragged slider wants only where it is now.
  is_stale_ = !jobs_.is_idle();
  if (is_stale_) return;
  const auto work = [programme = programme_, frame = timeline_->frame(), is_quick = is_playing(),
                     earlier = moment_.view](const Progress& progress) {
    Moment moment = moment_of(programme, frame, is_quick, earlier.get());
    progress.throw_if_cancelled();
    return moment;
  };
  jobs_.submit({}, work,
               [this, sequence = programme_.sequence, run = programme_.shown](const Moment& moment) {
                 if (sequence != programme_.sequence || run != programme_.shown) return;
                 moment_ = moment;
                 picked_.reset();
                 images_->show_frame(moment.view);
                 if (is_playing()) pane_->view().hurry();
                 draw();
               });
}

void SequencePlayer::draw() {
  if (page->currentWidget() == canvas_ || moment_.frame >= programme_.sequence->size()) return;
  ViewContent content = content_of_sequence(*programme_.sequence, programme_.runs, programme_.shown.get(),
                                            moment_.frame, moment_.clouds);
  if (!moment_.problem.empty()) content.caption = to_text(moment_.problem);
  if (picked_) content.markers.push_back({*picked_, tr("Picked pixel"), 0xff6060});
  if (!content.clouds.empty() && std::exchange(needs_framing_, false))
    rig_.frame_closely(content.framed_bounds(), 0, 1.0 * pane_->width() / std::max(1, pane_->height()));
  pane_->show_content(content, switches_, true);
}

void SequencePlayer::play() {
  if (is_playing()) {
    clock_.stop();
    if (programme_.is_playable()) fetch();
  } else if (bench_.workspace() == Workspace::kSequence) {
    clock_.start();
    if (timeline_->frame() + 1 == programme_.sequence->size()) timeline_->go_to(0);
  }
  actions[0]->setIcon(themed_icon(is_playing() ? "pause" : "play"));
}

void SequencePlayer::advance() {
  if (!jobs_.is_idle()) return;
  timeline_->go_to(timeline_->frame() + 1);
  if (timeline_->frame() + 1 == programme_.sequence->size()) play();
}

void SequencePlayer::go_to_flag(int direction) {
  const std::vector<FrameOutcome>& frames = programme_.shown->trajectory.frames;
  size_t frame = timeline_->frame();
  do {
    frame = (frame + frames.size() + direction) % frames.size();
  } while (frames[frame].verdict == Verdict::kAligned);
  timeline_->go_to(frame);
}

}  // namespace backsight

#include "moc_sequence_player.cpp"
