#pragma once

#include <QBoxLayout>
#include <QFrame>

#include "widgets/viewer/view_content.hpp"

namespace backsight {

/// Names the colours of a view. Its lines switch what they name.
class Legend : public QFrame {
  Q_OBJECT

 public:
  explicit Legend(QBoxLayout::Direction direction, QWidget* parent = nullptr);

  /// Hides itself for an empty content.
  void show_content(const ViewContent& content, const ViewSwitches& switches);

 Q_SIGNALS:
  void flipped(const QString& key);

 private:
  QBoxLayout* lines_;
  std::optional<std::tuple<std::vector<LegendEntry>, QSet<QString>, bool>> shown_;
};

}  // namespace backsight
