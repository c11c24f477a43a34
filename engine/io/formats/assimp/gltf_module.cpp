#include "engine/io/formats/assimp/gltf_module.hpp"

#include <assimp/postprocess.h>
#include <assimp/scene.h>

#include <assimp/Importer.hpp>

namespace {

void add_part(const aiMesh& part, const Eigen::Affine3d& world_from_part, backsight::Mesh& mesh) {
  const auto first = static_cast<uint32_t>(mesh.vertices.size());
  for (const aiVector3D& vertex : std::span(part.mVertices, part.mNumVertices))
    mesh.vertices.emplace_back(world_from_part * Eigen::Vector3d(vertex.x, vertex.y, vertex.z));
  // A mirrored part has its faces the other way round.
  const unsigned second = world_from_part.linear().determinant() < 0 ? 2 : 1;
  for (const aiFace& face : std::span(part.mFaces, part.mNumFaces)) {
    if (face.mNumIndices == 3)
      mesh.triangles.push_back(
          {first + face.mIndices[0], first + face.mIndices[second], first + face.mIndices[3 - second]});
  }
}

}  // namespace

void backsight_read_gltf(const std::filesystem::path& file, const backsight::GltfScene& scene,
                         size_t most_parts, backsight::Mesh& mesh, std::string& fault) {
  Assimp::Importer importer;
  const aiScene* const imported = importer.ReadFile(file.string(), aiProcess_Triangulate);
  if (imported == nullptr || imported->mRootNode == nullptr) {
    fault = std::string("it cannot be read as glTF: ") + importer.GetErrorString();
    return;
  }
  // Assimp has the same tree of nodes, but their transforms only as floats.
  std::vector<std::tuple<const aiNode*, size_t, Eigen::Affine3d>> open = {
      {imported->mRootNode, scene.root, Eigen::Affine3d::Identity()}};
  while (!open.empty()) {
    const auto [node, index, world_from_parent] = open.back();
    open.pop_back();
    if (scene.nodes[index].children.size() != node->mNumChildren) {
      fault = "its nodes do not form a tree";
      return;
    }
    const Eigen::Affine3d world_from_node = world_from_parent * scene.nodes[index].parent_from_node;
    for (const unsigned part : std::span(node->mMeshes, node->mNumMeshes)) {
      add_part(*imported->mMeshes[part], world_from_node, mesh);
      if (std::max(mesh.vertices.size(), mesh.triangles.size()) <= most_parts) continue;
      fault = "the mesh has over " + std::to_string(most_parts) + " vertices or triangles";
      return;
    }
    for (size_t child = 0; child < node->mNumChildren; ++child)
      open.emplace_back(node->mChildren[child], scene.nodes[index].children[child], world_from_node);
  }
}
