#include "engine/geometry/point_batch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/geometry/plane_fit_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace backsight::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, PlaneBatch::kCapacity>;
using Lanes = hn::Vec<Floats>;

struct Symmetric {
  Lanes xx, xy, xz, yy, yz, zz;
};

/// Of the points within the radius of each centre, from `first` on.
HWY_INLINE Symmetric covariances(const PointBatch& batch, float radius, size_t first, PlaneBatch& planes) {
  const Floats d;
  const Lanes cx = hn::LoadU(d, &planes.centres[0][first]), cy = hn::LoadU(d, &planes.centres[1][first]),
              cz = hn::LoadU(d, &planes.centres[2][first]);
  Lanes count = hn::Zero(d), sx = count, sy = count, sz = count;
  Symmetric sums{count, count, count, count, count, count};
  for (size_t i = 0; i < batch.size; ++i) {
    Lanes x = hn::Sub(hn::Set(d, batch.x[i]), cx), y = hn::Sub(hn::Set(d, batch.y[i]), cy),
          z = hn::Sub(hn::Set(d, batch.z[i]), cz);
    const auto inside =
        hn::Lt(hn::MulAdd(x, x, hn::MulAdd(y, y, hn::Mul(z, z))), hn::Set(d, radius * radius));
    x = hn::IfThenElseZero(inside, x);
    y = hn::IfThenElseZero(inside, y);
    z = hn::IfThenElseZero(inside, z);
    count = hn::Add(count, hn::IfThenElseZero(inside, hn::Set(d, 1.0F)));
    sx = hn::Add(sx, x);
    sy = hn::Add(sy, y);
    sz = hn::Add(sz, z);
    sums = {hn::MulAdd(x, x, sums.xx), hn::MulAdd(x, y, sums.xy), hn::MulAdd(x, z, sums.xz),
            hn::MulAdd(y, y, sums.yy), hn::MulAdd(y, z, sums.yz), hn::MulAdd(z, z, sums.zz)};
  }
  hn::StoreU(count, d, &planes.neighbours[first]);
  const Lanes share = hn::Div(hn::Set(d, 1.0F), hn::Max(count, hn::Set(d, 1.0F)));
  const auto centred = [&](Lanes product, Lanes a, Lanes b)
                           HWY_ATTR { return hn::Mul(share, hn::NegMulAdd(hn::Mul(share, a), b, product)); };
  return {centred(sums.xx, sx, sx), centred(sums.xy, sx, sy), centred(sums.xz, sx, sz),
          centred(sums.yy, sy, sy), centred(sums.yz, sy, sz), centred(sums.zz, sz, sz)};
}

/// Of the matrix less `shift` on its diagonal. At an eigenvalue, each column lies along its eigenvector.
HWY_INLINE Symmetric adjugate(const Symmetric& m, Lanes shift) {
  const Lanes xx = hn::Sub(m.xx, shift), yy = hn::Sub(m.yy, shift), zz = hn::Sub(m.zz, shift);
  const auto minor = [](Lanes a, Lanes b, Lanes c, Lanes e)
                         HWY_ATTR { return hn::MulSub(a, b, hn::Mul(c, e)); };
  return {minor(yy, zz, m.yz, m.yz), minor(m.xz, m.yz, m.xy, zz), minor(m.xy, m.yz, m.xz, yy),
          minor(xx, zz, m.xz, m.xz), minor(m.xy, m.xz, xx, m.yz), minor(xx, yy, m.xy, m.xy)};
}

