#include <algorithm>

#include "engine/geometry/pairing_kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/geometry/pairing_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace backsight::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr size_t kWidest = 16;
using Floats = hn::CappedTag<float, kWidest>;
using Ints = hn::RebindToSigned<Floats>;

HWY_INLINE void move_columns(const float* triples, size_t count, const float* rotation,
                             const float* translation, PairedBatch::Columns& moved) {
  const Floats d;
  for (size_t i = 0; i < count; i += hn::Lanes(d)) {
    std::array<float, 3 * kWidest> padded;
    const float* from = triples + 3 * i;
    if (i + hn::Lanes(d) > count) {
      padded.fill(0);
      std::copy_n(from, 3 * (count - i), padded.begin());
      from = padded.data();
    }
    hn::Vec<Floats> x, y, z;
    hn::LoadInterleaved3(d, from, x, y, z);
    for (size_t axis = 0; axis < 3; ++axis) {
      const auto partial =
          hn::MulAdd(hn::Set(d, rotation[3 + axis]), y,
                     hn::MulAdd(hn::Set(d, rotation[6 + axis]), z, hn::Set(d, translation[axis])));
      hn::Store(hn::MulAdd(hn::Set(d, rotation[axis]), x, partial), d, &moved[axis][i]);
    }
  }
}

void move_into_batch(const float* points, const float* normals, size_t count, const float* rotation,
                     const float* translation, PairedBatch& batch) {
  constexpr std::array<float, 3> kNoTranslation{};
  batch.size = count;
  move_columns(points, count, rotation, translation, batch.points);
  move_columns(normals, count, rotation, kNoTranslation.data(), batch.normals);
}

bool look_up_partners(const BrickTable& bricks, PairedBatch& batch) {
  const Floats d;
  const Ints ints;
  const CellBox& box = bricks.box;
  const auto* const numbers = reinterpret_cast<const int32_t*>(bricks.numbers);
  const auto* const cells = reinterpret_cast<const int32_t*>(bricks.cells);
  bool has_outside = false;
  for (size_t i = 0; i < batch.size; i += hn::Lanes(d)) {
    const auto is_point = hn::FirstN(ints, batch.size - i);
    auto is_inside = is_point;
    auto place = hn::Zero(ints);
    auto within = hn::Zero(ints);
    for (size_t axis = 3; axis-- > 0;) {
      const auto scaled = hn::Mul(hn::Load(d, &batch.points[axis][i]), hn::Set(d, bricks.cells_per_unit));
      const auto cell = hn::ConvertTo(ints, hn::Floor(scaled));
      const auto brick = hn::Sub(hn::ShiftRight<2>(cell), hn::Set(ints, box.corner[axis]));
      const auto size = hn::Set(ints, static_cast<int32_t>(box.sizes[axis]));
      is_inside = hn::And(is_inside, hn::AndNot(hn::Lt(brick, hn::Zero(ints)), hn::Lt(brick, size)));
      place =
          hn::IfThenElseZero(is_inside, hn::Add(hn::Mul(place, size), hn::IfThenElseZero(is_inside, brick)));
      within = hn::Or(hn::ShiftLeft<2>(within), hn::And(cell, hn::Set(ints, 3)));
    }
    const auto number = hn::IfThenElseZero(is_inside, hn::GatherIndex(ints, numbers, place));
    auto partner = hn::GatherIndex(ints, cells, hn::Or(hn::ShiftLeft<6>(number), within));
    if (!box.is_whole) {
      const auto is_outside = hn::AndNot(is_inside, is_point);
      has_outside |= !hn::AllFalse(ints, is_outside);
      partner = hn::IfThenElse(is_outside, hn::Set(ints, kOutsideBox), partner);
    }
    hn::Store(partner, ints, &batch.partners[i]);
  }
  return has_outside;
}

void fetch_partners(const float* points, const float* normals, PairedBatch& batch) {
  const Floats d;
  const Ints ints;
  for (size_t i = 0; i < batch.size; i += hn::Lanes(d)) {
    const auto partner = hn::Load(ints, &batch.partners[i]);
    const auto is_paired = hn::Gt(partner, hn::Set(ints, -1));
    const auto first = hn::IfThenElseZero(is_paired, hn::Add(partner, hn::Add(partner, partner)));
    const bool has_any = !hn::AllFalse(ints, is_paired);
    for (size_t axis = 0; axis < 3; ++axis) {
      const auto gap =
          has_any ? hn::Sub(hn::Load(d, &batch.points[axis][i]), hn::GatherIndex(d, points + axis, first))
                  : hn::Zero(d);
      const auto normal = has_any ? hn::GatherIndex(d, normals + axis, first) : hn::Zero(d);
      hn::Store(hn::IfThenElseZero(hn::RebindMask(d, is_paired), gap), d, &batch.gaps[axis][i]);
      hn::Store(hn::IfThenElseZero(hn::RebindMask(d, is_paired), normal), d, &batch.partner_normals[axis][i]);
    }
  }
}

