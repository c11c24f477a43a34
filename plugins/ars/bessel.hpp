#pragma once

#include <span>
#include <vector>

namespace backsight::ars {

/// P[k] = 2 exp(-x) I_k(x) for each k below the size of `values`. I_k itself is never formed: it overflows.
void scaled_bessels(double x, std::span<double> values);

/// From this x on, P[k + 1] = P[k - 1] - 2k P[k] / x is stable up to `order`.
inline double upward_from(int order) {
  return order * order > 150 ? order * order / 5.0 : 30;
}

/// P[0] to P[order] in `kTableSteps` + 2 rows, at equal steps of s = 1 / sqrt(1 + x), which covers every x.
std::vector<float> bessel_table(int order);

}  // namespace backsight::ars
