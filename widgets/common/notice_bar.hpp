#pragma once

#include <QFrame>
#include <QLabel>

namespace backsight {

/// Says what went wrong without blocking the window. Messages add up until dismissed.
class NoticeBar : public QFrame {
  Q_OBJECT

 public:
  explicit NoticeBar(QWidget* parent = nullptr);

  void add(const QString& message);
  void dismiss();

 private:
  QLabel* label_;
  QStringList messages_;
};

}  // namespace backsight
