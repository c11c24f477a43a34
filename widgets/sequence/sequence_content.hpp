#pragma once

#include "engine/workflow/odometry.hpp"
#include "widgets/viewer/view_content.hpp"

namespace backsight {

using SequenceRuns = std::vector<std::shared_ptr<const SequenceRun>>;

/// The clouds of one moment of a sequence, about one origin. Any may be null.
struct SequenceClouds {
  std::shared_ptr<const Preview> map;
  std::shared_ptr<const Preview> frame;
  std::shared_ptr<const Preview> sampled;
};

/// The clouds with every run's trajectory and the reference. `shown` may be null; its path ends at `frame`.
ViewContent content_of_sequence(const Sequence& sequence, const SequenceRuns& runs, const SequenceRun* shown,
                                size_t frame, const SequenceClouds& clouds);

}  // namespace backsight
