#pragma once

#include <limits>
#include <memory>

#include "engine/geometry/cloud.hpp"

namespace backsight {

/// What a search for one point answers when there is none.
inline constexpr uint32_t kNoPoint = std::numeric_limits<uint32_t>::max();

/// Exact neighbours at any distance. The points must outlive the tree.
class KdTree {
 public:
  explicit KdTree(PointSpan points);
  KdTree(KdTree&& other) noexcept;
  KdTree& operator=(KdTree&& other) noexcept;
  ~KdTree();

  uint32_t nearest(const Point& place, float reach = std::numeric_limits<float>::infinity()) const;

  /// Up to `count` points, nearest first.
  std::vector<uint32_t> nearest_several(const Point& place, size_t count) const;

 private:
  struct Index;
  std::unique_ptr<Index> index_;
};

}  // namespace backsight
