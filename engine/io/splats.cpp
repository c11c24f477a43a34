#include "engine/io/splats.hpp"

namespace backsight {
namespace {

constexpr std::array<std::string_view, 7> kSplatShape = {"rot_0",   "rot_1",   "rot_2",  "rot_3",
                                                         "scale_0", "scale_1", "scale_2"};

bool has_splats(const ScanHeader& header) {
  return std::ranges::all_of(kSplatShape,
                             [&](std::string_view name) { return header.find(name).has_value(); });
}

}  // namespace

bool is_splat_shape(std::string_view field) {
  return std::ranges::count(kSplatShape, field) > 0;
}

bool has_splat_harmonics(const ScanHeader& header) {
  return has_splats(header) && header.find("f_rest_0");
}

void move_splats(const Eigen::Matrix3d& rotation, double scale, const ScanHeader& header, PointBlock& block) {
  if (!has_splats(header)) return;
  std::array<double*, kSplatShape.size()> columns{};
  for (size_t i = 0; i < columns.size(); ++i)
    columns[i] = block.attributes[*header.find(kSplatShape[i])].data();
  const auto [w, x, y, z, first_size, second_size, third_size] = columns;
  const Eigen::Quaterniond turn = Eigen::Quaterniond(rotation).normalized();
  const double growth = std::log(scale);
  for (size_t i = 0; i < block.positions.size(); ++i) {
    const Eigen::Quaterniond turned = turn * Eigen::Quaterniond(w[i], x[i], y[i], z[i]);
    w[i] = turned.w();
    x[i] = turned.x();
    y[i] = turned.y();
    z[i] = turned.z();
    for (double* const size : {first_size, second_size, third_size}) size[i] += growth;
  }
}

}  // namespace backsight
