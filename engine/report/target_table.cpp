#include "engine/report/target_table.hpp"

#include <fmt/format.h>

#include "engine/core/units.hpp"

namespace backsight {

std::vector<TargetRow> listed_targets(const Project& project) {
  std::map<std::pair<Id, size_t>, TargetRow> rows;
  for (const ProjectScan& scan : project.scans) {
    for (size_t i = 0; scan.targets && i < scan.targets->size(); ++i)
      rows[{scan.id, i}] = {scan.id, i, &(*scan.targets)[i], (*scan.targets)[i].name};
  }
  const Solution* const solution = project.solution.get();
  const auto row_of = [&](const ControlPoint::Pick& pick) {
    return pick.target ? rows.find({solution->stations[pick.station], *pick.target}) : rows.end();
  };
  for (size_t i = 0; solution != nullptr && i < solution->control.size(); ++i) {
    const ControlPoint& point = solution->control[i];
    for (const ControlPoint::Pick& pick : point.picks) {
      if (const auto row = row_of(pick); row != rows.end()) {
        row->second.name = point.name;
        row->second.stations = point.picks.size();
        row->second.is_control = !point.is_tie();
      }
    }
  }
  for (size_t i = 0; project.is_solved() && i < solution->outcome.residuals.size(); ++i) {
    const ControlResidual& each = solution->outcome.residuals[i];
    for (const ControlPoint::Pick& pick : solution->control[each.point].picks) {
      if (const auto row = row_of(pick); row != rows.end() && pick.station == each.station) {
        row->second.residual = each.residual;
        row->second.is_set_aside = each.is_set_aside;
      }
    }
  }
  std::vector<TargetRow> listed;
  for (const auto& [key, row] : rows) {
    if (row.target->is_sure || row.target->is_disabled || row.stations > 0) listed.push_back(row);
  }
  std::ranges::stable_sort(listed, {}, [](const TargetRow& row) {
    return std::tuple(row.name.empty(), !row.is_control, row.name.size(), row.name);
  });
  return listed;
}

Table targets_table(const Project& project) {
  Table table{{{"name", "Target"},
               {"kind", "Kind"},
               {"station", "Seen from"},
               {"standing", "Use"},
               {"points", "Points"},
               {"sigma", "Sigma"},
               {"dx", "dX"},
               {"dy", "dY"},
               {"dz", "dZ"},
               {"distance", "Distance"}},
              {}};
  const double unit = project.metres_per_unit.value_or(1);
  for (const TargetRow& row : listed_targets(project)) {
    const Target& target = *row.target;
    const char* use = row.is_control
                          ? "control"
                          : (row.stations > 1 ? "tie" : (row.stations == 1 ? "seen once" : "not matched"));
    if (row.is_set_aside) use = "SET ASIDE";
    if (target.is_disabled) use = "disabled";
    std::vector<Table::Entry> cells = {
        {row.name},
        {target.diameter > 0 ? fmt::format("sphere, {:.0f} mm", 1000 * target.diameter * unit)
                             : name_of(target.kind)},
        {project.scan(row.scan)->name},
        {use},
        {std::to_string(target.points), static_cast<double>(target.points)},
        {length_text(target.sigma, unit), target.sigma}};
    if (row.residual) {
      for (const double part : *row.residual)
        cells.push_back({fmt::format("{:+.1f} mm", std::round(1e4 * part * unit) / 10 + 0.0), part});
      cells.push_back({length_text(row.residual->norm(), unit), row.residual->norm()});
    }
    cells.resize(table.columns.size());
    table.rows.push_back(cells);
  }
  return table;
}

}  // namespace backsight
