#include "tests/support/pcl_peer.hpp"

#include <pcl/features/fpfh_omp.h>
#include <pcl/features/normal_3d_omp.h>
#include <pcl/filters/voxel_grid.h>

#include <thread>

#include "tests/support/pcl_cloud.hpp"

namespace backsight::pcl_peer {

Points thin(PointSpan points, float voxel) {
  pcl::VoxelGrid<pcl::PointXYZ> grid;
  grid.setLeafSize(voxel, voxel, voxel);
  grid.setInputCloud(to_pcl(points));
  pcl::PointCloud<pcl::PointXYZ> thinned;
  grid.filter(thinned);
  Points result;
  for (const pcl::PointXYZ& point : thinned) result.emplace_back(point.getVector3fMap());
  return result;
}

Points normals(PointSpan points, float radius) {
  pcl::NormalEstimationOMP<pcl::PointXYZ, pcl::Normal> estimation(std::thread::hardware_concurrency());
  estimation.setInputCloud(to_pcl(points));
  estimation.setRadiusSearch(radius);
  pcl::PointCloud<pcl::Normal> found;
  estimation.compute(found);
  Points result;
  for (const pcl::Normal& normal : found) result.emplace_back(normal.getNormalVector3fMap());
  return result;
}

Descriptors fpfh(SurfaceSpan surface, float radius) {
  const auto directions = std::make_shared<pcl::PointCloud<pcl::Normal>>();
  for (const Point& normal : surface.normals) directions->emplace_back(normal.x(), normal.y(), normal.z());
  pcl::FPFHEstimationOMP<pcl::PointXYZ, pcl::Normal, pcl::FPFHSignature33> estimation(
      std::thread::hardware_concurrency());
  estimation.setInputCloud(to_pcl(surface.points));
  estimation.setInputNormals(directions);
  estimation.setRadiusSearch(radius);
  pcl::PointCloud<pcl::FPFHSignature33> found;
  estimation.compute(found);
  Descriptors result(found.size(), 33);
  for (size_t i = 0; i < found.size(); ++i) std::copy_n(found[i].histogram, 33, result.row(i).begin());
  return result;
}

}  // namespace backsight::pcl_peer
