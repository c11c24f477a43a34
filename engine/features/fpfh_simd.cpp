#include <cmath>
#include <numbers>

#include "engine/features/fpfh_kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/features/fpfh_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace backsight::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, kVectorPadding>;
using Ints = hn::RebindToSigned<Floats>;
using Lanes = hn::Vec<Floats>;

HWY_INLINE Lanes dot(Lanes ax, Lanes ay, Lanes az, Lanes bx, Lanes by, Lanes bz) {
  return hn::MulAdd(ax, bx, hn::MulAdd(ay, by, hn::Mul(az, bz)));
}

/// The bin of a value in -1..1.
HWY_INLINE Lanes cosine_bin(Lanes value) {
  const Floats d;
  const Lanes half = hn::Set(d, 0.5F * kFpfhBins);
  return hn::Min(hn::Max(hn::MulAdd(value, half, half), hn::Zero(d)), hn::Set(d, kFpfhBins - 1.0F));
}

/// The bin of atan2(y, x), by counting the bin edges that its cosine has passed.
HWY_INLINE Lanes angle_bin(Lanes y, Lanes x) {
  constexpr std::array<float, 5> kEdges = {0.95949297F, 0.65486073F, 0.14231484F, -0.41541501F, -0.84125353F};
  const Floats d;
  const Lanes length = hn::Sqrt(hn::MulAdd(x, x, hn::Mul(y, y)));
  Lanes passed = hn::Zero(d);
  for (const float edge : kEdges) {
    passed =
        hn::Add(passed, hn::IfThenElseZero(hn::Lt(x, hn::Mul(length, hn::Set(d, edge))), hn::Set(d, 1.0F)));
  }
  return hn::Add(hn::Set(d, 5.0F), hn::CopySign(passed, y));
}

constexpr size_t kBinRow = 128;
using BinRows = std::array<std::array<uint8_t, kBinRow>, 3>;

/// A comparison for each bin counts a whole vector of pairs, where increments would wait on each other.
HWY_INLINE void count_bins(const BinRows& bins, size_t count, std::array<uint32_t, kFpfhLength>& tallies) {
  const hn::CappedTag<uint8_t, 64> d;
  for (size_t i = 0; i < count; i += hn::Lanes(d)) {
    for (size_t block = 0; block < 3; ++block) {
      const auto row =
          hn::IfThenElse(hn::FirstN(d, count - i), hn::LoadU(d, &bins[block][i]), hn::Set(d, kFpfhBins));
      for (size_t bin = 0; bin < kFpfhBins; ++bin)
        tallies[block * kFpfhBins + bin] +=
            hn::CountTrue(d, hn::Eq(row, hn::Set(d, static_cast<uint8_t>(bin))));
    }
  }
}

