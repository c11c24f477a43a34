#pragma once

#include <optional>

#include "engine/images/keypoints.hpp"

namespace backsight {

struct ImageSize {
  size_t width = 1024;
  size_t height = 64;

  std::string text() const { return std::to_string(width) + "x" + std::to_string(height); }
};

/// Those of the paper's table 6.
const std::vector<ImageSize>& published_sizes();

/// Every valid pairing of these is tried, at every size and with every interpolation. No detectors or no
/// descriptors stands for all that can run here.
struct EvaluationRequest {
  std::vector<Detector> detectors{};
  std::vector<ImageDescriptor> descriptors{};
  std::vector<ImageSize> sizes = {{}};
  std::vector<Interpolation> interpolations = {Interpolation::kLinear};
  std::filesystem::path model{};
  bool is_padded = true;
};

struct EvaluationRow {
  ImageSize size;
  Interpolation interpolation;
  Pairing pairing;
  KeypointScores scores;
};

/// Zhang et al.'s comparison, on two or more consecutive images.
std::vector<EvaluationRow> evaluate_keypoints(std::span<const GreyImage> images,
                                              const EvaluationRequest& request,
                                              const Progress& progress = {});

}  // namespace backsight
