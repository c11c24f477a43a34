#include "engine/network/tables/control_file.hpp"

#include <fmt/format.h>

#include "engine/core/text.hpp"
#include "engine/network/tables/instrument_files.hpp"

namespace backsight {
namespace {

using ColumnOrder = std::vector<std::string>;

bool is_role(const std::string& word) {
  return word.starts_with("check") || word.starts_with("control") || word == "gcp" || word == "plan" ||
         word == "height" || word == "tie";
}

TableFile::Layout control_layout(const ColumnOrder& plain_order, bool allows_surplus) {
  return {survey_column,
          {{"x", "y"}, {"longitude", "latitude"}, {"name", "z"}, {"name", "station"}, {"from", "to", "rise"}},
          plain_order,
          "not a table of control points: it needs the columns name, x, y, z",
          allows_surplus,
          {"x", "y", "z", "ellipsoidal", "scan_x", "instrument_height", "rise"}};
}

bool has_known_headings(const std::filesystem::path& file) {
  try {
    return TableFile(file, control_layout({}, false)).has_headings();
  } catch (const InputError&) {
    return false;
  }
}

ColumnOrder guess_order(const std::filesystem::path& file, const ControlColumns& columns) {
  ColumnOrder with_picks = {"name", "x", "y", "z", "role", "station", "scan_x", "scan_y", "scan_z"};
  const std::vector<std::vector<std::string>> rows = first_rows_of(file);
  if (rows.empty()) return with_picks;
  const auto number_at = [&](size_t column) {
    return column < rows[0].size() ? number_with_either_mark(rows[0][column]) : std::nullopt;
  };
  ColumnOrder guess = {"name", "x", "y", "z", "description"};
  if (!number_at(1) || !number_at(2) || !number_at(3) || std::fmod(number_at(4).value_or(0), 1) != 0)
    throw UnclearControl(file, "it is not clear which columns hold the coordinates", rows, guess);
  const bool is_described = std::ranges::any_of(rows, [](const std::vector<std::string>& row) {
    return row.size() > 4 && !row[4].empty() && !is_role(lower_case(row[4]));
  });
  if (!is_described &&
      std::ranges::any_of(rows, [](const std::vector<std::string>& row) { return row.size() > 5; }))
    return with_picks;
  // As in UTM and most grids like it.
  const bool seems_north_first = *number_at(1) > 1e6 && *number_at(2) < 1e6;
  if (!is_described) guess[4] = "role";
  if (!columns.is_x_north && (columns.asks || (seems_north_first && is_described))) {
    if (seems_north_first) std::swap(guess[1], guess[2]);
    throw UnclearControl(file, "nothing says whether the easting or the northing comes first", rows, guess);
  }
  return is_described ? guess : with_picks;
}

/// Decimal, or with minutes and seconds; west and south by a sign or a letter.
std::optional<double> degrees_in(const TableFile& table, const std::string& column, double most) {
  std::string text = table.text(column);
  if (marks_missing_value(text)) return std::nullopt;
  const bool has_minus = text.starts_with("−") || text.starts_with("–");
  const double sign = has_minus || text.find_first_of("-WS") != std::string::npos ? -1 : 1;
  std::ranges::replace_if(
      text,
      [](char c) {
        return std::string_view("+-NESW:'\"").find(c) != std::string_view::npos ||
               static_cast<uint8_t>(c) > 127;
      },
      ' ');
  double degrees = words(text).empty() ? NAN : 0;
  double share = 1;
  for (const std::string_view part : words(text)) {
    degrees += share * number_with_either_mark(part).value_or(NAN);
    share /= 60;
  }
  if (!(degrees <= most))
    table.fail_at_row(fmt::format("{} is no {} in degrees", excerpt(table.text(column)), column));
  return sign * degrees;
}

class ControlRows {
 public:
  ControlRows(TableFile& table, const std::vector<StationNames>& stations, ControlTable& read)
      : table_(table), stations_(stations), read_(read) {
    read.is_in_degrees = !table.has("x") && table.has("longitude");
    read.has_coordinates = table.has("x") || table.has("z") || read.is_in_degrees;
    read.metres_per_unit = table.unit_of("x");
    read.metres_per_height_unit = table.unit_of("z");
    read.heights = height_kind_of(table.heading_of("z"));
  }

  void take_row() {
    const ControlPoint row = point_in_row();
    const std::string called = table_.text("station").empty() ? table_.text("file") : table_.text("station");
    const std::optional<Eigen::Vector3d> picked = table_.place("scan_");
    const std::optional<double> above = called.empty() ? std::nullopt : table_.number("instrument_height");
    if (!places_.contains(row.name) && row.is_tie() && read_.has_coordinates && role() != "tie") {
      if (picked || above)
        table_.fail_at_row(excerpt(row.name) + " has no coordinates; a tie point has the role tie");
      left_out.push_back(row.name);
      return;
    }
    if (places_.emplace(row.name, read_.points.size()).second) read_.points.push_back(row);
    ControlPoint& point = read_.points[places_.at(row.name)];
    if (!row.is_tie() && row.world != point.world)
      table_.fail_at_row(excerpt(row.name) + " is listed twice, with different coordinates");
    if (!picked && !above) return;
    if (called.empty()) table_.fail_at_row("the pick names no station");
    if (const std::optional<size_t> station = station_called(called, stations_)) {
      point.picks.push_back(
          {*station, picked.value_or(Eigen::Vector3d::Zero()), picked ? std::nullopt : above});
    } else {
      unknown.push_back(point.unknown_station = called);
    }
  }

