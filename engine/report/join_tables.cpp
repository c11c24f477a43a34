#include "engine/report/join_tables.hpp"

#include <fmt/format.h>

namespace backsight {
namespace {

constexpr std::array<std::pair<const char*, float Weighing::*>, 6> kWeighingParts = {
    {{"Shared surface", &Weighing::surface},
     {"Empty space", &Weighing::empty_space},
     {"Moved things", &Weighing::moved},
     {"Priors", &Weighing::priors},
     {"Order", &Weighing::order},
     {"Same spot", &Weighing::same_spot}}};

std::string name_at(const Project& project, size_t station) {
  const ProjectScan* const scan = project.scan(project.solution->stations[station]);
  return scan == nullptr ? "(removed)" : scan->name;
}

std::string stations_text(const Project& project, const OpenJoin& join) {
  const std::string first = name_at(project, join.stations.front());
  return join.stations.size() == 1 ? first : fmt::format("{} and {} more", first, join.stations.size() - 1);
}

Table::Entry points_cell(float points) {
  return {std::abs(points) < 0.05F ? "" : fmt::format("{:+.1f}", points), points};
}

Table::Entry number_cell(size_t index) {
  return {std::to_string(index + 1), static_cast<double>(index + 1)};
}

}  // namespace

Table joins_table(const Project& project) {
  Table table{{{"join", "Join"}, {"stations", "Stations"}}, {}};
  for (size_t i = 0; project.solution && i < project.solution->outcome.joins.size(); ++i) {
    const OpenJoin& join = project.solution->outcome.joins[i];
    table.rows.push_back({number_cell(i), {stations_text(project, join)}});
  }
  return table;
}

Table placements_table(const Project& project) {
  Table table{{{"join", "Join"},
               {"stations", "Stations"},
               {"placement", "Placement"},
               {"by", "By"},
               {"taken", "Taken"},
               {"total", "Total"}},
              {}};
  for (const auto& part : kWeighingParts) table.columns.push_back({part.first, part.first});
  for (size_t i = 0; project.solution && i < project.solution->outcome.joins.size(); ++i) {
    const OpenJoin& join = project.solution->outcome.joins[i];
    for (size_t k = 0; k < join.choices.size(); ++k) {
      const OpenJoin::Choice& choice = join.choices[k];
      table.rows.push_back({number_cell(i),
                            {stations_text(project, join)},
                            number_cell(k),
                            {neighbour_in(project, join, choice)},
                            {choice.is_taken ? "yes" : ""},
                            points_cell(choice.weighing.total())});
      for (const auto& part : kWeighingParts)
        table.rows.back().push_back(points_cell(choice.weighing.*part.second));
    }
  }
  return table;
}

std::string neighbour_in(const Project& project, const OpenJoin& join, const OpenJoin::Choice& choice) {
  return name_at(project,
                 std::ranges::count(join.stations, choice.source) > 0 ? choice.target : choice.source);
}

std::string weighing_text(const Weighing& weighing) {
  std::string text;
  for (const auto& [label, part] : kWeighingParts) {
    if (const std::string points = points_cell(weighing.*part).text; !points.empty())
      text += fmt::format("{}: {}\n", label, points);
  }
  return text + fmt::format("Total: {:+.1f}", weighing.total());
}

}  // namespace backsight
