#include <array>
#include <limits>

#include "engine/core/parallel.hpp"
#include "engine/features/matching.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/features/matching_simd.cpp"
#include <hwy/aligned_allocator.h>
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace backsight::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// The nearest reference r to a query q has the greatest q.r - |r|^2 / 2, so matching is a matrix product.
/// A vector holds one number of several queries; two such vectors meet four references at a time, which
/// keeps eight sums in registers and the queries in the first-level cache.
void match_range(const Descriptors& queries, size_t begin, size_t end, const Descriptors& references,
                 const float* biases, uint32_t* nearest) {
  const hn::CappedTag<float, 16> d;
  const hn::RebindToUnsigned<decltype(d)> indices;
  constexpr size_t kLanes = hn::MaxLanes(d);
  constexpr size_t kTogether = 4;
  const size_t length = queries.length();
  const auto tile = hwy::AllocateAligned<float>(2 * kLanes * length);
  for (size_t first = begin; first < end; first += 2 * kLanes) {
    for (size_t lane = 0; lane < 2 * kLanes; ++lane) {
      const auto row = queries.row(HWY_MIN(first + lane, end - 1));
      for (size_t k = 0; k < length; ++k) tile[2 * kLanes * k + lane] = row[k];
    }
    // NOLINTBEGIN(modernize-avoid-c-arrays): they keep the vector attributes
    hn::Vec<decltype(d)> best[2] = {hn::Set(d, std::numeric_limits<float>::lowest()),
                                    hn::Set(d, std::numeric_limits<float>::lowest())};
    hn::Vec<decltype(indices)> best_index[2] = {hn::Zero(indices), hn::Zero(indices)};
    for (size_t reference = 0; reference < references.size(); reference += kTogether) {
      std::array<size_t, kTogether> which{};
      std::array<const float*, kTogether> rows{};
      hn::Vec<decltype(d)> sums[kTogether][2];
      // NOLINTEND(modernize-avoid-c-arrays)
      for (size_t r = 0; r < kTogether; ++r) {
        which[r] = HWY_MIN(reference + r, references.size() - 1);
        rows[r] = references.row(which[r]).data();
        sums[r][0] = sums[r][1] = hn::Set(d, biases[which[r]]);
      }
      for (size_t k = 0; k < length; ++k) {
        const auto low = hn::Load(d, &tile[2 * kLanes * k]);
        const auto high = hn::Load(d, &tile[2 * kLanes * k + kLanes]);
        for (size_t r = 0; r < kTogether; ++r) {
          const auto value = hn::Set(d, rows[r][k]);
          sums[r][0] = hn::MulAdd(low, value, sums[r][0]);
          sums[r][1] = hn::MulAdd(high, value, sums[r][1]);
        }
      }
      for (size_t r = 0; r < kTogether; ++r) {
        for (size_t half = 0; half < 2; ++half) {
          const auto better = hn::RebindMask(indices, hn::Gt(sums[r][half], best[half]));
          best_index[half] =
              hn::IfThenElse(better, hn::Set(indices, static_cast<uint32_t>(which[r])), best_index[half]);
          best[half] = hn::Max(best[half], sums[r][half]);
        }
      }
    }
    std::array<uint32_t, 2 * kLanes> found{};
    hn::StoreU(best_index[0], indices, found.data());
    hn::StoreU(best_index[1], indices, found.data() + kLanes);
    for (size_t lane = 0; lane < HWY_MIN(2 * kLanes, end - first); ++lane)
      nearest[first + lane] = found[lane];
  }
}

}  // namespace backsight::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace backsight {

HWY_EXPORT(match_range);

std::vector<uint32_t> nearest_descriptors(const Descriptors& queries, const Descriptors& references,
                                          const Progress& progress) {
  if (references.size() == 0) return {};
  std::vector<float> biases(references.size());
  for (size_t i = 0; i < biases.size(); ++i) {
    for (const float value : references.row(i)) biases[i] -= value * value / 2;
  }
  constexpr size_t kBatch = 64;
  std::vector<uint32_t> nearest(queries.size());
  for_each_index((queries.size() + kBatch - 1) / kBatch, 1, [&](size_t batch) {
    progress.throw_if_cancelled();
    const size_t end = std::min(queries.size(), (batch + 1) * kBatch);
    HWY_DYNAMIC_DISPATCH(match_range)(queries, batch * kBatch, end, references, biases.data(),
                                      nearest.data());
  });
  return nearest;
}

}  // namespace backsight
#endif
