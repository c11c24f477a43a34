#include "engine/network/survey_tables.hpp"

#include <fmt/format.h>

#include "engine/core/text.hpp"
#include "engine/network/tables/coordinate_columns.hpp"

namespace backsight {

PriorTable read_priors(const std::filesystem::path& file, const std::vector<StationNames>& stations) {
  std::vector<std::string> choices;
  TableFile table =
      open_survey_table(file,
                        {survey_column,
                         {{"x", "y", "z"}, {"m00", "m33"}},
                         {"name", "x", "y", "z", "heading"},
                         "not a table of priors: it needs the columns name, x, y, z, or file and m00 to m33"},
                        choices);
  PriorTable read{std::vector<std::optional<StationPrior>>(stations.size()), {}};
  for (const std::string& choice : choices) read.warnings.push_back(file.string() + ": " + choice);
  std::vector<std::string> unknown;
  while (table.next()) {
    std::optional<size_t> station;
    std::string name;
    for (const char* column : {"name", "station", "file"}) {
      if (name.empty()) name = table.text(column);
      if (!station && !table.text(column).empty()) station = station_called(table.text(column), stations);
    }
    if (name.empty()) table.fail_at_row("the station has no name");
    StationPrior prior{Eigen::Vector3d::Zero(), table.number("heading"), table.pose(), deviations_in(table)};
    if (const std::optional<double> azimuth = table.number("azimuth")) prior.heading = 90 - *azimuth;
    if (!table.place("") && !prior.world_from_scan) table.fail_at_row("the station has no position");
    prior.position = table.place("") ? *table.place("") : prior.world_from_scan->translation();
    if (station && read.priors[*station]) table.fail_at_row(excerpt(name) + " is listed twice");
    if (station) read.priors[*station] = prior;
    if (!station) unknown.push_back(name);
  }
  std::vector<std::string> left_out;
  for (size_t i = 0; i < stations.size(); ++i) {
    if (!read.priors[i]) left_out.push_back(stations[i].name);
  }
  if (left_out.size() == stations.size())
    table.fail(fmt::format("it names none of the stations{}",
                           stations.empty() ? "" : ", which are called like " + excerpt(stations[0].name)));
  warn_of(unknown, file, "there is no station called", read.warnings);
  warn_of(left_out, file, "it has no prior for", read.warnings);
  return read;
}

std::array<std::vector<Eigen::Vector3d>, 2> read_point_pairs(const std::filesystem::path& file) {
  const std::vector<std::string> columns = {"source_x", "source_y", "source_z",
                                            "target_x", "target_y", "target_z"};
  TableFile table(
      file, {survey_column,
             {columns},
             columns,
             fmt::format("not a table of point pairs: it needs the columns {}", fmt::join(columns, ", "))});
  std::array<std::vector<Eigen::Vector3d>, 2> points;
  while (table.next()) {
    if (!table.place("source_") || !table.place("target_"))
      table.fail_at_row("one of the two points is missing");
    points[0].push_back(*table.place("source_"));
    points[1].push_back(*table.place("target_"));
  }
  return points;
}

}  // namespace backsight
