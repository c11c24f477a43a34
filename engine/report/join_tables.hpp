#pragma once

#include "engine/project/project.hpp"
#include "engine/report/table.hpp"

namespace backsight {

// The unsure joins of a station set, for people. Both tables take a project without a solution too.

/// A row for each join, worst first.
Table joins_table(const Project& project);
/// A row for each placement of each join, with its weighing.
Table placements_table(const Project& project);

/// The name of the station that a placement puts the join's stations by.
std::string neighbour_in(const Project& project, const OpenJoin& join, const OpenJoin::Choice& choice);
/// Its parts that are not zero, a line each.
std::string weighing_text(const Weighing& weighing);

}  // namespace backsight
