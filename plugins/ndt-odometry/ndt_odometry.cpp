#include "engine/core/parallel.hpp"
#include "engine/geometry/gaussian_map.hpp"
#include "engine/method/odometry_method.hpp"
#include "engine/solvers/pose_system.hpp"
#include "plugins/ndt-odometry/score_shape.hpp"

namespace backsight {

namespace ndt_odometry {
namespace {

struct Options {
  std::optional<float> cell;
  double outlier_share = 0.55;
  int levels = 2;
  int max_iterations = 30;
};

PoseSystem score_points(const GaussianMap& map, PointSpan points, const FastPose& pose, float d2) {
  constexpr std::array<Cell, 7> kAround = {{{}, {1}, {-1}, {0, 1}, {0, -1}, {0, 0, 1}, {0, 0, -1}}};
  PoseSystem system;
  for (const Point& local : points) {
    const Point arm = pose.turn(local);
    const Cell home = map.cell_at(arm + pose.translation);
    for (const Cell& step : kAround) {
      const Gaussian* const cell = map.gaussian({home.x + step.x, home.y + step.y, home.z + step.z});
      if (cell == nullptr || !(cell->variances[2] > 0)) continue;
      const Point offset = arm + pose.translation - cell->mean;
      const Point precisions = cell->variances.cwiseMax(0.01F * cell->variances[2]).cwiseInverse();
      const float exponent = d2 / 2 * precisions.dot((cell->axes.transpose() * offset).cwiseAbs2());
      if (exponent > 8) continue;
      const float likelihood = std::exp(-exponent);
      system.cost -= likelihood;
      system.add(arm, offset, cell->axes * (likelihood * precisions).asDiagonal() * cell->axes.transpose());
    }
  }
  return system;
}

class NdtOdometer : public Odometer {
 public:
  NdtOdometer(const TrackingScale& scale, const Options& options) : scale_(scale), options_(options) {
    if (options.cell && *options.cell < scale.voxel / 2)
      throw UsageError(
          fmt::format("a cell of {:.3g} would exhaust the memory, and hold too few points; the finest is "
                      "half a voxel, {:.3g}",
                      *options.cell, scale.voxel / 2));
    for (int level = options.levels - 1; level >= 0; --level)
      maps_.emplace_back(options.cell.value_or(2 * scale.voxel) * std::pow(2.5, level));
  }

  Pose place(PointSpan points, const Pose& guess, const Progress& progress) const override {
    Pose pose = guess;
    for (const GaussianMap& map : maps_)
      pose = climb(map, spread_sample(points, &map == &maps_.back() ? 3000 : 800), pose, progress);
    return pose;
  }

  void add(PointSpan points, const Pose& pose, const Pose& /*predicted*/) override {
    const Points placed = moved(pose, points);
    for_each_index(maps_.size(), 1, [&](size_t level) {
      maps_[level].add(placed);
      maps_[level].follow(pose.translation().cast<float>(), scale_.max_range);
    });
  }

 private:
  /// Gauss-Newton, with a step that is halved until it helps.
  Pose climb(const GaussianMap& map, PointSpan points, Pose pose, const Progress& progress) const {
    const auto d2 = static_cast<float>(ScoreShape(map.cell(), options_.outlier_share).d2);
    const auto score_at = [&](const Pose& at) {
      progress.throw_if_cancelled();
      return sum_over_ranges<PoseSystem>(points.size(), 400, [&](size_t begin, size_t end) {
        return score_points(map, points.subspan(begin, end - begin), FastPose(at), d2);
      });
    };
    PoseSystem system = score_at(pose);
    Vector6d step = system.step();
    for (int iteration = 0; iteration < options_.max_iterations &&
                            step.tail<3>().norm() / map.cell() + 5 * step.head<3>().norm() > 5e-4;
         ++iteration) {
      const Pose next = motion_about(pose.translation(), step) * pose;
      const PoseSystem there = score_at(next);
      if (there.cost > system.cost) {
        step /= 2;
        continue;
      }
      std::tie(pose, system, step) = std::tuple(next, there, there.step());
    }
    return pose;
  }

  TrackingScale scale_;
  Options options_;
  /// Coarsest first.
  std::vector<GaussianMap> maps_;
};

Description<Options> describe() {
  return Description<Options>()
      .number(&Options::cell, 1e-3, 1e4,
              {.key = "cell",
               .label = "Cell size",
               .help = "Each cell of the map holds one normal distribution. Automatic is two voxels.",
               .unit = "m"})
      .number(&Options::levels, 1, 4,
              {.key = "levels",
               .label = "Levels",
               .help = "Each further level is a map of larger cells that is fitted first, and corrects a "
                       "poorer prediction. Plain NDT has one level.",
               .advanced = true})
      .number(&Options::outlier_share, 0.01, 0.99,
              {.key = "outlier_share",
               .label = "Outlier share",
               .help = "The share of the points that is expected to fit no cell.",
               .advanced = true})
      .number(&Options::max_iterations, 1, 10000,
              {.key = "max_iterations",
               .label = "Iterations",
               .help = "The most iterations for a frame at each level.",
               .advanced = true});
}

}  // namespace

}  // namespace ndt_odometry

const Method& plugin_method() {
  static const DescribedOdometry<ndt_odometry::NdtOdometer, ndt_odometry::Options> kMethod(
      "Fits each frame to a map of normal distributions. It searches for no nearest neighbours, but needs a "
      "better prediction than KISS-ICP.",
      ndt_odometry::describe());
  return kMethod;
}

}  // namespace backsight
