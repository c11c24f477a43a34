#pragma once

#include "engine/geometry/scan.hpp"

namespace backsight {

/// What a glTF file's JSON says of the places of its meshes, in double precision.
struct GltfScene {
  struct Node {
    Eigen::Affine3d parent_from_node = Eigen::Affine3d::Identity();
    /// Indices of `nodes`.
    std::vector<size_t> children{};
  };

  /// The file's, and one more above the scene's own unless it has exactly one.
  std::vector<Node> nodes;
  size_t root = 0;
  /// For the user, on what is passed over.
  std::vector<std::string> remarks;
};

/// Refuses by its name an extension without which the geometry would be wrong.
GltfScene read_gltf_scene(const std::filesystem::path& path);

}  // namespace backsight
