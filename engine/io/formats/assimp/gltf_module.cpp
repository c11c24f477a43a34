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

void backsight_read_gltf(const std::filesystem::path& file, size_t most_parts, backsight::Mesh& mesh,
                         std::string& fault) {
  Assimp::Importer importer;
  const aiScene* const scene = importer.ReadFile(file.string(), aiProcess_Triangulate);
  if (scene == nullptr || scene->mRootNode == nullptr) {
    fault = std::string("it cannot be read as glTF: ") + importer.GetErrorString();
    return;
  }
  // The nodes' matrices are joined in double precision, which assimp's own step would not do.
  std::vector<std::pair<const aiNode*, Eigen::Affine3d>> open = {
      {scene->mRootNode, Eigen::Affine3d::Identity()}};
  while (!open.empty()) {
    auto [node, world_from_node] = open.back();
    open.pop_back();
    world_from_node.matrix() *= Eigen::Matrix4f(&node->mTransformation.a1).transpose().cast<double>();
    for (const unsigned part : std::span(node->mMeshes, node->mNumMeshes)) {
      add_part(*scene->mMeshes[part], world_from_node, mesh);
      if (std::max(mesh.vertices.size(), mesh.triangles.size()) <= most_parts) continue;
      fault = "the mesh has over " + std::to_string(most_parts) + " vertices or triangles";
      return;
    }
    for (const aiNode* child : std::span(node->mChildren, node->mNumChildren))
      open.emplace_back(child, world_from_node);
  }
}
