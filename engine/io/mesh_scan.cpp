#include "engine/io/mesh_scan.hpp"

#include <fmt/format.h>

#include "engine/geometry/mesh.hpp"
#include "engine/io/limits.hpp"
#include "engine/io/scan_builder.hpp"

namespace backsight {
namespace {

Mesh read_whole_mesh(ScanReader& reader, const std::filesystem::path& file, const Progress& progress) {
  Mesh mesh;
  const auto check_size = [&] {
    if (std::max(mesh.vertices.size(), mesh.triangles.size()) > kMostMeshParts)
      throw InputError(file, fmt::format("the mesh has over {} vertices or triangles", kMostMeshParts));
  };
  const auto take_vertices = [&](const PointBlock& block) {
    for (const Eigen::Vector3d& position : block.positions)
      mesh.vertices.push_back(position.norm() < 1e14 ? position : Eigen::Vector3d::Constant(std::nan("")));
    check_size();
  };
  reader.read(0, Attributes::kSkip, take_vertices, progress.part(0, 0.5));
  size_t number = 0;
  const auto take_face = [&](std::span<const uint32_t> corners) {
    ++number;
    if (std::ranges::any_of(corners, [&](uint32_t corner) { return corner >= mesh.vertices.size(); }))
      throw InputError(file, fmt::format("face {} names a vertex that is not among the {} of the mesh",
                                         number, mesh.vertices.size()));
    mesh.add_polygon(corners);
    check_size();
  };
  reader.read_faces(take_face, progress.part(0.5, 1));
  return mesh;
}

/// How many equal triangles would be as fine as the mesh is over most of its area.
double fineness_of(const Mesh& mesh) {
  double sum = 0;
  double squares = 0;
  for (const Mesh::Triangle& triangle : mesh.triangles) {
    const double area = mesh.area_of(triangle);
    sum += area;
    squares += area * area;
  }
  return sum * sum / squares;
}

}  // namespace

Scan read_mesh_scan(ScanReader& reader, const std::filesystem::path& file, size_t most_points,
                    const Progress& progress) {
  constexpr double kFineAsAScan = 20'000;
  constexpr size_t kModelPoints = 1'000'000;
  const auto mesh = std::make_shared<const Mesh>(read_whole_mesh(reader, file, progress));
  // A few faces in a large cloud, such as a camera's frustum, do not make it a mesh.
  const bool is_mesh = 30 * mesh->triangles.size() >= mesh->vertices.size() && !mesh->triangles.empty();
  const bool is_model = is_mesh && fineness_of(*mesh) < kFineAsAScan;
  const std::vector<Eigen::Vector3d> drawn = mesh->sample(is_model ? std::min(most_points, kModelPoints) : 0);
  ScanBuilder builder(most_points);
  for (std::span rest = is_model ? drawn : mesh->vertices; !rest.empty();) {
    progress.throw_if_cancelled();
    const size_t count = std::min(rest.size(), PointBlock::kCapacity);
    builder.add(rest.first(count));
    rest = rest.subspan(count);
  }
  Scan scan = std::move(builder).finish();
  scan.is_model = is_model;
  if (is_mesh) scan.mesh = mesh;
  if (!is_mesh) scan.remarks.emplace_back("Its faces cover few of its points, and are passed over.");
  return scan;
}

}  // namespace backsight
