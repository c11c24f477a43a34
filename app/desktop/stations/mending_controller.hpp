#pragma once

#include "app/desktop/shell/workbench.hpp"
#include "engine/workflow/mending.hpp"
#include "widgets/network/network_board.hpp"

namespace backsight {

/// Settles where stations belong: by a placement from the list of unsure joins, or by a drag in the plan.
class MendingController : public QObject {
  Q_OBJECT

 public:
  MendingController(Workbench& bench, NetworkBoard& board, QObject* parent);

 private:
  void take_placement(size_t join, size_t placement);
  void drop_station(const RoughPlace& rough);
  void tie(const QString& step, const ProjectResult& link);

  Workbench& bench_;
};

}  // namespace backsight
