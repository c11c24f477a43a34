#include "engine/precision/point_tree.hpp"

#include <bit>

#include "engine/core/parallel.hpp"
#include "engine/core/random.hpp"

namespace backsight {
namespace {

// A key is a place on the curve, above the index of its point.
constexpr unsigned kBitsPerAxis = 13;
constexpr unsigned kIndexBits = 64 - 3 * kBitsPerAxis;
constexpr uint32_t kLeafPoints = 24;

/// Two zeros between any two bits.
uint64_t spaced(uint64_t bits) {
  bits = (bits | bits << 16U) & 0x0000FF0000FFULL;
  bits = (bits | bits << 8U) & 0x00F00F00F00FULL;
  bits = (bits | bits << 4U) & 0x0C30C30C30C3ULL;
  return (bits | bits << 2U) & 0x249249249249ULL;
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
  points_.resize(keys.size());
  for_each_index(keys.size(), 50'000, [&](size_t i) { points_[i] = points[keys[i] & (kMostPoints - 1)]; });
  nodes_.reserve(keys.size() / 6);
  build(keys, 0, static_cast<uint32_t>(keys.size()));
}

void PointTree::build(std::span<const uint64_t> keys, uint32_t begin, uint32_t end) {
  const size_t node = nodes_.size();
  nodes_.push_back({points_[begin], begin, points_[begin], end - begin});
  if (end - begin <= kLeafPoints) {
    Eigen::AlignedBox3f box;
    for (uint32_t i = begin; i < end; ++i) box.extend(points_[i]);
    nodes_[node] = {box.min(), begin, box.max(), end - begin};
    return;
  }
  const uint64_t bit = std::bit_floor((keys[begin] ^ keys[end - 1]) >> kIndexBits) << kIndexBits;
  const auto middle =
      bit == 0
          ? (begin + end) / 2
          : static_cast<uint32_t>(std::partition_point(keys.begin() + begin, keys.begin() + end,
                                                       [bit](uint64_t key) { return (key & bit) == 0; }) -
                                  keys.begin());
  build(keys, begin, middle);
  const auto second = static_cast<uint32_t>(nodes_.size());
  build(keys, middle, end);
  nodes_[node] = {nodes_[node + 1].low.cwiseMin(nodes_[second].low), second,
                  nodes_[node + 1].high.cwiseMax(nodes_[second].high), 0};
}

Points PointTree::sample(size_t count) const {
  if (points_.size() <= count) return points_;
  const float half = static_cast<float>(count) / 2;
  const float least_chance = half / static_cast<float>(points_.size());
  // Each leaf's area, and its points.
  std::vector<Eigen::Array2f> leaves;
  for (const Node& node : nodes_) {
    if (node.count > 0) leaves.emplace_back((node.high - node.low).squaredNorm(), node.count);
  }
  // Sparse leaves give all that they have, and the rest is shared out again.
  float per_area = 0;
  for (int round = 0; round < 4; ++round) {
    double spent = 0;
    double open_area = 0;
    for (const Eigen::Array2f& leaf : leaves) {
      const bool is_spent = per_area * leaf[0] >= leaf[1];
      spent += is_spent ? leaf[1] : 0;
      open_area += is_spent ? 0 : leaf[0];
    }
    per_area = static_cast<float>(std::max(0.0, half - spent) / std::max(open_area, 1e-30));
  }
  Points sample;
  Random random(1);
  float owed = 0;
  for (const Node& node : nodes_) {
    const auto size = static_cast<float>(node.count);
    owed += std::min(size, least_chance * size + per_area * (node.high - node.low).squaredNorm());
    if (owed < 1 || node.count == 0) continue;
    const uint32_t taken = std::min(node.count, static_cast<uint32_t>(owed));
    const size_t first = random.below(node.count);
    for (uint32_t i = 0; i < taken; ++i)
      sample.push_back(points_[node.link + (first + i * node.count / taken) % node.count]);
    owed -= static_cast<float>(taken);
  }
  return sample;
}

PointSpan PointTree::nearest(const Point& place, size_t count, float reach, Neighbours& buffer) const {
  const auto squared_gap = [&](uint32_t node) {
    return (nodes_[node].low - place).cwiseMax(place - nodes_[node].high).cwiseMax(0).squaredNorm();
  };
  // Squared distances above indices, ascending. Floats that are not negative sort as their bits do.
  std::array<uint64_t, kMostNeighbours + 1> best;
  size_t found = 0;
  float bound = reach * reach;
  std::array<std::pair<uint32_t, float>, 80> waiting;
  size_t depth = 0;
  if (!nodes_.empty()) waiting[depth++] = {0, squared_gap(0)};
  while (depth > 0) {
    auto [at, gap] = waiting[--depth];
    while (gap < bound && nodes_[at].count == 0) {
      const std::array<std::pair<uint32_t, float>, 2> children = {
          {{at + 1, squared_gap(at + 1)}, {nodes_[at].link, squared_gap(nodes_[at].link)}}};
      const size_t nearer = children[1].second < children[0].second ? 1 : 0;
      waiting[depth++] = children[1 - nearer];
      std::tie(at, gap) = children[nearer];
    }
    if (!(gap < bound)) continue;
    for (uint32_t i = nodes_[at].link; i < nodes_[at].link + nodes_[at].count; ++i) {
      const float squared = (points_[i] - place).squaredNorm();
      if (!(squared < bound)) continue;
      const uint64_t entry = uint64_t{std::bit_cast<uint32_t>(squared)} << 32U | i;
      size_t slot = found;
      for (; slot > 0 && best[slot - 1] > entry; --slot) best[slot] = best[slot - 1];
      best[slot] = entry;
      found = std::min(count, found + 1);
      if (found == count) bound = std::bit_cast<float>(static_cast<uint32_t>(best[count - 1] >> 32U));
    }
  }
  for (size_t i = 0; i < found; ++i) buffer[i] = points_[static_cast<uint32_t>(best[i])] - place;
  return std::span(buffer).first(found);
}

}  // namespace backsight
