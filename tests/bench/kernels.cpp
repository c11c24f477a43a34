// Times our fast paths beside PCL's, on the same scans and in the same run.

#include <fmt/format.h>
#include <pcl/registration/gicp.h>

#include "engine/core/allocator.hpp"
#include "engine/core/statistics.hpp"
#include "engine/core/stopwatch.hpp"
#include "engine/features/fpfh.hpp"
#include "engine/geometry/normals.hpp"
#include "engine/geometry/voxel_grid.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/solvers/icp.hpp"
#include "tests/support/pcl_cloud.hpp"
#include "tests/support/pcl_peer.hpp"
#include "tests/support/testing.hpp"

namespace backsight {
namespace {

void race(const std::string& scans, const std::string& step, const std::function<void()>& ours,
          const std::function<void()>& theirs) {
  std::vector<double> our_seconds;
  std::vector<double> their_seconds;
  for (int round = 0; round < 5; ++round) {
    Stopwatch watch;
    ours();
    our_seconds.push_back(watch.lap());
    theirs();
    their_seconds.push_back(watch.lap());
  }
  const double our_median = quantile(our_seconds, 0.5);
  const double their_median = quantile(their_seconds, 0.5);
  fmt::print("| {} | {} | {:.1f} | {:.1f} | {:.1f} |\n", scans, step, 1000 * our_median, 1000 * their_median,
             their_median / our_median);
}

Surface with_normals(const Points& points, Points normals) {
  orient_towards(Point::Zero(), points, normals);
  Surface surface;
  for (size_t i = 0; i < points.size(); ++i) {
    if (normals[i].squaredNorm() > 0.5F) surface.add(points[i], normals[i]);
  }
  return surface;
}

Pose our_generalized_icp(const Points& source, const Points& target, const Pose& start, float voxel) {
  const Surface from = with_normals(source, estimate_normals(source, 2 * voxel, 2).directions);
  const Surface onto = with_normals(target, estimate_normals(target, 2 * voxel, 2).directions);
  const IcpOptions options{.cost = IcpCost::kGeneralized,
                           .kernel = RobustKernel::kNone,
                           .reach = 4 * voxel,
                           .first_width = voxel,
                           .last_width = voxel};
  return run_icp(from.span(), onto.span(), KdTree(onto.points), start, options).target_from_source;
}

Pose pcl_generalized_icp(const Points& source, const Points& target, const Pose& start, float voxel) {
  pcl::GeneralizedIterativeClosestPoint<pcl::PointXYZ, pcl::PointXYZ> icp;
  icp.setInputSource(pcl_peer::to_pcl(source));
  icp.setInputTarget(pcl_peer::to_pcl(target));
  icp.setMaxCorrespondenceDistance(4 * voxel);
  pcl::PointCloud<pcl::PointXYZ> aligned;
  icp.align(aligned, start.matrix().cast<float>());
  return Pose(icp.getFinalTransformation().cast<double>());
}

void race_all(const std::string& name, const ScanPtr& source_scan, const ScanPtr& target_scan, float voxel) {
  race(
      name, "Thinning", [&] { voxel_centroids(source_scan->points, voxel); },
      [&] { pcl_peer::thin(source_scan->points, voxel); });
  const Points source = voxel_centroids(source_scan->points, voxel);
  const Points target = voxel_centroids(target_scan->points, voxel);
  race(
      name, "Normals and FPFH",
      [&] {
        compute_fpfh(with_normals(source, estimate_normals(source, 2 * voxel).directions).span(), 5 * voxel);
      },
      [&] { pcl_peer::fpfh(with_normals(source, pcl_peer::normals(source, 2 * voxel)).span(), 5 * voxel); });

  const Pose aligned = testing::run_method("auto", {source_scan, target_scan}).target_from_source.value();
  const Pose start = aligned * translation_by({voxel, -voxel, 0.3 * voxel}) * turn_about_z(to_radians(2));
  Pose ours;
  Pose theirs;
  race(
      name, "Generalized ICP", [&] { ours = our_generalized_icp(source, target, start, voxel); },
      [&] { theirs = pcl_generalized_icp(source, target, start, voxel); });
  const PoseError apart = pose_error(ours, theirs);
  fmt::print(stderr, "{}: the two ICP results are {:.3f} degrees and {:.4f} m apart\n", name, apart.degrees,
             apart.distance);
}

}  // namespace
}  // namespace backsight

int main() try {
  using namespace backsight;
  keep_freed_memory();
  fmt::print("| Scans | Step | Backsight, ms | PCL, ms | Ratio |\n| --- | --- | --- | --- | --- |\n");
  const testing::TestPair room = testing::simulated_pair("room", 1, 1'000'000);
  race_all("simulated room", room.source, room.target, 0.1F);
  const std::filesystem::path data = testing::shared_folder() / "data";
  if (!std::filesystem::exists(data)) {
    fmt::print(stderr, "No real scans: set BACKSIGHT_SHARED to their folder.\n");
    return 0;
  }
  race_all("eth-tls-office", load_scan(data / "eth-tls-office/s1.pcd"),
           load_scan(data / "eth-tls-office/s0.pcd"), 0.2F);
  race_all("kitti-00", load_scan(data / "kitti-00/000001.bin"), load_scan(data / "kitti-00/000000.bin"),
           0.3F);
  return 0;
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
