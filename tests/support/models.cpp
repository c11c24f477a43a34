#include "tests/support/models.hpp"

#include <fmt/format.h>

#include "tests/support/testing.hpp"

namespace backsight::testing {
namespace {

std::vector<Eigen::AlignedBox3d> boxes_of_room() {
  using Corner = Eigen::Vector3d;
  return {{Corner(-0.2, 0, 0), Corner(0, 6, 3)},  {Corner(9, 0, 0), Corner(9.2, 6, 3)},
          {Corner(0, -0.2, 0), Corner(9, 0, 3)},  {Corner(0, 6, 0), Corner(9, 6.2, 3)},
          {Corner(0, 0, -0.2), Corner(9, 6, 0)},  {Corner(0, 0, 3), Corner(9, 6, 3.2)},
          {Corner(0, 4, 0), Corner(2, 6, 3)},     {Corner(6, 0, 0), Corner(6.4, 0.4, 3)},
          {Corner(4, 3, 0), Corner(4.4, 3.4, 3)}, {Corner(0, 2, 2.6), Corner(9, 2.3, 3)}};
}

}  // namespace

std::string room_model() {
  std::string text;
  for (const Eigen::AlignedBox3d& box : boxes_of_room()) {
    for (int corner = 0; corner < 8; ++corner)
      text += fmt::format("v {}\n",
                          fmt::join(box.corner(static_cast<Eigen::AlignedBox3d::CornerType>(corner)), " "));
    text += "f -8 -6 -5 -7\nf -4 -3 -1 -2\nf -8 -7 -3 -4\nf -6 -2 -1 -5\nf -8 -4 -2 -6\nf -7 -5 -1 -3\n";
  }
  return text;
}

ScanPtr scan_of_room_model(const Pose& model_from_scanner) {
  std::vector<Eigen::AlignedBox3d> boxes = boxes_of_room();
  for (const double x : {2.5, 4.5, 7.0})
    boxes.emplace_back(Eigen::Vector3d(x, 4.6, 0), Eigen::Vector3d(x + 1.4, 5.6, 1.1));
  Random random(1);
  Points points;
  while (points.size() < 100'000) {
    const Eigen::Vector3d ray =
        Eigen::Vector3d::NullaryExpr([&] { return random.normal(); }).eval().normalized();
    const Eigen::Array3d way = model_from_scanner.linear() * ray;
    double range = 20;
    for (const Eigen::AlignedBox3d& box : boxes) {
      const Eigen::Array3d low = (box.min() - model_from_scanner.translation()).array() / way;
      const Eigen::Array3d high = (box.max() - model_from_scanner.translation()).array() / way;
      if (const double in = low.min(high).maxCoeff(); in > 0 && in <= low.max(high).minCoeff())
        range = std::min(range, in);
    }
    points.emplace_back((ray * (range + random.normal(0.002))).cast<float>());
  }
  return scan_of(points);
}

}  // namespace backsight::testing
