#pragma once

#include "engine/pipeline/pair_run.hpp"

namespace backsight {

/// A copy whose file coordinates are `factor` times as large.
ScanPtr scaled_scan(const Scan& scan, double factor);

/// Like `register_pair`, for a source of unknown scale. The result is that of the source scaled by its
/// `scale`. Without a method, the request's start is only refined, and no other scale is sought.
PairResult register_with_scale(const ScanPtr& source, const PreparedScan& target, const PairMethod* method,
                               const PairRequest& request, const Progress& progress = {});

}  // namespace backsight
