#include "engine/network/survey_tables.hpp"

#include <fmt/format.h>

#include "engine/core/text.hpp"
#include "engine/io/formats/text_layout.hpp"
#include "engine/io/tables/table_file.hpp"

namespace backsight {
namespace {

std::string survey_column(const std::string& heading) {
  static const std::map<std::string, std::string> kColumns = {
      {"id", "name"},     {"point", "name"},      {"label", "name"}, {"number", "name"}, {"scan", "station"},
      {"yaw", "heading"}, {"bearing", "azimuth"}, {"kind", "role"},  {"type", "role"},   {"use", "role"}};
  std::string name = name_from_heading(heading);
  std::replace(name.begin(), name.end(), ' ', '_');
  for (const std::string axis : {"x", "y", "z"}) {
    for (const std::string& spelling : {"s" + axis, "local_" + axis, axis + "_scan", axis + "_local"}) {
      if (name == spelling) return "scan_" + axis;
    }
  }
  return kColumns.contains(name) ? kColumns.at(name) : name;
}

std::optional<size_t> station_called(const std::string& text, const std::vector<StationNames>& stations) {
  const std::string wanted = lower_case(text.substr(text.find_last_of("/\\") + 1));
  const std::array<std::function<bool(const StationNames&)>, 4> tests = {
      [&](const StationNames& each) { return each.name == text || each.file == text; },
      [&](const StationNames& each) { return lower_case(each.file.filename().string()) == wanted; },
      [&](const StationNames& each) { return lower_case(each.name) == wanted; },
      // The scans may have been converted since the table was written.
      [&](const StationNames& each) {
        return lower_case(each.file.stem().string()) == std::filesystem::path(wanted).stem();
      }};
  for (const auto& test : tests) {
    if (std::count_if(stations.begin(), stations.end(), test) == 1)
      return std::find_if(stations.begin(), stations.end(), test) - stations.begin();
  }
  return std::nullopt;
}

void warn_of(const std::vector<std::string>& names, const std::filesystem::path& file, std::string_view what,
             std::vector<std::string>& warnings) {
  constexpr size_t kMostNamed = 8;
  if (names.empty()) return;
  warnings.push_back(
      fmt::format("{}: {} {}{}", file.string(), what,
                  fmt::join(std::span(names).first(std::min(names.size(), kMostNamed)), ", "),
                  names.size() > kMostNamed ? fmt::format(" and {} more", names.size() - kMostNamed) : ""));
}

}  // namespace

PriorTable read_priors(const std::filesystem::path& file, const std::vector<StationNames>& stations) {
  TableFile table(file,
                  {survey_column,
                   {{"x", "y", "z"}, {"m00", "m33"}},
                   {"name", "x", "y", "z", "heading"},
                   "not a table of priors: it needs the columns name, x, y, z, or file and m00 to m33"});
  PriorTable read{std::vector<std::optional<StationPrior>>(stations.size()), {}};
  std::vector<std::string> unknown;
  while (table.next()) {
    std::optional<size_t> station;
    std::string name;
    for (const char* column : {"name", "station", "file"}) {
      if (name.empty()) name = table.text(column);
      if (!station && !table.text(column).empty()) station = station_called(table.text(column), stations);
    }
    if (name.empty()) table.fail_at_row("the station has no name");
    StationPrior prior{Eigen::Vector3d::Zero(), table.number("heading"), table.pose()};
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

ControlTable read_control(const std::filesystem::path& file, const std::vector<StationNames>& stations) {
  TableFile table(file, {survey_column,
                         {{"x", "y", "z"}},
                         {"name", "x", "y", "z", "role", "station", "scan_x", "scan_y", "scan_z"},
                         "not a table of control points: it needs the columns name, x, y, z"});
  ControlTable read;
  std::vector<std::string> unknown;
  std::map<std::string, size_t> places;
  while (table.next()) {
    const std::string name = table.text("name");
    const std::string role = lower_case(table.text("role"));
    const std::optional<Eigen::Vector3d> world = table.place("");
    if (name.empty()) table.fail_at_row("the point has no name");
    if (!role.empty() && !role.starts_with("check") && !role.starts_with("control") && role != "gcp")
      table.fail_at_row(excerpt(role) + " is no role; use control or check");
    if (!places.contains(name)) {
      if (!world) table.fail_at_row("the point has no coordinates");
      places[name] = read.points.size();
      read.points.push_back({name, *world, role.starts_with("check")});
    }
    ControlPoint& point = read.points[places.at(name)];
    if (world && *world != point.world)
      table.fail_at_row(excerpt(name) + " is listed twice, with different coordinates");
    const std::optional<Eigen::Vector3d> picked = table.place("scan_");
    if (!picked) continue;
    const std::string called = table.text("station").empty() ? table.text("file") : table.text("station");
    if (called.empty()) table.fail_at_row("the pick names no station");
    if (const std::optional<size_t> station = station_called(called, stations)) {
      point.picks.push_back({*station, *picked});
    } else {
      unknown.push_back(called);
    }
  }
  if (read.points.empty()) table.fail("the table has no points");
  warn_of(unknown, file, "there is no station called", read.warnings);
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
