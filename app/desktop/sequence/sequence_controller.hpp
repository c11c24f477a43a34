#pragma once

#include "app/desktop/sequence/sequence_player.hpp"
#include "widgets/sequence/sequence_panel.hpp"

namespace backsight {

/// Opens a sequence, runs odometry on it and exports what comes of that. None of it is part of the project.
class SequenceController : public QObject {
  Q_OBJECT

 public:
  explicit SequenceController(Workbench& bench);

  void open(const std::vector<std::filesystem::path>& files);

  const SequencePanel::Actions actions;
  SequencePanel* const panel;
  SequencePlayer player;

 Q_SIGNALS:
  void opened(const std::vector<std::filesystem::path>& files);

 private:
  using SequencePtr = std::shared_ptr<const Sequence>;

  std::string chosen_id() const;
  void show_method();
  void take(const SequencePtr& sequence);
  void open_demo();
  void load_reference();
  void run();
  void save_map();
  void save_trajectory();
  void report(const std::vector<std::string>& problems);
  void refresh();

  Workbench& bench_;
  SequencePlayer::Programme programme_;
  /// Until the user has chosen a method, the one that suits the sequence is offered.
  bool is_method_chosen_ = false;
};

}  // namespace backsight
