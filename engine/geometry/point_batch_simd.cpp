#include "engine/geometry/point_batch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/geometry/point_batch_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace backsight::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

Moments moments_within(const PointBatch& batch, const float* centre, float radius) {
  const hn::CappedTag<float, 8> d;
  const auto limit = hn::Set(d, radius * radius);
  auto count = hn::Zero(d);
  auto sx = count, sy = count, sz = count, xx = count, xy = count, xz = count, yy = count, yz = count,
       zz = count;
  for (size_t i = 0; i < batch.size; i += hn::Lanes(d)) {
    auto x = hn::Sub(hn::LoadU(d, &batch.x[i]), hn::Set(d, centre[0]));
    auto y = hn::Sub(hn::LoadU(d, &batch.y[i]), hn::Set(d, centre[1]));
    auto z = hn::Sub(hn::LoadU(d, &batch.z[i]), hn::Set(d, centre[2]));
    const auto inside = hn::Lt(hn::MulAdd(x, x, hn::MulAdd(y, y, hn::Mul(z, z))), limit);
    x = hn::IfThenElseZero(inside, x);
    y = hn::IfThenElseZero(inside, y);
    z = hn::IfThenElseZero(inside, z);
    count = hn::Add(count, hn::IfThenElseZero(inside, hn::Set(d, 1.0F)));
    sx = hn::Add(sx, x);
    sy = hn::Add(sy, y);
    sz = hn::Add(sz, z);
    xx = hn::MulAdd(x, x, xx);
    xy = hn::MulAdd(x, y, xy);
    xz = hn::MulAdd(x, z, xz);
    yy = hn::MulAdd(y, y, yy);
    yz = hn::MulAdd(y, z, yz);
    zz = hn::MulAdd(z, z, zz);
  }
  const auto sum = [d](auto lanes) HWY_ATTR { return hn::GetLane(hn::SumOfLanes(d, lanes)); };
  return {sum(count), sum(sx), sum(sy), sum(sz), sum(xx), sum(xy), sum(xz), sum(yy), sum(yz), sum(zz)};
}

size_t offsets_within(const PointBatch& batch, const float* centre, float radius, PointBatch& offsets) {
  const hn::CappedTag<float, kVectorPadding> d;
  const hn::RebindToUnsigned<decltype(d)> indices;
  const auto limit = hn::Set(d, radius * radius);
  size_t found = 0;
  for (size_t i = 0; i < batch.size; i += hn::Lanes(d)) {
    const auto x = hn::Sub(hn::LoadU(d, &batch.x[i]), hn::Set(d, centre[0]));
    const auto y = hn::Sub(hn::LoadU(d, &batch.y[i]), hn::Set(d, centre[1]));
    const auto z = hn::Sub(hn::LoadU(d, &batch.z[i]), hn::Set(d, centre[2]));
    const auto squared = hn::MulAdd(x, x, hn::MulAdd(y, y, hn::Mul(z, z)));
    const auto inside = hn::And(hn::Lt(squared, limit), hn::Gt(squared, hn::Zero(d)));
    hn::StoreU(hn::Compress(x, inside), d, &offsets.x[found]);
    hn::StoreU(hn::Compress(y, inside), d, &offsets.y[found]);
    hn::StoreU(hn::Compress(z, inside), d, &offsets.z[found]);
    hn::StoreU(hn::Compress(hn::LoadU(indices, &batch.index[i]), hn::RebindMask(indices, inside)), indices,
               &offsets.index[found]);
    found += hn::CountTrue(d, inside);
  }
  return found;
}

}  // namespace backsight::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace backsight {

HWY_EXPORT(moments_within);
HWY_EXPORT(offsets_within);

Moments moments_within(const PointBatch& batch, const float* centre, float radius) {
  return HWY_DYNAMIC_DISPATCH(moments_within)(batch, centre, radius);
}

void offsets_within(const PointBatch& batch, const float* centre, float radius, PointBatch& offsets) {
  offsets.resize(batch.size);
  offsets.resize(HWY_DYNAMIC_DISPATCH(offsets_within)(batch, centre, radius, offsets));
}

}  // namespace backsight
#endif
