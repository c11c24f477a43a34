#include <array>

#include "plugins/ars/bessel.hpp"
#include "plugins/ars/pair_row.hpp"
#include "plugins/ars/tile.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plugins/ars/pair_sum_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace backsight::ars::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

void add_pair_row(const PairRows& rows, size_t i, double* totals) {
  constexpr size_t kMostLanes = 16;
  const hn::CappedTag<float, kMostLanes> d;
  const hn::RebindToSigned<decltype(d)> whole;
  const auto one = hn::Set(d, 1.0F);
  const auto far = hn::Set(d, static_cast<float>(upward_from(rows.order)));
  alignas(64) std::array<float, (2 * kHighestOrder + 2) * kMostLanes> sums{};
  for (size_t j = i + 1; j < rows.count; j += hn::Lanes(d)) {
    const auto dx = hn::Sub(hn::LoadU(d, rows.x + j), hn::Set(d, rows.x[i]));
    const auto dy = hn::Sub(hn::LoadU(d, rows.y + j), hn::Set(d, rows.y[i]));
    const auto squared = hn::MulAdd(dx, dx, hn::Mul(dy, dy));
    const auto inverse = hn::Div(one, hn::Max(squared, hn::Set(d, 1e-20F)));
    const auto step_real = hn::Mul(inverse, hn::MulSub(dy, dy, hn::Mul(dx, dx)));
    const auto step_imaginary = hn::Mul(hn::Mul(inverse, hn::Set(d, -2.0F)), hn::Mul(dx, dy));
    auto real = hn::IfThenElseZero(hn::FirstN(d, rows.count - j), one);
    auto imaginary = hn::Zero(d);
    const auto add = [&](size_t k, auto weight) HWY_ATTR {
      float* const sum = &sums[2 * k * kMostLanes];
      hn::Store(hn::MulAdd(weight, real, hn::Load(d, sum)), d, sum);
      hn::Store(hn::MulAdd(weight, imaginary, hn::Load(d, sum + kMostLanes)), d, sum + kMostLanes);
      const auto next = hn::NegMulAdd(imaginary, step_imaginary, hn::Mul(real, step_real));
      imaginary = hn::MulAdd(real, step_imaginary, hn::Mul(imaginary, step_real));
      real = next;
    };
    if (hn::AllTrue(d, hn::Gt(squared, far))) {
      // The asymptotic series for the first two orders, and the recurrence from there: no look-ups.
      const auto lead = hn::Sqrt(hn::Mul(inverse, hn::Set(d, 0.63661977F)));
      const auto series = [&](float first, float second, float third) HWY_ATTR {
        const auto inner = hn::MulAdd(inverse, hn::MulAdd(inverse, hn::Set(d, third), hn::Set(d, second)),
                                      hn::Set(d, first));
        return hn::Mul(lead, hn::MulAdd(inverse, inner, one));
      };
      auto current = series(1 / 8.0F, 9 / 128.0F, 75 / 1024.0F);
      auto next = series(-3 / 8.0F, -15 / 128.0F, -105 / 1024.0F);
      for (int k = 0; k <= rows.order; ++k) {
        add(k, current);
        const auto after =
            hn::NegMulAdd(hn::Mul(inverse, hn::Set(d, static_cast<float>(2 * k + 2))), next, current);
        current = next;
        next = after;
      }
      continue;
    }
    const auto place = hn::Div(hn::Set(d, kTableSteps), hn::Sqrt(hn::Add(one, squared)));
    const auto row = hn::ConvertTo(whole, place);
    const auto beyond = hn::Sub(place, hn::ConvertTo(d, row));
    const auto starts = hn::Mul(row, hn::Set(whole, rows.order + 1));
    for (int k = 0; k <= rows.order; ++k) {
      const auto low = hn::GatherIndex(d, rows.table + k, starts);
      add(k,
          hn::MulAdd(beyond, hn::Sub(hn::GatherIndex(d, rows.table + k + rows.order + 1, starts), low), low));
    }
  }
  for (int k = 0; k < 2 * rows.order + 2; ++k)
    totals[k] += hn::GetLane(hn::SumOfLanes(d, hn::Load(d, &sums[k * kMostLanes])));
}

}  // namespace backsight::ars::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace backsight::ars {

HWY_EXPORT(add_pair_row);

void add_pair_row(const PairRows& rows, size_t i, double* sums) {
  HWY_DYNAMIC_DISPATCH(add_pair_row)(rows, i, sums);
}

}  // namespace backsight::ars
#endif
