#include "engine/core/installation.hpp"
#include "engine/core/text.hpp"
#include "engine/io/formats/assimp/gltf_module.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/limits.hpp"

namespace backsight {
namespace {

class GltfReader : public ScanReader {
 public:
  explicit GltfReader(const std::filesystem::path& path) : headers_(1) {
    const GltfScene scene = read_gltf_scene(path);
    std::string fault;
    reinterpret_cast<decltype(&backsight_read_gltf)>(helper_function("gltf", "backsight_read_gltf"))(
        path, scene, kMostMeshParts, mesh_, fault);
    if (!fault.empty()) throw InputError(path, valid_utf8(fault));
    ScanHeader& header = headers_.front();
    header.name = path.stem().string();
    header.metres_per_unit = 1;
    header.remarks = scene.remarks;
    header.has_faces = !mesh_.triangles.empty();
    header.passed_over = {"all of a glTF scene but the places of its vertices"};
  }

  const std::vector<ScanHeader>& scans() const override { return headers_; }

  void read(size_t /*scan*/, Attributes /*attributes*/, const BlockSink& sink,
            const Progress& progress) override {
    for (size_t first = 0; first < mesh_.vertices.size(); first += PointBlock::kCapacity) {
      progress.throw_if_cancelled();
      PointBlock block;
      // glTF has y upwards.
      for (size_t i = first; i < std::min(mesh_.vertices.size(), first + PointBlock::kCapacity); ++i)
        block.positions.emplace_back(mesh_.vertices[i].x(), 0 - mesh_.vertices[i].z(), mesh_.vertices[i].y());
      sink(block);
    }
  }

  void read_faces(const FaceSink& sink, const Progress& /*progress*/) override {
    for (const Mesh::Triangle& triangle : mesh_.triangles) sink(triangle);
  }

 private:
  std::vector<ScanHeader> headers_;
  Mesh mesh_;
};

}  // namespace

std::unique_ptr<ScanReader> open_gltf(const Opening& opening) {
  return std::make_unique<GltfReader>(opening.path);
}

}  // namespace backsight
