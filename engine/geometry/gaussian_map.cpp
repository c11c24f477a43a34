#include "engine/geometry/gaussian_map.hpp"

#include <Eigen/Eigenvalues>

namespace backsight {

void CellMoments::add(const Point& point) {
  // More would change nothing, but let later drift smear the cell.
  constexpr uint32_t kMost = 400;
  if (count_ >= kMost) return;
  if (count_++ == 0) first_ = point;
  const Point offset = point - first_;
  sum_ += offset;
  products_.noalias() += offset * offset.transpose();
}

void CellMoments::fit() {
  const Eigen::Vector3d mean = sum_.cast<double>() / count_;
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
  solver.computeDirect((products_.cast<double>() - count_ * mean * mean.transpose()) / (count_ - 1));
  gaussian_ = {first_ + mean.cast<float>(), solver.eigenvalues().cast<float>().cwiseMax(0),
               solver.eigenvectors().cast<float>()};
  fitted_count_ = count_;
}

void GaussianMap::add(PointSpan points) {
  Points due;
  for (const Point& point : points) {
    CellMoments& moments = at(point);
    const bool was_due = moments.is_due();
    moments.add(point);
    if (!was_due && moments.is_due()) due.push_back(point);
  }
  for (const Point& point : due) at(point).fit();
}

}  // namespace backsight
