#include "engine/solvers/icp_kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/solvers/icp_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace backsight::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, 16>;
using Lanes = hn::Vec<Floats>;

void add_plane_rows(const PairedBatch& batch, const PlaneRules& rules, PlaneRows& rows) {
  const Floats d;
  const hn::RebindToSigned<Floats> ints;
  const Lanes squared_width = hn::Set(d, rules.width * rules.width);
  Lanes weights = hn::Zero(d);
  for (size_t i = 0; i < batch.size; i += hn::Lanes(d), rows.size += hn::Lanes(d)) {
    const auto at = [&](const PairedBatch::Columns& columns, size_t axis)
                        HWY_ATTR { return hn::Load(d, &columns[axis % 3][i]); };
    const auto dot = [&](const PairedBatch::Columns& a, const PairedBatch::Columns& b) HWY_ATTR {
      return hn::MulAdd(at(a, 0), at(b, 0), hn::MulAdd(at(a, 1), at(b, 1), hn::Mul(at(a, 2), at(b, 2))));
    };
    const Lanes cosine = dot(batch.normals, batch.partner_normals);
    const Lanes residual = dot(batch.gaps, batch.partner_normals);
    const auto counts = hn::And(
        hn::RebindMask(d, hn::Gt(hn::Load(ints, &batch.partners[i]), hn::Set(ints, -1))),
        hn::And(hn::Le(dot(batch.gaps, batch.gaps), hn::Set(d, rules.reach * rules.reach)),
                hn::Ge(rules.signed_normals ? cosine : hn::Abs(cosine), hn::Set(d, rules.least_cosine))));
    const Lanes own_width =
        hn::MulAdd(hn::ZeroIfNegative(hn::Sub(hn::Set(d, 1.0F), hn::Abs(cosine))),
                   hn::Set(d, 2 * rules.width_per_radian * rules.width_per_radian), squared_width);
    // The weight is (width^2 / own) / (1 + residual^2 / own)^2.
    const Lanes root =
        hn::IfThenElseZero(counts, hn::Div(hn::Mul(hn::Sqrt(own_width), hn::Set(d, rules.width)),
                                           hn::MulAdd(residual, residual, own_width)));
    const auto arm = [&](size_t axis) HWY_ATTR {
      return hn::IfThenElseZero(counts, hn::Sub(at(batch.points, axis), hn::Set(d, rules.centre[axis % 3])));
    };
    const auto normal = [&](size_t axis) HWY_ATTR { return hn::Mul(root, at(batch.partner_normals, axis)); };
    for (size_t axis = 0; axis < 3; ++axis) {
      hn::Store(hn::MulSub(arm(axis + 1), normal(axis + 2), hn::Mul(arm(axis + 2), normal(axis + 1))), d,
                &rows.columns[axis][rows.size]);
      hn::Store(normal(axis), d, &rows.columns[3 + axis][rows.size]);
    }
    hn::Store(hn::Mul(root, residual), d, &rows.columns[6][rows.size]);
    weights = hn::MulAdd(root, root, weights);
    rows.pairs += hn::CountTrue(d, counts);
  }
  rows.weight += hn::GetLane(hn::SumOfLanes(d, weights));
}

void multiply_plane_rows(const PlaneRows& rows, float* sums) {
  const Floats d;
  // Each column meets itself and the next three, round the end, which makes all 28 products.
  for (size_t column = 0; column < 7; ++column) {
    // NOLINTNEXTLINE(modernize-avoid-c-arrays): keeps the vector attributes
    Lanes products[4] = {hn::Zero(d), hn::Zero(d), hn::Zero(d), hn::Zero(d)};
    for (size_t i = 0; i < rows.size; i += hn::Lanes(d)) {
      for (size_t step = 0; step < 4; ++step)
        products[step] = hn::MulAdd(hn::Load(d, &rows.columns[column][i]),
                                    hn::Load(d, &rows.columns[(column + step) % 7][i]), products[step]);
    }
    for (size_t step = 0; step < 4; ++step) {
      const size_t other = (column + step) % 7;
      sums[8 * column + other] = sums[8 * other + column] = hn::GetLane(hn::SumOfLanes(d, products[step]));
    }
  }
}

}  // namespace backsight::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace backsight {

HWY_EXPORT(add_plane_rows);
HWY_EXPORT(multiply_plane_rows);

void add_plane_rows(const PairedBatch& batch, const PlaneRules& rules, PlaneRows& rows) {
  HWY_DYNAMIC_DISPATCH(add_plane_rows)(batch, rules, rows);
}

void multiply_plane_rows(const PlaneRows& rows, float* sums) {
  HWY_DYNAMIC_DISPATCH(multiply_plane_rows)(rows, sums);
}

}  // namespace backsight
#endif
