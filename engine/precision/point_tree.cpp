#include "engine/precision/point_tree.hpp"

#include <bit>

#include "engine/core/parallel.hpp"
#include "engine/core/random.hpp"
#include "engine/geometry/point_batch.hpp"

namespace backsight {
namespace {

// A key is a place on the curve, above the index of its point.
constexpr unsigned kBitsPerAxis = 13;
constexpr unsigned kIndexBits = 64 - 3 * kBitsPerAxis;

/// Two zeros between any two bits.
uint64_t spaced(uint64_t bits) {
  bits = (bits | bits << 16U) & 0x0000FF0000FFULL;
  bits = (bits | bits << 8U) & 0x00F00F00F00FULL;
  bits = (bits | bits << 4U) & 0x0C30C30C30C3ULL;
  return (bits | bits << 2U) & 0x249249249249ULL;
}

/// Where the highest bit changes in which the keys differ.
uint32_t split_of(std::span<const uint64_t> keys, uint32_t begin, uint32_t end) {
  const uint64_t bit = std::bit_floor((keys[begin] ^ keys[end - 1]) >> kIndexBits) << kIndexBits;
  if (bit == 0) return (begin + end) / 2;
  return static_cast<uint32_t>(std::partition_point(keys.begin() + begin, keys.begin() + end,
                                                    [bit](uint64_t key) { return (key & bit) == 0; }) -
                               keys.begin());
}

std::vector<uint64_t> sorted_keys(PointSpan points) {
  constexpr float kCells = (1U << kBitsPerAxis) - 1;
  constexpr unsigned kPasses = 3;
  // Strays beyond the box share the cells of its faces, which costs time and changes no answer.
  const Eigen::AlignedBox3f box = trimmed_bounds(points, 0.001);
  const float scale = kCells / std::max(box.sizes().maxCoeff(), 1e-20F);
  std::vector<uint64_t> keys(points.size());
  for_each_index(keys.size(), 50'000, [&](size_t i) {
    const Eigen::Vector3i cell = ((points[i] - box.min()) * scale).cwiseMax(0).cwiseMin(kCells).cast<int>();
    keys[i] = (spaced(cell.x()) | spaced(cell.y()) << 1U | spaced(cell.z()) << 2U) << kIndexBits | i;
  });
  const auto digit = [](uint64_t key, unsigned pass) {
    return key >> (kIndexBits + pass * kBitsPerAxis) & ((1U << kBitsPerAxis) - 1);
  };
  std::vector<std::array<uint32_t, 1U << kBitsPerAxis>> starts(kPasses);
  for (const uint64_t key : keys) {
    for (unsigned pass = 0; pass < kPasses; ++pass) ++starts[pass][digit(key, pass)];
  }
  std::vector<uint64_t> other(keys.size());
  for (unsigned pass = 0; pass < kPasses; ++pass) {
    std::exclusive_scan(starts[pass].begin(), starts[pass].end(), starts[pass].begin(), 0U);
    for (const uint64_t key : keys) other[starts[pass][digit(key, pass)]++] = key;
    keys.swap(other);
  }
  return keys;
}

}  // namespace

PointTree::PointTree(PointSpan points) {
  constexpr size_t kMostPoints = size_t{1} << kIndexBits;
  if (points.empty()) return;
  const Points fewer = points.size() > kMostPoints ? spread_sample(points, kMostPoints) : Points();
  if (!fewer.empty()) points = fewer;
  const std::vector<uint64_t> keys = sorted_keys(points);
  size_ = keys.size();
  for (std::vector<float>& axis : coordinates_) axis.resize(size_ + kVectorPadding);
  for_each_index(size_, 50'000, [&](size_t i) {
    for (int axis = 0; axis < 3; ++axis) coordinates_[axis][i] = points[keys[i] & (kMostPoints - 1)][axis];
  });
  nodes_.reserve(size_ / 64);
  leaves_.reserve(size_ / 12);
  add_node(keys, 0, static_cast<uint32_t>(size_));
}

