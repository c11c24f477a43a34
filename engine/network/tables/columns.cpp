#include "engine/network/tables/columns.hpp"

#include <fmt/format.h>

#include "engine/core/text.hpp"
#include "engine/io/formats/text_layout.hpp"

namespace backsight {
namespace {

/// Each line is a column, and then the headings for it without their blanks and signs.
constexpr std::array kHeadingsOfColumns = {
    "name id point label number p pt no nr pointid pointname pointno pointnumber ptid ptno ptname target "
    "targetid punkt "
    "punktnummer punktnr",
    "station scan setup scanposname scanpos scanposition stationname scanname",
    "x ost rechts gride grideasting",
    "y nord hoch gridn gridnorthing",
    "z orthoheight orthometricheight orthometric orthohgt msl rl reducedlevel level el hoehe altitude alt",
    "longitude lon long lng",
    "latitude lat",
    "ellipsoidal ellipsoidalheight ellipsoidheight ellipheight ellheight ellhgt hae",
    "description d desc code featurecode remark comment",
    "heading yaw yawdeg",
    "azimuth bearing",
    "type kind use",
    "scan_x scanx sx localx xscan xlocal",
    "scan_y scany sy localy yscan ylocal",
    "scan_z scanz sz localz zscan zlocal",
    "instrument_height instrumentheight instheight hi ih",
    "sigma sd stdev stddev",
    "sigma_x sigmax sigmae sde sdx stdeve stdevx eastingrms sigmaxy sigmaplan hrms horizontalrms",
    "sigma_y sigmay sigman sdn sdy stdevn stdevy northingrms",
    "sigma_z sigmaz sdz stdevz elevationrms heightrms sigmaheight vrms verticalrms",
    "rise dh deltah heightdifference"};

}  // namespace

std::string plain_heading(const std::string& heading) {
  std::string plain = heading.substr(0, heading.find_first_of("(["));
  std::erase_if(plain, [](char c) { return std::string_view(" _.-#").find(c) != std::string_view::npos; });
  return plain;
}

std::string survey_column(const std::string& heading) {
  std::string name = name_from_heading(heading);
  const std::string plain = lower_case(plain_heading(heading));
  // "Height (ellipsoidal)", "h_ellips"
  if (const size_t word = plain.find("ellip");
      heading.find("ellip") != std::string::npos && name_from_heading(plain.substr(0, word)) == "z")
    return "ellipsoidal";
  for (const char* line : kHeadingsOfColumns) {
    const std::vector<std::string_view> headings = words(line);
    if (std::ranges::count(headings, plain) > 0) return std::string(headings.front());
  }
  std::ranges::replace(name, ' ', '_');
  return name;
}

std::vector<std::string> survey_columns(const std::string& text) {
  const std::string lower = lower_case(text);
  std::vector<std::string_view> cells;
  split(lower, ',', cells);
  if (cells.size() == 1) {
    cells.clear();
    for (const char& letter : lower) cells.emplace_back(&letter, 1);
  }
  std::vector<std::string> columns;
  for (const std::string_view cell : cells) {
    const std::string column = cell == "-" ? "-" : survey_column(std::string(cell));
    const auto is_its_line = [&](std::string_view line) { return line.starts_with(column + " "); };
    if (column != "-" && ((column != "role" && std::ranges::none_of(kHeadingsOfColumns, is_its_line)) ||
                          std::ranges::count(columns, column) > 0))
      throw UsageError(
          fmt::format("{} is no column of a control table, or is named twice; give letters as in PENZD "
                      "or PNEZD, or headings as in name,northing,easting,height,-",
                      excerpt(cell)));
    columns.push_back(column);
  }
  const auto has = [&](const char* column) { return std::ranges::count(columns, column) > 0; };
  if (!has("name") || has("x") != has("y") || has("longitude") != has("latitude") ||
      !(has("x") || has("z") || has("longitude")))
    throw UsageError(
        "the columns of a control table need the point's name, and both its easting and northing or its "
        "height");
  return columns;
}

PlaceDeviations deviations_in(const TableFile& table) {
  const auto deviation = [&](const std::string& own) -> std::optional<double> {
    const std::string column = table.text(own).empty() ? "sigma" : own;
    const std::optional<double> value = table.number(column);
    if (value < 0 && value) table.fail_at_row("a standard deviation cannot be negative");
    // Instruments write zero for none.
    if (value.value_or(0) == 0) return std::nullopt;
    return *value * (table.unit_of(column) ? *table.unit_of(column) / table.unit_of("x").value_or(1) : 1);
  };
  return {std::max(deviation("sigma_x"), deviation("sigma_y")), deviation("sigma_z")};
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

}  // namespace backsight
