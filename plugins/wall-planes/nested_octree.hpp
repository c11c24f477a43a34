#pragma once

#include <algorithm>
#include <array>
#include <utility>

#include "engine/geometry/kd_tree.hpp"

namespace backsight::wall_planes {

/// Each node keeps one point for every cell of a coarse grid and hands the rest to its children, so a search
/// for any neighbour mostly ends near the root. Searches are exact: they cross the faces of nodes.
class NestedOctree {
 public:
  NestedOctree() = default;

  explicit NestedOctree(PointSpan points) {
    Eigen::AlignedBox3f bounds;
    entries_.reserve(points.size());
    for (uint32_t i = 0; i < points.size(); ++i) {
      entries_.push_back({points[i], i});
      bounds.extend(points[i]);
    }
    if (points.empty()) return;
    std::vector<Entry> scratch(points.size());
    build(0, static_cast<uint32_t>(points.size()), bounds.min(), bounds.sizes().maxCoeff(), 0, scratch);
  }

  bool any_within(const Point& place, float reach) const { return find<true>(place, reach) != kNoPoint; }

  /// An index into the points given, or `kNoPoint`.
  uint32_t nearest(const Point& place, float reach) const { return find<false>(place, reach); }

 private:
  struct Entry {
    Point point;
    uint32_t index;
  };

  struct Node {
    /// Of its own points and all below.
    Eigen::AlignedBox3f bounds;
    Point middle;
    uint32_t begin = 0;
    uint32_t end = 0;
    /// Zero for none.
    std::array<uint32_t, 8> children{};
  };

  struct Found {
    float squared_distance;
    uint32_t index = kNoPoint;
  };

  static constexpr uint32_t kLeafPoints = 32;
  /// Ends the splitting of coincident points.
  static constexpr int kDeepest = 20;

  static uint32_t octant_of(const Point& point, const Point& middle) {
    return (point.x() >= middle.x() ? 1U : 0U) | (point.y() >= middle.y() ? 2U : 0U) |
           (point.z() >= middle.z() ? 4U : 0U);
  }

  /// Reorders a stretch into the node's own points and then those of each octant. Returns where each ends.
  std::array<uint32_t, 9> distribute(uint32_t begin, uint32_t end, const Point& corner, float side,
                                     std::vector<Entry>& scratch) {
    const Point middle = corner + Point::Constant(side / 2);
    std::vector<uint8_t> groups(end - begin);
    std::array<uint32_t, 9> places{};
    uint64_t taken = 0;
    for (uint32_t i = begin; i < end; ++i) {
      const Point& point = entries_[i].point;
      const Eigen::Vector3i cell = ((point - corner) * (4 / side)).cwiseMax(0).cwiseMin(3).cast<int>();
      const uint64_t bit = uint64_t{1} << (cell.x() + 4 * cell.y() + 16 * cell.z());
      groups[i - begin] = static_cast<uint8_t>((taken & bit) == 0 ? 0 : 1 + octant_of(point, middle));
      taken |= bit;
      ++places[groups[i - begin]];
      scratch[i] = entries_[i];
    }
    uint32_t next = begin;
    for (uint32_t& place : places) next += std::exchange(place, next);
    for (uint32_t i = begin; i < end; ++i) entries_[places[groups[i - begin]]++] = scratch[i];
    return places;
  }

  uint32_t build(uint32_t begin, uint32_t end, const Point& corner, float side, int depth,
                 std::vector<Entry>& scratch) {
    const auto number = static_cast<uint32_t>(nodes_.size());
    Node node{{}, corner + Point::Constant(side / 2), begin, end, {}};
    nodes_.push_back(node);
    if (end - begin > kLeafPoints && depth < kDeepest && side > 1e-30F) {
      const std::array<uint32_t, 9> ends = distribute(begin, end, corner, side, scratch);
      node.end = ends[0];
      for (uint32_t octant = 0; octant < 8; ++octant) {
        if (ends[octant] == ends[octant + 1]) continue;
        const Point step =
            Eigen::Vector3<uint32_t>(octant & 1U, (octant >> 1U) & 1U, octant >> 2U).cast<float>();
        node.children[octant] =
            build(ends[octant], ends[octant + 1], corner + side / 2 * step, side / 2, depth + 1, scratch);
        node.bounds.extend(nodes_[node.children[octant]].bounds);
      }
    }
    for (uint32_t i = node.begin; i < node.end; ++i) node.bounds.extend(entries_[i].point);
    nodes_[number] = node;
    return number;
  }

  template <bool kAnyWillDo>
  uint32_t find(const Point& place, float reach) const {
    Found found{reach * reach};
    if (!nodes_.empty()) descend<kAnyWillDo>(nodes_[0], place, found);
    return found.index;
  }

  template <bool kAnyWillDo>
  void descend(const Node& node, const Point& place, Found& found) const {
    const Point outside = (node.bounds.min() - place).cwiseMax(place - node.bounds.max()).cwiseMax(0);
    if (outside.squaredNorm() > found.squared_distance) return;
    for (uint32_t i = node.begin; i < node.end; ++i) {
      const float squared_distance = (entries_[i].point - place).squaredNorm();
      if (squared_distance > found.squared_distance) continue;
      found = {squared_distance, entries_[i].index};
      if (kAnyWillDo) return;
    }
    const uint32_t home = octant_of(place, node.middle);
    for (uint32_t away = 0; away < 8; ++away) {
      if (const uint32_t child = node.children[home ^ away]; child != 0)
        descend<kAnyWillDo>(nodes_[child], place, found);
      if (kAnyWillDo && found.index != kNoPoint) return;
    }
  }

  std::vector<Entry> entries_;
  std::vector<Node> nodes_;
};

/// Points, their normals and an octree over them.
struct IndexedSurface : Surface {
  IndexedSurface() = default;
  explicit IndexedSurface(Surface surface) : Surface(std::move(surface)), octree(points) {}

  NestedOctree octree;
};

}  // namespace backsight::wall_planes
