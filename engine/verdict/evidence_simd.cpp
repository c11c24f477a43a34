#include "engine/verdict/evidence_kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/verdict/evidence_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace backsight::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, 16>;
using Lanes = hn::Vec<Floats>;

HWY_INLINE Lanes dot_columns(const PairedBatch::Columns& first, const PairedBatch::Columns& second,
                             size_t i) {
  const Floats d;
  Lanes sum = hn::Zero(d);
  for (size_t axis = 0; axis < 3; ++axis)
    sum = hn::MulAdd(hn::Load(d, &first[axis][i]), hn::Load(d, &second[axis][i]), sum);
  return sum;
}

/// As `CubeMap::at`.
HWY_INLINE Lanes range_towards(const TallyRules& rules, Lanes x, Lanes y, Lanes z) {
  const Floats d;
  const hn::RebindToSigned<Floats> ints;
  const auto is_y = hn::Gt(hn::Abs(y), hn::Abs(x));
  const auto is_z = hn::Gt(hn::Abs(z), hn::Max(hn::Abs(x), hn::Abs(y)));
  const auto by_axis = [&](Lanes for_x, Lanes for_y, Lanes for_z) HWY_ATTR {
    return hn::IfThenElse(is_z, for_z, hn::IfThenElse(is_y, for_y, for_x));
  };
  const Lanes depth = by_axis(x, y, z);
  const Lanes half = hn::Set(d, static_cast<float>(rules.side) / 2);
  const Lanes scale = hn::Div(half, hn::Max(hn::Abs(depth), hn::Set(d, 1e-30F)));
  const auto pixel = [&](Lanes across) HWY_ATTR {
    return hn::Min(hn::Max(hn::ConvertTo(ints, hn::MulAdd(across, scale, half)), hn::Zero(ints)),
                   hn::Set(ints, rules.side - 1));
  };
  const auto face =
      hn::ConvertTo(ints, hn::Add(by_axis(hn::Zero(d), hn::Set(d, 2.0F), hn::Set(d, 4.0F)),
                                  hn::IfThenElseZero(hn::Lt(depth, hn::Zero(d)), hn::Set(d, 1.0F))));
  const auto side = hn::Set(ints, rules.side);
  const auto row = hn::Add(hn::Mul(face, side), pixel(by_axis(z, x, y)));
  return hn::GatherIndex(d, rules.ranges, hn::Add(hn::Mul(row, side), pixel(by_axis(y, z, x))));
}

HWY_INLINE hn::Mask<Floats> pierced(const PairedBatch& batch, size_t i, const TallyRules& rules) {
  const Floats d;
  const auto ray = [&](size_t axis) HWY_ATTR {
    return hn::Sub(hn::Load(d, &batch.points[axis][i]), hn::Set(d, rules.scanner[axis]));
  };
  Lanes squared = hn::Zero(d);
  Lanes facing = hn::Zero(d);
  for (size_t axis = 0; axis < 3; ++axis) {
    squared = hn::MulAdd(ray(axis), ray(axis), squared);
    facing = hn::MulAdd(ray(axis), hn::Load(d, &batch.normals[axis][i]), facing);
  }
  const Lanes reached = range_towards(rules, ray(0), ray(1), ray(2));
  const Lanes range = hn::Sqrt(squared);
  const Lanes margin =
      hn::MulAdd(range, hn::Set(d, 1 / static_cast<float>(rules.side)), hn::Set(d, rules.margin));
  return hn::And(hn::Gt(hn::Mul(hn::Sub(reached, range), hn::Abs(facing)), hn::Mul(margin, range)),
                 hn::IsFinite(reached));
}

void tally_batch(const PairedBatch& batch, const TallyRules& rules, TallySums& sums) {
  const Floats d;
  const Lanes like = hn::Set(d, rules.like_normals);
  // NOLINTNEXTLINE(modernize-avoid-c-arrays): keeps the vector attributes
  Lanes products[9];
  for (Lanes& product : products) product = hn::Zero(d);
  Lanes agreeing = hn::Zero(d);
  size_t contradicting = 0;
  size_t missing = 0;
  for (size_t i = 0; i < batch.size; i += hn::Lanes(d)) {
    const hn::RebindToSigned<Floats> ints;
    const auto is_paired = hn::RebindMask(d, hn::Gt(hn::Load(ints, &batch.partners[i]), hn::Set(ints, -1)));
    const Lanes offset =
        hn::Mul(dot_columns(batch.partner_normals, batch.gaps, i), hn::Set(d, 1 / rules.tolerance));
    const Lanes cosine = dot_columns(batch.partner_normals, batch.normals, i);
    const Lanes closeness = hn::NegMulAdd(offset, offset, hn::Set(d, 1.0F));
    const auto agrees = hn::And(hn::Gt(closeness, hn::Zero(d)),
                                hn::Gt(rules.signed_normals ? cosine : hn::Abs(cosine), like));
    const Lanes weight = hn::IfThenElseZero(agrees, closeness);
    agreeing = hn::Add(agreeing, weight);
    for (size_t row = 0; row < 3; ++row) {
      const Lanes weighted = hn::Mul(hn::CopySign(weight, cosine), hn::Load(d, &batch.normals[row][i]));
      for (size_t column = 0; column < 3; ++column)
        products[3 * column + row] =
            hn::MulAdd(weighted, hn::Load(d, &batch.partner_normals[column][i]), products[3 * column + row]);
    }
    // The far side of a wall is rightly beside the near side.
    missing += hn::CountTrue(d, hn::And(hn::AndNot(agrees, is_paired), hn::Gt(cosine, hn::Neg(like))));
    if (rules.ranges != nullptr)
      contradicting += hn::CountTrue(
          d, hn::And(hn::AndNot(agrees, hn::FirstN(d, batch.size - i)), pierced(batch, i, rules)));
  }
  sums[0] += hn::GetLane(hn::SumOfLanes(d, agreeing));
  sums[1] += static_cast<float>(contradicting);
  sums[2] += static_cast<float>(missing);
  for (size_t i = 0; i < 9; ++i) sums[3 + i] += hn::GetLane(hn::SumOfLanes(d, products[i]));
}

}  // namespace backsight::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace backsight {

HWY_EXPORT(tally_batch);

void tally_batch(const PairedBatch& batch, const TallyRules& rules, TallySums& sums) {
  HWY_DYNAMIC_DISPATCH(tally_batch)(batch, rules, sums);
}

}  // namespace backsight
#endif
