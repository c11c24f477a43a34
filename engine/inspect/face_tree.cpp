#include "engine/inspect/face_tree.hpp"

namespace backsight {
namespace {

float distance_to_face(const std::array<Point, 3>& face, const Point& place) {
  const Point normal = (face[1] - face[0]).cross(face[2] - face[0]).normalized();
  const float height = normal.dot(place - face[0]);
  float to_edges = std::numeric_limits<float>::infinity();
  bool is_over_face = !normal.isZero();
  for (size_t i = 0; i < 3; ++i) {
    const Point edge = face[(i + 1) % 3] - face[i];
    const Point way = place - face[i];
    const float along = std::clamp(way.dot(edge) / std::max(edge.squaredNorm(), 1e-30F), 0.0F, 1.0F);
    to_edges = std::min(to_edges, (way - along * edge).norm());
    is_over_face &= edge.cross(way).dot(normal) >= 0;
  }
  return is_over_face ? height : std::copysign(to_edges, height);
}

}  // namespace

FaceTree::FaceTree(PointSpan corners) {
  for (size_t i = 0; i + 2 < corners.size(); i += 3)
    faces_.push_back({corners[i], corners[i + 1], corners[i + 2]});
  grow(0, static_cast<uint32_t>(faces_.size()));
}

void FaceTree::grow(uint32_t begin, uint32_t end) {
  constexpr uint32_t kLeafSize = 4;
  const size_t own = nodes_.size();
  Node& node = nodes_.emplace_back(Node{{}, begin, end});
  const auto thrice_middle = [](const Face& face) -> Point { return face[0] + face[1] + face[2]; };
  Eigen::AlignedBox3f middles;
  for (uint32_t i = begin; i < end; ++i) {
    for (const Point& corner : faces_[i]) node.box.extend(corner);
    middles.extend(thrice_middle(faces_[i]));
  }
  if (end - begin <= kLeafSize) return;
  Eigen::Index axis = 0;
  middles.sizes().maxCoeff(&axis);
  const uint32_t half = begin + (end - begin) / 2;
  std::nth_element(
      faces_.begin() + begin, faces_.begin() + half, faces_.begin() + end,
      [&](const Face& a, const Face& b) { return thrice_middle(a)[axis] < thrice_middle(b)[axis]; });
  grow(begin, half);
  nodes_[own].second_child = static_cast<uint32_t>(nodes_.size());
  grow(half, end);
}

void FaceTree::search(uint32_t node, const Point& place, float& reach, float& found) const {
  const Node& here = nodes_[node];
  if (here.box.squaredExteriorDistance(place) > reach * reach) return;
  if (here.second_child != 0) {
    std::array children = {node + 1, here.second_child};
    if (nodes_[children[1]].box.squaredExteriorDistance(place) <
        nodes_[children[0]].box.squaredExteriorDistance(place))
      std::swap(children[0], children[1]);
    for (const uint32_t child : children) search(child, place, reach, found);
    return;
  }
  for (uint32_t i = here.begin; i < here.end; ++i) {
    if (const float distance = distance_to_face(faces_[i], place); std::abs(distance) <= reach) {
      found = distance;
      reach = std::abs(distance);
    }
  }
}

float FaceTree::signed_distance(const Point& place, float reach) const {
  float found = std::nanf("");
  search(0, place, reach, found);
  return found;
}

}  // namespace backsight
