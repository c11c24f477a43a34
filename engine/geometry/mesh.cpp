#include "engine/geometry/mesh.hpp"

#include "engine/core/random.hpp"

namespace backsight {

double Mesh::area_of(const Triangle& triangle) const {
  const Eigen::Vector3d& first = vertices[triangle[0]];
  return (vertices[triangle[1]] - first).cross(vertices[triangle[2]] - first).norm() / 2;
}

void Mesh::add_polygon(std::span<const uint32_t> corners) {
  // Bounds the time that a tangled polygon takes.
  constexpr size_t kMostTests = 20'000'000;
  const auto add = [&](const Triangle& triangle) {
    if (const double area = area_of(triangle); area > 0 && area < 1e30) triangles.push_back(triangle);
  };
  if (corners.size() == 3) add({corners[0], corners[1], corners[2]});
  if (corners.size() <= 3) return;
  Eigen::Vector3d normal = Eigen::Vector3d::Zero();
  for (size_t i = 2; i < corners.size(); ++i)
    normal +=
        (vertices[corners[i - 1]] - vertices[corners[0]]).cross(vertices[corners[i]] - vertices[corners[0]]);
  const auto turn = [&](uint32_t a, uint32_t b, uint32_t c) {
    return normal.dot((vertices[b] - vertices[a]).cross(vertices[c] - vertices[a]));
  };
  // Ear clipping: a convex corner whose triangle holds no other corner is cut off.
  std::vector<uint32_t> left(corners.begin(), corners.end());
  for (size_t at = 0, misses = 0, tests = 0; left.size() > 3 && misses < left.size() && tests < kMostTests;
       tests += left.size()) {
    at = (at + 1) % left.size();
    const Triangle ear = {left[(at + left.size() - 1) % left.size()], left[at], left[(at + 1) % left.size()]};
    const auto lies_in_ear = [&](uint32_t other) {
      return std::ranges::none_of(ear, [&](uint32_t own) { return vertices[own] == vertices[other]; }) &&
             turn(ear[0], ear[1], other) >= 0 && turn(ear[1], ear[2], other) >= 0 &&
             turn(ear[2], ear[0], other) >= 0;
    };
    ++misses;
    if (!(turn(ear[0], ear[1], ear[2]) > 0) || std::ranges::any_of(left, lies_in_ear)) continue;
    add(ear);
    left.erase(left.begin() + static_cast<std::ptrdiff_t>(at));
    misses = 0;
  }
  for (size_t i = 2; i < left.size(); ++i) add({left[0], left[i - 1], left[i]});
}

std::vector<Eigen::Vector3d> Mesh::sample(size_t count) const {
  // Steps by the plastic number cover a square more evenly than random draws.
  const Eigen::Array2d step(0.7548776662466927, 0.5698402909980532);
  double whole = 0;
  for (const Triangle& triangle : triangles) whole += area_of(triangle);
  std::vector<Eigen::Vector3d> places;
  places.reserve(count + 1);
  Random random(1);
  double due = 0;
  for (const Triangle& triangle : triangles) {
    due += area_of(triangle) / whole * static_cast<double>(count);
    Eigen::Array2d draw = Eigen::Array2d::Constant(random.uniform());
    while (static_cast<double>(places.size()) + 0.5 < due) {
      draw += step;
      draw -= draw.floor();
      const Eigen::Array2d shares = draw.sum() > 1 ? (1 - draw).eval() : draw;
      const Eigen::Vector3d& first = vertices[triangle[0]];
      places.emplace_back(first + shares.x() * (vertices[triangle[1]] - first) +
                          shares.y() * (vertices[triangle[2]] - first));
    }
  }
  return places;
}

Points corners_of_faces(const Scan& scan) {
  Points corners;
  corners.reserve(3 * scan.mesh->triangles.size());
  for (const Mesh::Triangle& triangle : scan.mesh->triangles) {
    for (const uint32_t vertex : triangle)
      corners.emplace_back(
          (scan.mesh->vertices[vertex].cwiseProduct(scan.scale) - scan.origin).cast<float>());
  }
  return corners;
}

}  // namespace backsight