void fill_brick(const float* corner, const float* points, const uint32_t* members, size_t count,
                float cells_per_unit, uint32_t* nearest) {
  const Floats d;
  const hn::RebindToUnsigned<Floats> indices;
  constexpr size_t kParts = kWidest / hn::MaxLanes(d);
  constexpr float kFar = 1e9F;
  // Farther along any axis, a cell's centre is not next to the point's cell.
  constexpr float kNextTo = 1.5F * 1.5F;
  alignas(64) static constexpr std::array<float, kWidest> kCentresX = {
      0.5F, 1.5F, 2.5F, 3.5F, 0.5F, 1.5F, 2.5F, 3.5F, 0.5F, 1.5F, 2.5F, 3.5F, 0.5F, 1.5F, 2.5F, 3.5F};
  alignas(64) static constexpr std::array<float, kWidest> kCentresY = {
      0.5F, 0.5F, 0.5F, 0.5F, 1.5F, 1.5F, 1.5F, 1.5F, 2.5F, 2.5F, 2.5F, 2.5F, 3.5F, 3.5F, 3.5F, 3.5F};
  for (size_t part = 0; part < kParts; ++part) {
    const size_t first = part * hn::Lanes(d);
    // NOLINTBEGIN(modernize-avoid-c-arrays): they keep the vector attributes
    hn::Vec<Floats> least[4];
    hn::Vec<decltype(indices)> best[4];
    // NOLINTEND(modernize-avoid-c-arrays)
    for (size_t z = 0; z < 4; ++z) {
      least[z] = hn::Set(d, kFar);
      best[z] = hn::Set(indices, ~0U);
    }
    for (size_t member = 0; member < count; ++member) {
      const float* const point = points + size_t{3} * members[member];
      const auto squared_to = [&](auto centres, size_t axis) HWY_ATTR {
        const auto offset = hn::Sub(centres, hn::MulSub(hn::Set(d, point[axis]), hn::Set(d, cells_per_unit),
                                                        hn::Set(d, corner[axis])));
        const auto squared = hn::Mul(offset, offset);
        return hn::IfThenElse(hn::Le(squared, hn::Set(d, kNextTo)), squared, hn::Set(d, kFar));
      };
      const auto in_plan = hn::Add(squared_to(hn::Load(d, &kCentresX[first]), 0),
                                   squared_to(hn::Load(d, &kCentresY[first]), 1));
      for (size_t z = 0; z < 4; ++z) {
        const auto squared = hn::Add(in_plan, squared_to(hn::Set(d, kCentresX[z]), 2));
        best[z] = hn::IfThenElse(hn::RebindMask(indices, hn::Lt(squared, least[z])),
                                 hn::Set(indices, members[member]), best[z]);
        least[z] = hn::Min(least[z], squared);
      }
    }
    for (size_t z = 0; z < 4; ++z) hn::StoreU(best[z], indices, nearest + kWidest * z + first);
  }
}

}  // namespace backsight::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace backsight {

HWY_EXPORT(move_into_batch);
HWY_EXPORT(look_up_partners);
HWY_EXPORT(fetch_partners);
HWY_EXPORT(fill_brick);

void move_into_batch(const float* points, const float* normals, size_t count, const float* rotation,
                     const float* translation, PairedBatch& batch) {
  HWY_DYNAMIC_DISPATCH(move_into_batch)(points, normals, count, rotation, translation, batch);
}

bool look_up_partners(const BrickTable& bricks, PairedBatch& batch) {
  return HWY_DYNAMIC_DISPATCH(look_up_partners)(bricks, batch);
}

void fetch_partners(const float* points, const float* normals, PairedBatch& batch) {
  HWY_DYNAMIC_DISPATCH(fetch_partners)(points, normals, batch);
}

void fill_brick(const float* corner, const float* points, const uint32_t* members, size_t count,
                float cells_per_unit, uint32_t* nearest) {
  HWY_DYNAMIC_DISPATCH(fill_brick)(corner, points, members, count, cells_per_unit, nearest);
}

}  // namespace backsight
#endif
