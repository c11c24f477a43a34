#pragma once

#include "engine/project/project.hpp"

namespace backsight {

/// A slice or a plan as a picture to scale. Lengths are in the project's unit.
struct SliceRequest {
  struct Placed {
    ScanPtr scan;
    Eigen::Affine3d world_from_file;
  };

  std::vector<Placed> scans;
  /// In the world. Its box stands upright.
  Section section{};
  /// The axis of the box that the picture looks along. From above, north is up however the box is turned.
  int axis = 2;
  /// Without it, a round size that gives some thousands of pixels.
  std::optional<double> pixel{};
  /// The world's, or empty; and the project's units in one of the system's.
  std::string system{};
  Eigen::Vector3d units = Eigen::Vector3d::Ones();
};

/// The main group of a solved set, whole and from above.
SliceRequest plan_of_site(const Project& project);

/// The picture, and what places it: NAME.png, NAME.pgw, and with a system NAME.prj and NAME.png.aux.xml.
std::vector<std::filesystem::path> slice_files(const SliceRequest& request,
                                               const std::filesystem::path& file);

/// Those of any picture of this name.
std::vector<std::filesystem::path> files_beside_picture(const std::filesystem::path& file);

/// Draws from the files at their full resolution. Without a system, the files that named that of an earlier
/// picture are removed. Returns the size of a pixel.
double write_slice(const SliceRequest& request, const std::filesystem::path& file, const Progress& progress);

}  // namespace backsight
