#include <algorithm>

#include "engine/precision/point_tree_kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/precision/point_tree_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace backsight::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// Gathers what lies within a bound, and sorts by counting: an insertion sort would stall on every point.
class NearestPoints {
 public:
  NearestPoints(const PointNodes& tree, const float* place, size_t count, float reach)
      : bound(reach * reach), tree_(tree), place_(place), wanted_(count) {}

  /// Points near each other mostly are so along the curve too, so its stretch about the first leaf gives a
  /// close bound.
  void offer(size_t first, size_t count) {
    if (seen_end_ == 0) {
      const size_t width = std::min(tree_.size, (2 * wanted_ + kWidest - 1) / kWidest * kWidest);
      const size_t middle = first + count / 2;
      seen_begin_ = std::min(middle - std::min(middle, width / 2), tree_.size - width);
      seen_end_ = seen_begin_ + width;
      take(seen_begin_, seen_end_);
      keep_nearest();
    }
    const size_t end = first + count;
    take(first, std::min(end, seen_begin_));
    take(std::max<size_t>(first, seen_end_), end);
    if (size_ > 2 * wanted_ + kWidest) keep_nearest();
  }

  size_t finish(uint32_t* found) {
    keep_nearest();
    std::copy_n(indices_.begin(), size_, found);
    return size_;
  }

  /// Squared.
  float bound;

 private:
  static constexpr size_t kWidest = 16;
  static constexpr size_t kRoom = 2 * kMostTreeNeighbours + kLeafPoints + 3 * kWidest;
  using Floats = hn::CappedTag<float, kWidest>;

  void take(size_t begin, size_t end) {
    const Floats d;
    const hn::RebindToUnsigned<Floats> numbers;
    for (size_t i = begin; i < end; i += hn::Lanes(d)) {
      auto squared = hn::Zero(d);
      for (size_t axis = 0; axis < 3; ++axis) {
        const auto offset = hn::Sub(hn::LoadU(d, tree_.coordinates[axis] + i), hn::Set(d, place_[axis]));
        squared = hn::MulAdd(offset, offset, squared);
      }
      const auto is_near = hn::And(hn::Lt(squared, hn::Set(d, bound)), hn::FirstN(d, end - i));
      const auto index = hn::Add(hn::Iota(numbers, 0), hn::Set(numbers, static_cast<uint32_t>(i)));
      hn::StoreU(hn::Compress(squared, is_near), d, &squares_[size_]);
      hn::StoreU(hn::Compress(index, hn::RebindMask(numbers, is_near)), numbers, &indices_[size_]);
      size_ += hn::CountTrue(d, is_near);
    }
  }

  void keep_nearest() {
    const Floats d;
    const hn::RebindToUnsigned<Floats> numbers;
    if (size_ == sorted_) return;
    std::array<uint32_t, kRoom> ranks;
    std::array<uint32_t, kRoom> indices;
    std::array<float, kRoom> squares;
    std::array<uint8_t, kRoom> ties{};
    hn::StoreU(hn::Zero(d), d, &squares_[size_]);
    for (size_t i = 0; i < size_; i += hn::Lanes(d)) {
      const auto own = hn::LoadU(d, &squares_[i]);
      auto nearer = hn::Zero(numbers);
      for (size_t other = 0; other < size_; ++other)
        nearer = hn::Sub(nearer,
                         hn::BitCast(numbers, hn::VecFromMask(d, hn::Lt(hn::Set(d, squares_[other]), own))));
      hn::StoreU(nearer, numbers, &ranks[i]);
      hn::StoreU(own, d, &squares[i]);
      hn::StoreU(hn::LoadU(numbers, &indices_[i]), numbers, &indices[i]);
    }
    for (size_t i = 0; i < size_; ++i) {
      const size_t rank = ranks[i] + ties[ranks[i]]++;
      squares_[rank] = squares[i];
      indices_[rank] = indices[i];
    }
    sorted_ = size_ = std::min(size_, wanted_);
    if (size_ == wanted_) bound = squares_[size_ - 1];
  }

  const PointNodes& tree_;
  const float* place_;
  size_t wanted_;
  size_t seen_begin_ = 0;
  size_t seen_end_ = 0;
  size_t size_ = 0;
  size_t sorted_ = 0;
  std::array<float, kRoom> squares_;
  std::array<uint32_t, kRoom> indices_;
};

size_t nearest_in_nodes(const PointNodes& tree, const float* place, size_t count, float reach,
                        uint32_t* found) {
  const hn::CappedTag<float, PointNode::kChildren> d;
  const hn::RebindToUnsigned<decltype(d)> numbers;
  NearestPoints nearest(tree, place, count, reach);
  // Each level takes at least one of a key's 64 bits apart.
  constexpr size_t kRoom = 65 * PointNode::kChildren;
  std::array<float, kRoom> gaps;
  std::array<uint32_t, kRoom> waiting;
  gaps[0] = 0;
  waiting[0] = 0;
  for (size_t depth = 1; depth > 0;) {
    if (!(gaps[--depth] < nearest.bound)) continue;
    const uint32_t link = waiting[depth] >> kCountBits;
    if (const uint32_t points = waiting[depth] % (1U << kCountBits); points > 0) {
      nearest.offer(link, points);
      continue;
    }
    const PointNode& node = tree.nodes[link];
    const size_t before = depth;
    for (size_t i = 0; i < PointNode::kChildren; i += hn::Lanes(d)) {
      auto squared = hn::Zero(d);
      for (size_t axis = 0; axis < 3; ++axis) {
        const auto here = hn::Set(d, place[axis]);
        const auto gap = hn::Sub(
            here, hn::Min(hn::Max(here, hn::Load(d, &node.low[axis][i])), hn::Load(d, &node.high[axis][i])));
        squared = hn::MulAdd(gap, gap, squared);
      }
      const auto is_near = hn::Lt(squared, hn::Set(d, nearest.bound));
      hn::StoreU(hn::Compress(squared, is_near), d, &gaps[depth]);
      hn::StoreU(hn::Compress(hn::Load(numbers, &node.children[i]), hn::RebindMask(numbers, is_near)),
                 numbers, &waiting[depth]);
      depth += hn::CountTrue(d, is_near);
    }
    if (depth < before + 2) continue;
    const auto closest =
        static_cast<size_t>(std::min_element(gaps.begin() + before, gaps.begin() + depth) - gaps.begin());
    std::swap(gaps[closest], gaps[depth - 1]);
    std::swap(waiting[closest], waiting[depth - 1]);
  }
  return nearest.finish(found);
}

}  // namespace backsight::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace backsight {

HWY_EXPORT(nearest_in_nodes);

size_t nearest_in_nodes(const PointNodes& tree, const float* place, size_t count, float reach,
                        uint32_t* found) {
  return HWY_DYNAMIC_DISPATCH(nearest_in_nodes)(tree, place, count, reach, found);
}

}  // namespace backsight
#endif
