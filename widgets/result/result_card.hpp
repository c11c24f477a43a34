#pragma once

#include <QFrame>
#include <QGridLayout>
#include <QLabel>
#include <QPushButton>
#include <QToolButton>

#include "engine/project/project.hpp"
#include "widgets/result/histogram.hpp"

namespace backsight {

/// A result in words and numbers, with its rivals and the user's mark.
class ResultCard : public QFrame {
  Q_OBJECT

 public:
  explicit ResultCard(QWidget* parent = nullptr);

  /// `result` may be null. `rival` counts from one; zero is the result's own pose.
  void show_result(const ProjectResult* result, size_t rival);

 Q_SIGNALS:
  void mark_pressed(Mark mark);
  void rival_stepped(int step);
  void rival_accepted();

 private:
  QWidget* make_rival_box();
  QLayout* make_mark_row();
  void show_rivals(size_t rival);
  void show_metrics();

  std::shared_ptr<const PairResult> shown_;
  QLabel* icon_;
  QLabel* verdict_;
  QLabel* reasons_;
  QLabel* accuracy_;
  QLabel* rival_text_;
  QPushButton* accept_;
  QPushButton* success_;
  QPushButton* failure_;
  QWidget* rival_box_;
  QGridLayout* metrics_;
  Histogram* histogram_;
  QPushButton* plots_;
};

}  // namespace backsight