Eigen::AlignedBox3f PointTree::add_node(std::span<const uint64_t> keys, uint32_t begin, uint32_t end) {
  // The longest stretch is split until there are enough.
  std::array<uint32_t, PointNode::kChildren + 1> cuts = {begin, end};
  size_t count = 1;
  for (; count < PointNode::kChildren; ++count) {
    size_t longest = 0;
    for (size_t i = 1; i < count; ++i)
      longest = cuts[i + 1] - cuts[i] > cuts[longest + 1] - cuts[longest] ? i : longest;
    if (cuts[longest + 1] - cuts[longest] <= kLeafPoints) break;
    std::copy_backward(cuts.begin() + longest + 1, cuts.begin() + count + 1, cuts.begin() + count + 2);
    cuts[longest + 1] = split_of(keys, cuts[longest], cuts[longest + 2]);
  }
  const size_t node = nodes_.size();
  nodes_.emplace_back();
  Eigen::AlignedBox3f whole;
  for (size_t i = 0; i < PointNode::kChildren; ++i) {
    // An empty box lies out of any reach.
    Eigen::AlignedBox3f box;
    if (i < count && cuts[i + 1] - cuts[i] > kLeafPoints) {
      nodes_[node].children[i] = static_cast<uint32_t>(nodes_.size() << kCountBits);
      box = add_node(keys, cuts[i], cuts[i + 1]);
    } else if (i < count) {
      nodes_[node].children[i] = cuts[i] << kCountBits | (cuts[i + 1] - cuts[i]);
      for (uint32_t each = cuts[i]; each < cuts[i + 1]; ++each) box.extend(point(each));
      leaves_.push_back({cuts[i], cuts[i + 1] - cuts[i], box.sizes().squaredNorm()});
    }
    for (int axis = 0; axis < 3; ++axis) {
      nodes_[node].low[axis][i] = box.min()[axis];
      nodes_[node].high[axis][i] = box.max()[axis];
    }
    whole.extend(box);
  }
  return whole;
}

Points PointTree::sample(size_t count) const {
  Points sample;
  if (size_ <= count) {
    for (size_t i = 0; i < size_; ++i) sample.push_back(point(i));
    return sample;
  }
  const float half = static_cast<float>(count) / 2;
  const float least_chance = half / static_cast<float>(size_);
  // Sparse leaves give all that they have, and the rest is shared out again.
  float per_area = 0;
  for (int round = 0; round < 4; ++round) {
    double spent = 0;
    double open_area = 0;
    for (const Leaf& leaf : leaves_) {
      const bool is_spent = per_area * leaf.squared_diagonal >= static_cast<float>(leaf.count);
      spent += is_spent ? leaf.count : 0;
      open_area += is_spent ? 0 : leaf.squared_diagonal;
    }
    per_area = static_cast<float>(std::max(0.0, half - spent) / std::max(open_area, 1e-30));
  }
  Random random(1);
  float owed = 0;
  for (const Leaf& leaf : leaves_) {
    const auto size = static_cast<float>(leaf.count);
    owed += std::min(size, least_chance * size + per_area * leaf.squared_diagonal);
    if (owed < 1) continue;
    const uint32_t taken = std::min(leaf.count, static_cast<uint32_t>(owed));
    const size_t first = random.below(leaf.count);
    for (uint32_t i = 0; i < taken; ++i)
      sample.push_back(point(leaf.first + (first + i * leaf.count / taken) % leaf.count));
    owed -= static_cast<float>(taken);
  }
  return sample;
}

PointSpan PointTree::nearest(const Point& place, size_t count, float reach, Neighbours& buffer) const {
  if (nodes_.empty()) return {};
  std::array<uint32_t, kMostNeighbours> indices;
  const PointNodes tree{
      nodes_.data(), {coordinates_[0].data(), coordinates_[1].data(), coordinates_[2].data()}, size_};
  const size_t found = nearest_in_nodes(tree, place.data(), count, reach, indices.data());
  for (size_t i = 0; i < found; ++i) buffer[i] = point(indices[i]) - place;
  return std::span(buffer).first(found);
}

}  // namespace backsight
