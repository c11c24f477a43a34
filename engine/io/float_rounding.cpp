#include "engine/io/float_rounding.hpp"

#include <fmt/format.h>

#include <bit>

#include "engine/core/units.hpp"
#include "engine/geometry/mesh.hpp"

namespace backsight {
namespace {

constexpr size_t kRoundingSample = 251;

}  // namespace

void FloatRounding::add(std::span<const Eigen::Vector3d> positions) {
  for (size_t i = 0; are_floats_ && i < positions.size(); i += positions.size() / kRoundingSample + 1) {
    const Eigen::Vector3d& position = positions[i];
    if (!(position.norm() < 1e15) || position.isZero(0)) continue;
    bounds_.extend(position);
    for (int axis = 0; axis < 3; ++axis) {
      const auto single = static_cast<float>(position[axis]);
      are_floats_ &= single == position[axis];
      uses_last_bit_[axis] |= (std::bit_cast<uint32_t>(single) & 1U) != 0;
    }
  }
}

void FloatRounding::remark(std::optional<double> metres_per_unit, std::vector<std::string>& remarks) const {
  constexpr double kLeastStepMetres = 0.0009;
  constexpr double kLeastDistanceInExtents = 10;
  if (!are_floats_ || bounds_.isEmpty()) return;
  std::vector<std::string> steps;
  for (int axis = 0; axis < 3; ++axis) {
    // Heights are often round where the plan is not.
    if (axis < 2 && !uses_last_bit_[axis]) return;
    const double farthest = std::max(-bounds_.min()[axis], bounds_.max()[axis]);
    if (farthest <= kLeastDistanceInExtents * bounds_.sizes().maxCoeff()) continue;
    const double step = std::ldexp(std::numeric_limits<float>::epsilon(), std::ilogb(farthest));
    if (step * metres_per_unit.value_or(1) >= kLeastStepMetres)
      steps.push_back(fmt::format("{} in {}", length_text(step, metres_per_unit), "xyz"[axis]));
  }
  if (steps.empty()) return;
  remarks.push_back(
      fmt::format("Its coordinates were rounded to 32-bit floats, and come in steps of {}. To keep their "
                  "precision, export "
                  "them again as doubles, as LAS or E57, or about a near origin.",
                  fmt::join(steps, " and ")));
}

void remark_on_rounding(Scan& scan) {
  FloatRounding rounding;
  if (scan.mesh) {
    rounding.add(scan.mesh->vertices);
  } else {
    // The origin is a whole number, so the sum gives the floats back.
    std::vector<Eigen::Vector3d> sample;
    for (size_t i = 0; i < scan.points.size(); i += scan.points.size() / kRoundingSample + 1)
      sample.emplace_back(scan.origin + scan.points[i].cast<double>());
    rounding.add(sample);
  }
  rounding.remark(scan.metres_per_unit, scan.remarks);
}

}  // namespace backsight
