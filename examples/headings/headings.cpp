// A whole plugin on the stable interface: its options, and a function that proposes poses.

#include <backsight/plugin.hpp>
#include <cmath>
#include <numbers>

namespace backsight::api {
namespace {

Xyz centroid_of(std::span<const SurfacePoint> points) {
  Xyz sum = {};
  for (const SurfacePoint& point : points) {
    for (size_t axis = 0; axis < 3; ++axis)
      sum[axis] += point.position[axis] / static_cast<double>(points.size());
  }
  return sum;
}

std::vector<Matrix> propose_headings(const PairContext& context) {
  const Xyz from = centroid_of(context.source());
  const Xyz to = centroid_of(context.target());
  const auto count = static_cast<int>(context.option("count"));
  std::vector<Matrix> poses;
  for (int i = 0; i < count; ++i) {
    const double turns = static_cast<double>(i) / count;
    context.report(turns);
    const double cosine = std::cos(2 * std::numbers::pi * turns);
    const double sine = std::sin(2 * std::numbers::pi * turns);
    poses.push_back({{{cosine, -sine, 0, to[0] - cosine * from[0] + sine * from[1]},
                      {sine, cosine, 0, to[1] - sine * from[0] - cosine * from[1]},
                      {0, 0, 1, to[2] - from[2]},
                      {0, 0, 0, 1}}});
  }
  return poses;
}

}  // namespace

const PairPlugin& pair_plugin() {
  static const PairPlugin kPlugin{
      "Puts one centroid on the other, at several headings. For levelled scans that show much the same.",
      {{.key = "count",
        .label = "Headings",
        .help = "How many turns about z are tried.",
        .default_value = 12,
        .least = 1,
        .most = 360,
        .is_whole = true}},
      propose_headings};
  return kPlugin;
}

}  // namespace backsight::api