  std::vector<std::string> unknown;
  std::vector<std::string> partial;
  std::vector<std::string> left_out;

 private:
  /// Instruments use a column of types for codes of their own.
  std::string role() const {
    std::string word = lower_case(table_.text("role"));
    if (!word.empty() && !is_role(word))
      table_.fail_at_row(excerpt(word) + " is no role; use control, check, plan, height or tie");
    return word.empty() ? lower_case(table_.text("type")) : word;
  }

  ControlPoint point_in_row() {
    // A scanner's list of its own positions names them after its stations.
    ControlPoint point{table_.text(table_.has("name") || table_.has("scan_x") ? "name" : "station")};
    if (point.name.empty()) table_.fail_at_row("the point has no name");
    const std::optional<double> x =
        read_.is_in_degrees ? degrees_in(table_, "longitude", 360) : table_.number("x");
    const std::optional<double> y =
        read_.is_in_degrees ? degrees_in(table_, "latitude", 90) : table_.number("y");
    const std::optional<double> z = table_.number("z");
    // A row with half a position is damaged, and its height no more to be trusted.
    if (x.has_value() != y.has_value()) {
      point.has_plan = point.has_height = false;
      return point;
    }
    const std::string word = role();
    if (x.has_value() != z.has_value() && word != "plan" && word != "height") partial.push_back(point.name);
    point.world = {x.value_or(0), y.value_or(0), z.value_or(0)};
    point.is_check = word.starts_with("check");
    point.has_plan = x && word != "height" && word != "tie";
    point.has_height = z && word != "plan" && word != "tie";
    point.deviations = deviations_in(table_);
    point.description = table_.text("description");
    if (point.description.empty() && !is_role(word)) point.description = table_.text("type");
    return point;
  }

  TableFile& table_;
  const std::vector<StationNames>& stations_;
  ControlTable& read_;
  std::map<std::string, size_t> places_;
};

void read_levelling(TableFile& table, ControlTable& read) {
  read.has_coordinates = false;
  read.metres_per_height_unit = table.unit_of("rise");
  while (table.next()) {
    const std::optional<double> rise = table.number("rise");
    if (!rise || table.text("from").empty() || table.text("to").empty() ||
        table.text("from") == table.text("to"))
      table.fail_at_row("a levelled line needs two different points and a rise");
    read.levelling.push_back({table.text("from"), table.text("to"), *rise, deviations_in(table).height});
  }
  if (read.levelling.empty()) table.fail("the table has no levelled lines");
}

void apply_order(const TableFile& table, const ControlColumns& columns, ControlTable& read) {
  AxisOrder& order = read.conversion.order;
  if (columns.given.empty() && table.has("x") && !table.has_headings()) order = AxisOrder::kByPlace;
  if (is_bare_axis(table.heading_of("x")) && is_bare_axis(table.heading_of("y")))
    order = AxisOrder::kByLetters;
  if (order == AxisOrder::kStated || !columns.is_x_north) return;
  order = AxisOrder::kStated;
  if (!*columns.is_x_north) return;
  for (ControlPoint& point : read.points) std::swap(point.world.x(), point.world.y());
}

}  // namespace

ControlTable read_control(const std::filesystem::path& file, const std::vector<StationNames>& stations,
                          const ControlColumns& columns) {
  if (std::optional<ControlTable> read = read_instrument_file(file)) return std::move(*read);
  ControlTable read;
  ColumnOrder order = columns.given;
  if (order.empty() && !has_known_headings(file)) order = guess_order(file, columns);
  TableFile::Layout layout = control_layout(order, !columns.given.empty() || order.size() == 5);
  if (!order.empty()) layout.needed.clear();
  TableFile table = open_survey_table(file, layout, read.conversion.steps);
  if (table.has("from") && table.has("rise")) {
    read_levelling(table, read);
    return read;
  }
  ControlRows rows(table, stations, read);
  while (table.next()) rows.take_row();
  if (read.points.empty()) table.fail("the table has no points with coordinates");
  apply_order(table, columns, read);
  if (std::ranges::count(order, "ellipsoidal") > 0 && std::ranges::count(order, "z") == 0)
    read.heights = HeightKind::kEllipsoidal;
  std::vector<std::string> like_comments;
  for (const ControlPoint& point : read.points) {
    if (point.name.find_first_of("#%") == 0) like_comments.push_back(point.name);
  }
  warn_of(like_comments, file,
          "a comment needs a blank after its sign, so these were read as points:", read.warnings);
  warn_of(rows.left_out, file, "these points lack coordinates, and are left out:", read.warnings);
  warn_of(rows.unknown, file, "there is no station called", read.warnings);
  warn_of(rows.partial, file,
          "these points count only in plan or only in height, since they lack the rest:", read.warnings);
  return read;
}

}  // namespace backsight
