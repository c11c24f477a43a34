#pragma once

#include <pcl/point_cloud.h>
#include <pcl/point_types.h>

#include "engine/geometry/cloud.hpp"

namespace backsight::pcl_peer {

inline pcl::PointCloud<pcl::PointXYZ>::Ptr to_pcl(PointSpan points) {
  auto cloud = std::make_shared<pcl::PointCloud<pcl::PointXYZ>>();
  cloud->reserve(points.size());
  for (const Point& point : points) cloud->emplace_back(point.x(), point.y(), point.z());
  return cloud;
}

}  // namespace backsight::pcl_peer
