#include "engine/images/evaluation.hpp"

namespace backsight {
namespace {

template <class Enum>
std::vector<Enum> chosen_or_all(std::vector<Enum> chosen, size_t count) {
  for (size_t i = chosen.empty() ? 0 : count; i < count; ++i) chosen.push_back(static_cast<Enum>(i));
  return chosen;
}

std::vector<KeypointMethod> methods_for(const EvaluationRequest& request) {
  const bool names_surf = std::ranges::count(request.detectors, Detector::kSurf) +
                              std::ranges::count(request.descriptors, ImageDescriptor::kSurf) >
                          0;
  std::vector<KeypointMethod> methods;
  for (const Detector detector : chosen_or_all(request.detectors, detector_names().size())) {
    if (detector == Detector::kSuperPoint && request.model.empty() && request.detectors.empty()) continue;
    for (const ImageDescriptor descriptor :
         chosen_or_all(request.descriptors, image_descriptor_names().size())) {
      const Pairing pairing{detector, descriptor};
      if (!pairing.is_valid() || (pairing.needs_surf() && !has_surf() && !names_surf)) continue;
      methods.push_back({pairing, request.model, request.is_padded});
      // A bad model should fail now, and not after the rest has run.
      vision().finder(methods.back());
    }
  }
  if (methods.empty())
    throw UsageError(
        "none of these detectors goes with these descriptors: akaze, orb and superpoint pair only with "
        "themselves");
  return methods;
}

}  // namespace

const std::vector<ImageSize>& published_sizes() {
  static const std::vector<ImageSize> kSizes = {
      {512, 32},   {896, 128},  {896, 256},  {1024, 64},  {1024, 128}, {1024, 256}, {1280, 64},  {1280, 128},
      {1280, 256}, {1920, 128}, {1920, 256}, {2048, 128}, {2048, 256}, {2560, 128}, {2560, 256}, {4096, 128}};
  return kSizes;
}

std::vector<EvaluationRow> evaluate_keypoints(std::span<const GreyImage> images,
                                              const EvaluationRequest& request, const Progress& progress) {
  if (images.size() < 2) throw UsageError("comparing keypoint methods takes two or more consecutive images");
  const std::vector<KeypointMethod> methods = methods_for(request);
  const size_t count = request.sizes.size() * request.interpolations.size() * methods.size();
  std::vector<EvaluationRow> rows;
  for (const ImageSize& size : request.sizes) {
    for (const Interpolation interpolation : request.interpolations) {
      std::vector<GreyImage> resized;
      for (const GreyImage& image : images)
        resized.push_back(vision().resized(image, size.width, size.height, interpolation));
      KeypointScores scores;
      std::optional<Detector> scored;
      for (const KeypointMethod& method : methods) {
        progress.step(rows.size(), count)
            .report(0, detector_names()[static_cast<size_t>(method.pairing.detector)] + " at " + size.text());
        if (std::exchange(scored, method.pairing.detector) != method.pairing.detector)
          vision().score_detector(method, resized, scores, progress);
        vision().score_matching(method, resized, scores, progress);
        rows.push_back({size, interpolation, method.pairing, scores});
      }
    }
  }
  return rows;
}

}  // namespace backsight
