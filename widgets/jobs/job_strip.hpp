#pragma once

#include <QLabel>
#include <QMap>
#include <QProgressBar>

namespace backsight {

/// The running job with its progress and Cancel, and how many wait behind it. Hidden when there is none.
class JobStrip : public QWidget {
  Q_OBJECT

 public:
  explicit JobStrip(QWidget* parent = nullptr);

  void add_job(int id, const QString& title);
  void show_progress(int id, double fraction, const QString& step);
  void remove_job(int id);

 Q_SIGNALS:
  void cancel_pressed(int id);
  void cancel_all_pressed();

 private:
  void describe(const QString& step);

  /// Ids ascend, so the first is running.
  QMap<int, QString> titles_;
  QLabel* text_;
  QProgressBar* bar_;
  QWidget* cancel_all_;
};

}  // namespace backsight