/// Newton's method on the characteristic polynomial climbs from zero to the least eigenvalue without
/// overshooting, in two or three steps on a surface. The trace is one.
HWY_INLINE Lanes least_eigenvalue(Lanes minors, Lanes determinant) {
  const Floats d;
  const Lanes one = hn::Set(d, 1.0F);
  Lanes least = hn::Zero(d);
  for (int round = 0; round < 16; ++round) {
    const Lanes value = hn::NegMulAdd(least, hn::NegMulAdd(least, hn::Sub(one, least), minors), determinant);
    const Lanes slope =
        hn::NegMulAdd(least, hn::NegMulAdd(hn::Set(d, 3.0F), least, hn::Set(d, 2.0F)), minors);
    const Lanes step = hn::Div(value, slope);
    const auto climbs = hn::And(hn::Gt(step, hn::Set(d, 1e-6F)), hn::Gt(slope, hn::Set(d, 1e-6F)));
    if (hn::AllFalse(d, climbs)) break;
    least = hn::Add(least, hn::IfThenElseZero(climbs, step));
  }
  return least;
}

void fit_planes(const PointBatch& batch, float radius, PlaneBatch& planes) {
  const Floats d;
  const Lanes one = hn::Set(d, 1.0F);
  for (size_t first = 0; first < PlaneBatch::kCapacity; first += hn::Lanes(d)) {
    Symmetric m = covariances(batch, radius, first, planes);
    const Lanes trace = hn::Add(m.xx, hn::Add(m.yy, m.zz));
    const Lanes scale = hn::IfThenElseZero(hn::Gt(trace, hn::Set(d, 1e-36F)), hn::Div(one, trace));
    for (Lanes* entry : {&m.xx, &m.xy, &m.xz, &m.yy, &m.yz, &m.zz}) *entry = hn::Mul(*entry, scale);
    Symmetric a = adjugate(m, hn::Zero(d));
    const Lanes minors = hn::Add(a.xx, hn::Add(a.yy, a.zz));
    const Lanes least =
        least_eigenvalue(minors, hn::MulAdd(m.xx, a.xx, hn::MulAdd(m.xy, a.xy, hn::Mul(m.xz, a.xz))));
    a = adjugate(m, least);
    const auto is_y = hn::Gt(a.yy, a.xx);
    const auto is_z = hn::Gt(a.zz, hn::Max(a.xx, a.yy));
    const Lanes x = hn::IfThenElse(is_z, a.xz, hn::IfThenElse(is_y, a.xy, a.xx));
    const Lanes y = hn::IfThenElse(is_z, a.yz, hn::IfThenElse(is_y, a.yy, a.xy));
    const Lanes z = hn::IfThenElse(is_z, a.zz, hn::IfThenElse(is_y, a.yz, a.xz));
    const Lanes squared = hn::MulAdd(x, x, hn::MulAdd(y, y, hn::Mul(z, z)));
    const auto is_plane = hn::And(hn::And(hn::Gt(minors, hn::Set(d, 1e-6F)), hn::Gt(squared, hn::Zero(d))),
                                  hn::Ge(hn::LoadU(d, &planes.neighbours[first]), hn::Set(d, 3.0F)));
    const Lanes to_unit = hn::Div(one, hn::Sqrt(squared));
    hn::StoreU(hn::IfThenElseZero(is_plane, hn::Mul(x, to_unit)), d, &planes.normals[0][first]);
    hn::StoreU(hn::IfThenElseZero(is_plane, hn::Mul(y, to_unit)), d, &planes.normals[1][first]);
    hn::StoreU(hn::IfThenElseZero(is_plane, hn::Mul(z, to_unit)), d, &planes.normals[2][first]);
    hn::StoreU(hn::Sqrt(hn::Mul(least, trace)), d, &planes.roughness[first]);
    const Lanes rest = hn::Sub(one, least);
    hn::StoreU(hn::Div(hn::NegMulAdd(least, rest, minors), hn::Mul(rest, rest)), d, &planes.roundness[first]);
  }
}

}  // namespace backsight::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace backsight {

HWY_EXPORT(fit_planes);

void fit_planes(const PointBatch& batch, float radius, PlaneBatch& planes) {
  HWY_DYNAMIC_DISPATCH(fit_planes)(batch, radius, planes);
}

}  // namespace backsight
#endif
