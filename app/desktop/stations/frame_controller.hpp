#pragma once

#include "app/desktop/shell/workbench.hpp"

namespace backsight {

/// Moves the site into another frame, once the user has seen how far that is.
class FrameController : public QObject {
  Q_OBJECT

 public:
  FrameController(Workbench& bench, QObject* parent);

  /// `station` is the chosen one, or zero.
  void refresh(Id station);

  QAction* const datum_action;
  /// Takes the frame that the last solution has offered.
  QAction* const offer_action;
  QAction* const anew_action;

 private:
  void take_offer();
  /// Adjusts a copy of the project with the change, to show what it does, and then asks.
  void propose(const QString& question, const Document::Change& change);

  Workbench& bench_;
  Id station_ = 0;
};

}  // namespace backsight
