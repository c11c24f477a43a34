#include "engine/images/keypoints.hpp"

#include <fmt/format.h>

#include "engine/core/installation.hpp"

namespace backsight {

const std::vector<std::string>& detector_names() {
  static const std::vector<std::string> kNames = {"akaze", "harris", "shi-tomasi", "fast",      "brisk",
                                                  "sift",  "surf",   "orb",        "superpoint"};
  return kNames;
}

const std::vector<std::string>& image_descriptor_names() {
  static const std::vector<std::string> kNames = {"akaze", "brief", "freak", "brisk",
                                                  "sift",  "surf",  "orb",   "superpoint"};
  return kNames;
}

const std::vector<std::string>& interpolation_names() {
  static const std::vector<std::string> kNames = {"linear", "area", "cubic", "lanczos", "nearest"};
  return kNames;
}

ImageDescriptor usual_descriptor(Detector detector) {
  const std::vector<std::string>& names = image_descriptor_names();
  const auto own = std::ranges::find(names, detector_names()[static_cast<size_t>(detector)]);
  return own == names.end() ? ImageDescriptor::kBrief : static_cast<ImageDescriptor>(own - names.begin());
}

bool Pairing::is_valid() const {
  const auto is_exclusive = [](ImageDescriptor kind) {
    return kind == ImageDescriptor::kAkaze || kind == ImageDescriptor::kOrb ||
           kind == ImageDescriptor::kSuperPoint;
  };
  return descriptor == usual_descriptor(detector) ||
         !(is_exclusive(descriptor) || is_exclusive(usual_descriptor(detector)));
}

const Vision& vision() {
  static const Vision& kVision =
      *reinterpret_cast<const Vision* (*)()>(helper_function("vision", "backsight_vision"))();
  return kVision;
}

bool has_surf() {
  std::error_code ignored;
  return std::filesystem::exists(library_folder() / "surf.so", ignored);
}

void check_usable(const KeypointMethod& method) {
  const auto [detector, descriptor] = method.pairing;
  if (!method.pairing.is_valid()) {
    throw UsageError(
        fmt::format("the detector {} does not go with the descriptor {}: akaze, orb and superpoint pair only "
                    "with themselves",
                    detector_names()[static_cast<size_t>(detector)],
                    image_descriptor_names()[static_cast<size_t>(descriptor)]));
  }
  if (method.pairing.needs_surf() && !has_surf())
    throw UsageError(
        "SURF is left out of the packages, since OpenCV treats it as patented; a build from source has it");
  if (detector == Detector::kSuperPoint && method.model.empty())
    throw UsageError("SuperPoint needs a model: choose its ONNX file. Backsight comes with none");
}

}  // namespace backsight
