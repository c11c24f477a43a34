#include "plugins/go-icp/translation_search.hpp"

namespace backsight {
namespace {

class CubeBounds {
 public:
  CubeBounds(const GoIcpProblem& problem, PointSpan turned, float slack)
      : problem_(problem), turned_(turned), gaps_(turned.size()) {
    for (const Point& point : turned) slacks_.push_back(slack * point.norm());
  }

  /// Sets both bounds. Once the lower is sure to reach `to_beat`, they are left at that.
  void set(Cube& cube, float to_beat) {
    constexpr size_t kBlock = 32;
    const float reach = std::numbers::sqrt3_v<float> * cube.half_side;
    const size_t count = turned_.size();
    const bool trims = problem_.kept < count;
    cube.lower = cube.upper = 0;
    for (size_t begin = 0; begin < count; begin += kBlock) {
      const size_t end = std::min(count, begin + kBlock);
      for (size_t i = begin; i < end; ++i)
        gaps_[i] = problem_.distances.at(turned_[i] + cube.centre) - slacks_[i];
      if (trims) continue;
      add(begin, end, reach, cube);
      if (cube.lower >= to_beat) return;
    }
    if (!trims) return;
    // Both bounds grow with the gap, so the same points are the closest for both.
    std::nth_element(gaps_.begin(), gaps_.begin() + static_cast<std::ptrdiff_t>(problem_.kept), gaps_.end());
    add(0, problem_.kept, reach, cube);
  }

 private:
  void add(size_t begin, size_t end, float reach, Cube& cube) const {
    const Eigen::Map<const Eigen::ArrayXf> gaps(&gaps_[begin], static_cast<Eigen::Index>(end - begin));
    cube.upper += gaps.max(0.0F).square().sum();
    cube.lower += (gaps - reach).max(0.0F).square().sum();
  }

  const GoIcpProblem& problem_;
  PointSpan turned_;
  std::vector<float> slacks_;
  std::vector<float> gaps_;
};

}  // namespace

BestTranslation search_translations(const GoIcpProblem& problem, PointSpan turned, float slack,
                                    float to_beat) {
  CubeBounds bounds(problem, turned, slack);
  BestTranslation best{problem.target_centre, to_beat, to_beat};
  CubeQueue queue;
  queue.push({problem.target_centre, problem.translation_half_side});
  while (!queue.empty()) {
    const Cube parent = queue.top();
    // Splitting a cube far smaller than a cell of the distance transform would teach nothing.
    if (best.error - parent.lower < problem.tolerance ||
        parent.half_side < problem.distances.cell_size() / 8 || queue.size() > kMostCubes ||
        problem.is_late())
      break;
    queue.pop();
    for (unsigned corner = 0; corner < 8; ++corner) {
      Cube cube = parent.octant(corner);
      bounds.set(cube, best.error);
      if (cube.upper < best.error) {
        best.error = cube.upper;
        best.translation = cube.centre;
      }
      if (cube.lower < best.error) queue.push(cube);
    }
  }
  best.lower = queue.empty() ? best.error : std::min(best.error, queue.top().lower);
  return best;
}

}  // namespace backsight
