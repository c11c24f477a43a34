#pragma once

#include "engine/odometry/sequence.hpp"
#include "engine/odometry/trajectory.hpp"
#include "engine/project/project.hpp"
#include "engine/report/table.hpp"

namespace backsight {

// Results as a terminal shows them.

/// The first `column_count` columns, less those that are empty throughout.
std::string table_text(const Table& table, size_t column_count = 99);
std::string result_text(const PairResult& result);
std::string site_text(const Project& project);
std::string sequence_text(const Sequence& sequence, const Trajectory& trajectory);

}  // namespace backsight
