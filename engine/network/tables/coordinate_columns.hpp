#pragma once

#include "engine/network/tables/columns.hpp"

namespace backsight {

/// What a heading says that its heights are measured from.
enum class HeightKind : uint8_t { kUnstated, kElevation, kEllipsoidal };

HeightKind height_kind_of(const std::string& heading);

/// Whether it is X or Y, which surveyors and GIS programs take in opposite ways.
bool is_bare_axis(const std::string& heading);

/// Opens a table, and settles which of several columns hold its coordinates: none that is empty, an easting
/// before an X, and an elevation before any other height. The height is then the column z, whatever its kind.
/// Adds a sentence to `choices` where a column with values is passed over.
TableFile open_survey_table(const std::filesystem::path& file, const TableFile::Layout& layout,
                            std::vector<std::string>& choices);

}  // namespace backsight
