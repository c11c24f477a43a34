#include "engine/verdict/metrics.hpp"

#include <Eigen/Cholesky>

#include "engine/core/parallel.hpp"
#include "engine/prepare/planar.hpp"
#include "engine/verdict/residual_summary.hpp"

namespace backsight {
namespace {

struct Contact {
  Point place;
  Point normal;
  float distance = std::numeric_limits<float>::infinity();
};

/// The sandwich estimate H^-1 (sum of g g^T) H^-1, with the gradients g summed over blocks of surface first.
/// Neighbouring residuals share their errors; counted as independent they would promise far too much.
std::optional<Precision> estimate_precision(const std::vector<Contact>& contacts, double width,
                                            float block_size, bool keep_level, bool is_flat) {
  Eigen::Vector3d centre = Eigen::Vector3d::Zero();
  for (const Contact& contact : contacts)
    centre += contact.place.cast<double>() / static_cast<double>(contacts.size());
  Matrix6d hessian = Matrix6d::Zero();
  CellMap<uint32_t> slots;
  std::vector<Vector6d> gradients;
  for (const Contact& contact : contacts) {
    const Eigen::Vector3d normal = contact.normal.cast<double>();
    Vector6d jacobian;
    jacobian << (contact.place.cast<double>() - centre).cross(normal), normal;
    if (keep_level) jacobian.head<2>().setZero();
    const double ratio = contact.distance * contact.distance / (width * width);
    const double weight = 1 / ((1 + ratio) * (1 + ratio));
    // The slope of Geman-McClure's influence, where it is positive.
    hessian.noalias() +=
        weight * std::max(0.0, (1 - 3 * ratio) / (1 + ratio)) * jacobian * jacobian.transpose();
    const auto [slot, is_new] =
        slots.try_emplace(cell_of(contact.place, 1 / block_size), static_cast<uint32_t>(gradients.size()));
    if (is_new) gradients.emplace_back(Vector6d::Zero());
    gradients[slot->second] += weight * contact.distance * jacobian;
  }
  if (keep_level) hessian.topLeftCorner<2, 2>().setIdentity();
  if (is_flat) hessian(5, 5) = 1;
  const Eigen::LLT<Matrix6d> factors(hessian);
  if (factors.info() != Eigen::Success) return std::nullopt;
  Vector6d variances = Vector6d::Zero();
  for (const Vector6d& gradient : gradients) variances += factors.solve(gradient).cwiseAbs2();
  if (!variances.allFinite()) return std::nullopt;
  return Precision{variances.tail<3>().cwiseSqrt(), to_degrees(1) * variances.head<3>().cwiseSqrt()};
}

}  // namespace

Fit measure_fit(const LevelPair& levels, const Pose& target_from_source, bool keep_level) {
  const Points sample = spread_sample(levels.source.surface().points, 4000);
  const SurfaceSpan target = levels.target.surface();
  const NearestMap& map = levels.target.map();
  const FastPose pose(target_from_source);
  Fit fit;
  fit.match_distance = levels.voxel();
  std::vector<Contact> contacts;
  for (const Point& each : sample) {
    const Point point = pose * each;
    const uint32_t partner = map.nearest(point);
    if (partner == kNoPoint) continue;
    const Point gap = point - target.points[partner];
    if (gap.norm() <= fit.match_distance)
      contacts.push_back({point, target.normals[partner], target.normals[partner].dot(gap)});
  }
  if (contacts.empty()) return fit;
  fit.overlap = static_cast<double>(contacts.size()) / static_cast<double>(sample.size());
  std::vector<float> sizes(contacts.size());
  std::ranges::transform(contacts, sizes.begin(),
                         [](const Contact& contact) { return std::abs(contact.distance); });
  fit.residuals = summarise_residuals(std::move(sizes));
  const bool is_flat = is_planar(levels.source) && is_planar(levels.target);
  fit.precision = estimate_precision(contacts, std::max(5 * fit.residuals->median, 1e-4 * levels.voxel()),
                                     6 * levels.voxel(), keep_level || is_flat, is_flat);
  return fit;
}

}  // namespace backsight
