#pragma once

#include "engine/method/description.hpp"

namespace backsight {

/// What the pipeline offers with every pair method. A method's own keys must differ from these.
struct CommonOptions {
  bool keep_level = false;
  bool refine = true;
  std::optional<int> refine_iterations;
  std::optional<float> resolution;
  int seed = 1;
  bool precision_stage = true;
  /// In metres.
  std::optional<double> pose_tolerance{};
  std::optional<double> instrument_millimetres{};
  std::optional<double> instrument_seconds{};
};

/// For frames, whose few noisy points gain nothing from it.
inline CommonOptions without_precision_stage() {
  CommonOptions options;
  options.precision_stage = false;
  return options;
}

const Description<CommonOptions>& common_description();

}  // namespace backsight