void pair_histogram(const PointBatch& offsets, const float* normal, const float* normals, float* histogram) {
  const Floats d;
  const Ints ints;
  const Lanes ax = hn::Set(d, normal[0]), ay = hn::Set(d, normal[1]), az = hn::Set(d, normal[2]);
  const hn::Rebind<uint8_t, Floats> bytes;
  std::array<uint32_t, kFpfhLength> tallies{};
  BinRows bins;
  for (size_t i = 0; i < offsets.size; i += hn::Lanes(d)) {
    const auto index =
        hn::IfThenElseZero(hn::FirstN(ints, offsets.size - i),
                           hn::BitCast(ints, hn::LoadU(hn::RebindToUnsigned<Floats>(), &offsets.index[i])));
    const auto first = hn::Add(index, hn::Add(index, index));
    const Lanes bx = hn::GatherIndex(d, normals, first);
    const Lanes by = hn::GatherIndex(d, normals + 1, first);
    const Lanes bz = hn::GatherIndex(d, normals + 2, first);
    const Lanes x = hn::LoadU(d, &offsets.x[i]), y = hn::LoadU(d, &offsets.y[i]),
                z = hn::LoadU(d, &offsets.z[i]);
    const Lanes inverse_length = hn::Div(hn::Set(d, 1.0F), hn::Sqrt(dot(x, y, z, x, y, z)));

    // With u the normal nearer the joining line e, and n the other one, the frame's angles need only
    // u.e, n.e, u.n and the triple product, which swapping the two points leaves alone.
    const Lanes a_along = hn::Mul(dot(ax, ay, az, x, y, z), inverse_length);
    const Lanes b_along = hn::Mul(dot(bx, by, bz, x, y, z), inverse_length);
    const auto swap = hn::Lt(hn::Abs(a_along), hn::Abs(b_along));
    const Lanes u_along = hn::IfThenElse(swap, hn::Neg(b_along), a_along);
    const Lanes n_along = hn::IfThenElse(swap, hn::Neg(a_along), b_along);
    const Lanes between = dot(ax, ay, az, bx, by, bz);
    const Lanes triple =
        hn::Mul(dot(x, y, z, hn::MulSub(ay, bz, hn::Mul(az, by)), hn::MulSub(az, bx, hn::Mul(ax, bz)),
                    hn::MulSub(ax, by, hn::Mul(ay, bx))),
                inverse_length);
    const Lanes sine =
        hn::Sqrt(hn::Max(hn::NegMulAdd(u_along, u_along, hn::Set(d, 1.0F)), hn::Set(d, 1e-12F)));

    const size_t place = i % kBinRow;
    const auto keep = [&](size_t block, Lanes bin) HWY_ATTR {
      // The bound holds even if a normal is not a number.
      hn::StoreU(hn::DemoteTo(bytes, hn::Min(hn::ConvertTo(ints, bin), hn::Set(ints, kFpfhBins - 1))), bytes,
                 &bins[block][place]);
    };
    keep(0, angle_bin(hn::NegMulAdd(u_along, between, n_along), hn::Mul(between, sine)));
    keep(1, cosine_bin(hn::Div(triple, sine)));
    keep(2, cosine_bin(u_along));
    if (place + hn::Lanes(d) == kBinRow || i + hn::Lanes(d) >= offsets.size)
      count_bins(bins, place + HWY_MIN(hn::Lanes(d), offsets.size - i), tallies);
  }
  const float share = offsets.size == 0 ? 0 : 100 / static_cast<float>(offsets.size);
  for (size_t bin = 0; bin < kFpfhLength; ++bin) histogram[bin] = share * static_cast<float>(tallies[bin]);
}

void blend_histograms(const PointBatch& offsets, const float* histograms, float* blend) {
  const hn::CappedTag<float, 8> d;
  constexpr size_t kLanes = hn::MaxLanes(d);
  // NOLINTNEXTLINE(modernize-avoid-c-arrays): keeps the vector attributes
  hn::Vec<decltype(d)> sums[kFpfhStride / kLanes];
  for (auto& sum : sums) sum = hn::Zero(d);
  std::array<float, kLanes> weights{};
  for (size_t i = 0; i < offsets.size; i += kLanes) {
    const auto x = hn::LoadU(d, &offsets.x[i]), y = hn::LoadU(d, &offsets.y[i]),
               z = hn::LoadU(d, &offsets.z[i]);
    hn::StoreU(hn::Div(hn::Set(d, 1.0F), hn::MulAdd(x, x, hn::MulAdd(y, y, hn::Mul(z, z)))), d,
               weights.data());
    for (size_t lane = 0; lane < HWY_MIN(kLanes, offsets.size - i); ++lane) {
      const float* const row = histograms + offsets.index[i + lane] * kFpfhStride;
      for (size_t part = 0; part < kFpfhStride / kLanes; ++part) {
        sums[part] = hn::MulAdd(hn::LoadU(d, row + part * kLanes), hn::Set(d, weights[lane]), sums[part]);
      }
    }
  }
  for (size_t part = 0; part < kFpfhStride / kLanes; ++part) hn::StoreU(sums[part], d, blend + part * kLanes);
}

}  // namespace backsight::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace backsight {

HWY_EXPORT(pair_histogram);
HWY_EXPORT(blend_histograms);

void pair_histogram(const PointBatch& offsets, const float* normal, const float* normals, float* histogram) {
  HWY_DYNAMIC_DISPATCH(pair_histogram)(offsets, normal, normals, histogram);
}

void blend_histograms(const PointBatch& offsets, const float* histograms, float* blend) {
  HWY_DYNAMIC_DISPATCH(blend_histograms)(offsets, histograms, blend);
}

}  // namespace backsight
#endif
