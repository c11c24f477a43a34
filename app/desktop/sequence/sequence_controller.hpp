#pragma once

#include "app/desktop/sequence/run_shelf.hpp"
#include "app/desktop/sequence/sequence_player.hpp"
#include "engine/io/recordings/ros/topic.hpp"
#include "widgets/sequence/sequence_panel.hpp"

namespace backsight {

/// Opens the project's recording, runs odometry on it and exports what comes of that.
class SequenceController : public QObject {
  Q_OBJECT

 public:
  explicit SequenceController(Workbench& bench);

  void open(const std::vector<std::filesystem::path>& files, const std::string& topic);

  const SequencePanel::Actions actions;
  SequencePanel* const panel;
  SequencePlayer player;

 Q_SIGNALS:
  void opened(const std::vector<std::filesystem::path>& files, const std::string& topic);
  void scan_wanted(const std::vector<std::filesystem::path>& files);

 private:
  using SequencePtr = std::shared_ptr<const Sequence>;

  std::string chosen_id() const;
  void show_method();
  void take(const ProjectRecording& recording);
  void ask_for_topic(const std::vector<std::filesystem::path>& files,
                     const std::vector<ros::TopicChoice>& topics);
  void load_missing();
  void follow_project();
  /// Whether a job's recording is still the project's.
  bool holds(Id recording) const;
  void open_demo();
  void load_reference();
  void run();
  void switch_closure(size_t closure, bool is_used);
  void remove_run();
  void save_map(bool as_scan);
  void save_trajectory();
  void report(const std::vector<std::string>& problems);
  void refresh();

  Workbench& bench_;
  SequencePlayer::Programme programme_;
  RunShelf shelf_{bench_, [this] { follow_project(); }};
  /// The recording that was last tried, so that a missing one is reported once.
  Id tried_ = 0;
  /// Until the user has chosen a method, the one that suits the sequence is offered.
  bool is_method_chosen_ = false;
};

}  // namespace backsight
