#pragma once

#include <QWidget>

namespace backsight {

/// What an empty window shows: what to do, and the demos.
class WelcomePage : public QWidget {
  Q_OBJECT

 public:
  WelcomePage(QAction* open, const QList<QAction*>& demos, const QString& formats, QWidget* parent = nullptr);
};

}  // namespace backsight
