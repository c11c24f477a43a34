#include "engine/network/tables/coordinate_columns.hpp"

#include <fmt/format.h>

#include "engine/core/text.hpp"

namespace backsight {
namespace {

/// By column, the places of its headings.
using ColumnPlaces = std::map<std::string, std::vector<size_t>>;

ColumnPlaces places_of_coordinates(const std::vector<std::string>& headings) {
  ColumnPlaces places = {{"x", {}}, {"y", {}}, {"z", {}}, {"longitude", {}}};
  for (size_t i = 0; i < headings.size(); ++i) {
    const std::string column = survey_column(lower_case(headings[i]));
    if (const auto found = places.find(column == "ellipsoidal" ? "z" : column); found != places.end())
      found->second.push_back(i);
  }
  return places;
}

void drop_empty_columns(TableFile table, ColumnPlaces& places) {
  std::vector<bool> is_filled(table.headings().size());
  while (table.next()) {
    for (size_t i = 0; i < is_filled.size(); ++i)
      is_filled[i] = is_filled[i] || !marks_missing_value(table.cells()[i]);
  }
  for (auto& [column, candidates] : places)
    std::erase_if(candidates, [&](size_t i) { return !is_filled[i]; });
}

/// Geodesy writes H for an elevation, and h for a height above the ellipsoid. Z goes with X and Y.
int rank_of_height(const std::string& heading, bool passes_over_xy) {
  const HeightKind kind = height_kind_of(heading);
  if (kind != HeightKind::kUnstated) return kind == HeightKind::kElevation ? 6 : 1;
  const std::string plain = plain_heading(heading);
  if (lower_case(plain) == "z") return passes_over_xy ? 0 : 5;
  if (lower_case(plain).starts_with("alt")) return 2;
  return plain == "H" ? 4 : 3;
}

}  // namespace

HeightKind height_kind_of(const std::string& heading) {
  const std::string lower = lower_case(heading);
  const std::string plain = plain_heading(lower);
  if (survey_column(lower) == "ellipsoidal") return HeightKind::kEllipsoidal;
  // Receivers and drones mean either kind by an altitude.
  const bool is_plain =
      plain.empty() || std::ranges::count(words("z h height hoehe höhe alt altitude"), plain) > 0;
  return is_plain && lower.find("ortho") == std::string::npos ? HeightKind::kUnstated
                                                              : HeightKind::kElevation;
}

bool is_bare_axis(const std::string& heading) {
  const std::string plain = lower_case(plain_heading(heading));
  return plain == "x" || plain == "y";
}

TableFile open_survey_table(const std::filesystem::path& file, const TableFile::Layout& layout,
                            std::vector<std::string>& choices) {
  TableFile table(file, layout);
  if (!table.has_headings()) {
    if (table.has("ellipsoidal") && !table.has("z"))
      table.choose("z", std::ranges::find(layout.plain_order, "ellipsoidal") - layout.plain_order.begin());
    return table;
  }
  const std::vector<std::string>& headings = table.headings();
  ColumnPlaces places = places_of_coordinates(headings);
  if (places["x"].size() + places["longitude"].size() > 1 || places["z"].size() > 1) {
    drop_empty_columns(TableFile(file, layout), places);
    for (const char* column : {"x", "y", "z"}) table.choose(column, std::nullopt);
    if (places["longitude"].empty()) table.choose("longitude", std::nullopt);
  }
  const auto is_bare = [&](size_t i) { return is_bare_axis(headings[i]); };
  // An N alone is a number or an undulation.
  const bool has_compass =
      !std::ranges::all_of(places["x"], is_bare) && !std::ranges::all_of(places["y"], is_bare);
  const bool passes_over_xy = has_compass && std::ranges::any_of(places["x"], is_bare);
  for (const std::string column : {"x", "y", "z"}) {
    if (places[column].empty()) continue;
    const size_t best = std::ranges::max(places[column], {}, [&](size_t i) {
      return column == "z" ? rank_of_height(headings[i], passes_over_xy) : int{is_bare(i) != has_compass};
    });
    table.choose(column, best);
    std::vector<std::string> others;
    for (const size_t i : places[column]) {
      if (i != best) others.push_back(excerpt(headings[i]));
    }
    if (!others.empty())
      choices.push_back(fmt::format("the {} are those under {}, and not those under {}",
                                    column == "z" ? "heights" : (column == "x" ? "eastings" : "northings"),
                                    excerpt(headings[best]), fmt::join(others, " or ")));
  }
  return table;
}

}  // namespace backsight
