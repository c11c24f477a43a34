#include <cstring>

#include "engine/core/parallel.hpp"
#include "engine/solvers/compatibility_graph.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/solvers/compatibility_graph_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace backsight::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

template <class Tag>
HWY_INLINE hn::Vec<Tag> squared_distances(Tag d, const PointBatch& points, size_t from, size_t first) {
  const auto x = hn::Sub(hn::LoadU(d, &points.x[first]), hn::Set(d, points.x[from]));
  const auto y = hn::Sub(hn::LoadU(d, &points.y[first]), hn::Set(d, points.y[from]));
  const auto z = hn::Sub(hn::LoadU(d, &points.z[first]), hn::Set(d, points.z[from]));
  return hn::MulAdd(x, x, hn::MulAdd(y, y, hn::Mul(z, z)));
}

void compatible_row(const PointBatch& source, const PointBatch& target, size_t vertex, float tolerance,
                    float shortest, uint64_t* row) {
  const hn::CappedTag<float, kVectorPadding> d;
  const auto squared_tolerance = hn::Set(d, tolerance * tolerance);
  for (size_t first = 0; first < source.size; first += hn::Lanes(d)) {
    const auto a = squared_distances(d, source, vertex, first);
    const auto b = squared_distances(d, target, vertex, first);
    // |sqrt a - sqrt b| < t without roots: a + b <= t^2, or (a - b)^2 < t^2 (2 (a + b) - t^2).
    const auto sum = hn::Add(a, b);
    const auto difference = hn::Sub(a, b);
    const auto limit = hn::Mul(squared_tolerance, hn::Sub(hn::Add(sum, sum), squared_tolerance));
    const auto alike = hn::Or(hn::Le(sum, squared_tolerance), hn::Lt(hn::Mul(difference, difference), limit));
    const auto apart = hn::Gt(hn::Min(a, b), hn::Set(d, shortest * shortest));
    std::array<uint8_t, 8> bytes{};
    hn::StoreMaskBits(d, hn::And(hn::And(alike, apart), hn::FirstN(d, source.size - first)), bytes.data());
    row[first / 64] |= (uint64_t{bytes[0]} | uint64_t{bytes[1]} << 8U) << (first % 64);
  }
}

/// Here so that it compiles to the processor's population count.
uint32_t common_bits(const uint64_t* first, const uint64_t* second, size_t words) {
  uint32_t count = 0;
  for (size_t word = 0; word < words; ++word) count += __builtin_popcountll(first[word] & second[word]);
  return count;
}

}  // namespace backsight::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace backsight {

HWY_EXPORT(compatible_row);
HWY_EXPORT(common_bits);

CompatibilityGraph::CompatibilityGraph(const PointBatch& source, const PointBatch& target, float tolerance,
                                       float shortest)
    : size_(source.size), words_((size_ + 63) / 64), bits_(size_ * words_) {
  for_each_index(size_, 64, [&](size_t vertex) {
    HWY_DYNAMIC_DISPATCH(compatible_row)(source, target, vertex, tolerance, shortest,
                                         &bits_[vertex * words_]);
  });
}

uint32_t common_bits(std::span<const uint64_t> first, std::span<const uint64_t> second) {
  return HWY_DYNAMIC_DISPATCH(common_bits)(first.data(), second.data(), first.size());
}

}  // namespace backsight
#endif
