#pragma once

#include "engine/core/progress.hpp"
#include "engine/features/matching.hpp"
#include "plugins/lines/line.hpp"

namespace backsight::lines {

struct LinePose {
  Pose target_from_source;
  double score = 0;
};

/// Each pair of lines that run alike votes for the shifts, in all three axes at once, that lay one on the
/// other. The peaks are fitted to their pairs by least squares. Best first.
std::vector<LinePose> search_jointly(const Lines& source, const Lines& target, std::span<const double> turns,
                                     double sigma, const Progress& progress = {});

/// Each source line that a pose lays on a target line, with that line.
std::vector<Match> matched_lines(const Lines& source, const Lines& target, const Pose& target_from_source,
                                 double sigma);

}  // namespace backsight::lines
