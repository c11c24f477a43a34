#include <Eigen/Eigenvalues>

#include "engine/core/parallel.hpp"
#include "engine/geometry/voxel_grid.hpp"
#include "engine/method/odometry_method.hpp"
#include "engine/solvers/pose_system.hpp"
#include "plugins/kiss-icp/adaptive_threshold.hpp"
#include "plugins/kiss-icp/voxel_map.hpp"

namespace backsight {

namespace kiss {
namespace {

struct Options {
  enum class Cost : uint8_t { kPlane, kPoint };

  Cost cost = Cost::kPlane;
  int max_iterations = 500;
};

/// A beam's trace on a distant floor travels with the sensor and would hold it back. So what may be such a
/// trace counts only as far as the surfaces leave the shift free.
struct Systems {
  PoseSystem surfaces;
  PoseSystem traces;

  Systems& operator+=(const Systems& other) {
    surfaces += other.surfaces;
    traces += other.traces;
    return *this;
  }

  PoseSystem joined() const {
    constexpr double kEnoughPoints = 10;
    const double least =
        Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d>()
            .computeDirect(surfaces.hessian.bottomRightCorner<3, 3>(), Eigen::EigenvaluesOnly)
            .eigenvalues()[0];
    const double share = 1 / (1 + std::pow(least / kEnoughPoints, 2));
    PoseSystem both = surfaces;
    both.hessian += share * traces.hessian;
    both.gradient += share * traces.gradient;
    return both;
  }
};

class KissIcp : public Odometer {
 public:
  KissIcp(const TrackingScale& scale, const Options& options)
      : scale_(scale), options_(options), map_(scale.voxel), threshold_(scale.voxel) {}

  Pose place(PointSpan points, const Pose& guess, const Progress& progress) const override {
    constexpr size_t kEnough = 1500;
    Points source = first_in_each_voxel(points, 1.5F * scale_.voxel);
    if (source.size() < kEnough) source = spread_sample(points, 2 * kEnough);
    const auto sigma = static_cast<float>(threshold_.sigma());
    const bool has_planes = options_.cost == Options::Cost::kPlane;
    // The paper's kernel is kappa + r^2 with kappa = sigma / 3. With planes, residuals end up far smaller
    // than the prediction's error, and the kernel can follow them down.
    float kappa = sigma / 3 * scale_.voxel;
    const float least_kappa = has_planes ? std::min(kappa, 0.1F * scale_.voxel * scale_.voxel) : kappa;
    Pose pose = guess;
    for (int iteration = 0; iteration < options_.max_iterations; ++iteration) {
      progress.throw_if_cancelled();
      const PoseSystem system =
          sum_over_ranges<Systems>(source.size(), 512, [&](size_t begin, size_t end) {
            return linearise(PointSpan(source).subspan(begin, end - begin), FastPose(pose), 3 * sigma, kappa);
          }).joined();
      const Vector6d step = system.step();
      pose = motion_about(pose.translation(), step) * pose;
      // With planes only the motion across them counts: along a tunnel the pose would creep on for ever.
      const double across = std::sqrt(step.dot(system.hessian * step) /
                                      std::max(1e-30, system.hessian.diagonal().tail<3>().sum()));
      const double moved_by =
          has_planes ? across / scale_.voxel : step.tail<3>().norm() / scale_.voxel + step.head<3>().norm();
      if (kappa > least_kappa) {
        if (moved_by < 0.02) kappa = std::max(least_kappa, kappa / 8);
      } else if (moved_by < (has_planes ? 5e-4 : 1e-4) || (has_planes && iteration >= kMostPlaneIterations)) {
        break;
      }
    }
    return pose;
  }

  void add(PointSpan points, const Pose& pose, const Pose& predicted) override {
    threshold_.learn(pose, predicted);
    map_.add(moved(pose, points), pose.translation().cast<float>(), scale_.max_range);
  }

 private:
  /// Partners can swap back and forth for ever.
  static constexpr int kMostPlaneIterations = 30;

  static bool may_be_trace(const Gaussian* gaussian, const Point& ray) {
    if (gaussian == nullptr) return true;
    const Point along = gaussian->axes.col(2);
    return gaussian->variances[1] < 0.1F * gaussian->variances[2] && std::abs(along.z()) < 0.3F &&
           std::abs(along.dot(ray)) < 0.3F * ray.norm();
  }

  Systems linearise(PointSpan source, const FastPose& pose, float farthest, float kappa) const {
    const auto weight = [kappa](float squared) {
      return kappa * kappa / ((kappa + squared) * (kappa + squared));
    };
    Systems systems;
    PoseSystem& system = systems.surfaces;
    for (const Point& local : source) {
      const Point arm = pose.turn(local);
      const std::optional<VoxelMap::Neighbour> partner = map_.nearest(arm + pose.translation, farthest);
      if (!partner) continue;
      const Point residual = arm + pose.translation - partner->point;
      if (options_.cost == Options::Cost::kPoint) {
        system.add(arm, residual, weight(residual.squaredNorm()) * Eigen::Matrix3f::Identity());
      } else if (partner->gaussian != nullptr && partner->gaussian->is_flat(scale_.voxel)) {
        const Point normal = partner->gaussian->normal();
        const float across = normal.dot(arm + pose.translation - partner->gaussian->mean);
        const float roughness = partner->gaussian->variances[0] / (scale_.voxel * scale_.voxel);
        system.add(arm, normal, across, weight(across * across) / (1 + roughness / 1e-3F));
      } else {
        // The nearest point is as far off as the map's points are apart.
        (may_be_trace(partner->gaussian, arm) ? systems.traces : system)
            .add(arm, residual, 0.15F * weight(residual.squaredNorm()) * Eigen::Matrix3f::Identity());
      }
    }
    return systems;
  }

  TrackingScale scale_;
  Options options_;
  VoxelMap map_;
  AdaptiveThreshold threshold_;
};

Description<Options> describe() {
  return Description<Options>()
      .choice(&Options::cost, {"plane", "point"},
              {.key = "cost",
               .label = "Cost",
               .help = "Point to point is the published form. Plane takes point-to-plane residuals wherever "
                       "a voxel of the map is flat, which needs fewer iterations and is not drawn to the "
                       "scan lines of the last frame."})
      .number(&Options::max_iterations, 1, 10000,
              {.key = "max_iterations",
               .label = "Iterations",
               .help = "The most iterations for a frame. It stops earlier when the pose has converged.",
               .advanced = true});
}

}  // namespace

}  // namespace kiss

const Method& plugin_method() {
  static const DescribedOdometry<kiss::KissIcp, kiss::Options> kMethod(
      "Registers each frame to a voxel map by ICP, from a constant-velocity prediction. It is the first "
      "choice for a moving 3D lidar.",
      kiss::describe());
  return kMethod;
}

}  // namespace backsight
