#pragma once

#include "engine/pipeline/pair_run.hpp"

namespace backsight {

/// One run of a comparison. The scans are prepared afresh, so that no cache flatters it. An error, or passing
/// `time_limit` seconds, gives a failed result with the reason; only a cancel is thrown. `method` is called
/// before the watch starts, and may throw too.
PairResult timed_run(const ScanPtr& source, const ScanPtr& target,
                     const std::function<const PairMethod&()>& method, const PairRequest& request,
                     double time_limit, const Progress& progress = {});

/// Wakes the threads and the allocator, so that the first run of a comparison pays no more than the others.
void warm_up(const ScanPtr& source, const ScanPtr& target, const Progress& progress = {});

}  // namespace backsight
