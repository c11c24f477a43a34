#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "engine/io/tables/table_file.hpp"
#include "engine/network/control.hpp"

namespace backsight {

// What the tables of priors, control, picks and levelling share.

/// What tables call a station: any of these will do, in any case.
struct StationNames {
  std::string name;
  std::filesystem::path file;
};

std::optional<size_t> station_called(const std::string& text, const std::vector<StationNames>& stations);

/// Without its unit, blanks and signs.
std::string plain_heading(const std::string& heading);

/// The column that a heading in lower case stands for.
std::string survey_column(const std::string& heading);

/// From "PNEZD" or "name,y,x,z,-". Throws a `UsageError` for what is neither.
std::vector<std::string> survey_columns(const std::string& text);

/// Of the row in hand, in the unit of its eastings.
PlaceDeviations deviations_in(const TableFile& table);

void warn_of(const std::vector<std::string>& names, const std::filesystem::path& file, std::string_view what,
             std::vector<std::string>& warnings);

}  // namespace backsight
