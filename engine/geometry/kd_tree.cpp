#include "engine/geometry/kd_tree.hpp"

#include <nanoflann.hpp>

namespace backsight {
// Named, since `KdTree::Index` holds its types.
namespace kd {

struct TreePoints {
  PointSpan points;

  size_t kdtree_get_point_count() const { return points.size(); }
  float kdtree_get_pt(size_t index, size_t axis) const { return points[index].data()[axis]; }
  template <class Box>
  bool kdtree_get_bbox(Box& /*box*/) const {
    return false;
  }
};

/// Starting from the reach prunes most of the tree for points outside the overlap.
struct NearestWithinReach {
  using DistanceType = float;

  float squared_distance;
  uint32_t index = kNoPoint;

  // NOLINTBEGIN(readability-identifier-naming): named by nanoflann
  bool addPoint(float squared, uint32_t found) {
    if (squared < squared_distance) {
      squared_distance = squared;
      index = found;
    }
    return true;
  }
  float worstDist() const { return squared_distance; }
  // NOLINTEND(readability-identifier-naming)
  bool full() const { return index != kNoPoint; }
  void sort() {}
};

}  // namespace kd

struct KdTree::Index {
  explicit Index(PointSpan span) : points{span}, tree(3, points, {16}) {}

  kd::TreePoints points;
  nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<float, kd::TreePoints>, kd::TreePoints, 3,
                                      uint32_t>
      tree;
};

KdTree::KdTree(PointSpan points) : index_(std::make_unique<Index>(points)) {}
KdTree::KdTree(KdTree&&) noexcept = default;
KdTree& KdTree::operator=(KdTree&&) noexcept = default;
KdTree::~KdTree() = default;

uint32_t KdTree::nearest(const Point& place, float reach) const {
  kd::NearestWithinReach result{reach * reach};
  index_->tree.findNeighbors(result, place.data(), {});
  return result.index;
}

std::vector<uint32_t> KdTree::nearest_several(const Point& place, size_t count) const {
  std::vector<uint32_t> indices(count);
  std::vector<float> squared_distances(count);
  if (count > 0)
    indices.resize(index_->tree.knnSearch(place.data(), count, indices.data(), squared_distances.data()));
  return indices;
}

}  // namespace backsight
