#include "engine/targets/layouts.hpp"

#include "engine/core/statistics.hpp"
#include "engine/solvers/point_fit.hpp"

namespace backsight {
namespace {

using Partners = std::pair<size_t, size_t>;

class LayoutMatcher {
 public:
  explicit LayoutMatcher(const LayoutQuestion& question) : ask_(question) {}

  std::vector<LayoutMatch> match() && {
    // Only neighbours start a match, so that a long list costs no more than its length.
    constexpr size_t kNeighbours = 8;
    for (size_t i = 0; i < ask_.first.size(); ++i) {
      std::vector<double> nearness;
      for (const Eigen::Vector3d& other : ask_.first) nearness.push_back(-(other - ask_.first[i]).norm());
      const std::vector<uint32_t> neighbours = highest(nearness, kNeighbours + 1);
      for (size_t k = 0; k < ask_.second.size(); ++k) {
        if (ask_.slack(i, k) >= 0) grow_from({i, k}, neighbours);
      }
    }
    std::ranges::stable_sort(found_, std::greater(),
                             [](const LayoutMatch& each) { return each.pairs.size(); });
    std::vector<LayoutMatch> distinct;
    for (const LayoutMatch& each : found_) {
      const auto shared_with = [&](const LayoutMatch& other) {
        return std::ranges::count_if(
            each.pairs, [&](const Partners& pair) { return std::ranges::binary_search(other.pairs, pair); });
      };
      if (std::ranges::none_of(distinct, [&](const LayoutMatch& other) {
            return shared_with(other) >= std::min<std::ptrdiff_t>(3, std::ssize(each.pairs));
          }))
        distinct.push_back(each);
    }
    return distinct;
  }

 private:
  bool agree(const Partners& one, const Partners& other) const {
    if (one.first == other.first || one.second == other.second) return false;
    const Eigen::Vector3d way = ask_.first[one.first] - ask_.first[other.first];
    const Eigen::Vector3d its = ask_.second[one.second] - ask_.second[other.second];
    const double misfit = std::abs(way.norm() - its.norm()) - ask_.share * way.norm();
    if (misfit > 0.1 * way.norm() || ask_.slack(other.first, other.second) < 0) return false;
    return misfit < std::hypot(ask_.slack(one.first, one.second), ask_.slack(other.first, other.second));
  }

  bool are_level(const Partners& one, const Partners& other) const {
    const Eigen::Vector3d way = ask_.first[one.first] - ask_.first[other.first];
    return ask_.level && std::abs(way.z() - ask_.second[one.second].z() + ask_.second[other.second].z()) <
                             *ask_.level * way.norm() + ask_.slack(one.first, one.second) +
                                 ask_.slack(other.first, other.second);
  }

  bool is_known(const std::vector<Partners>& seed) const {
    return std::ranges::any_of(found_, [&](const LayoutMatch& each) {
      return std::ranges::all_of(
          seed, [&](const Partners& pair) { return std::ranges::binary_search(each.pairs, pair); });
    });
  }

  void grow_from(const Partners& start, std::span<const uint32_t> neighbours) {
    constexpr size_t kMostMatches = 2000;
    std::vector<Partners> others;
    for (const size_t j : neighbours) {
      for (size_t l = 0; l < ask_.second.size(); ++l) {
        if (agree(start, {j, l})) others.emplace_back(j, l);
      }
    }
    for (size_t a = 0; a < others.size() && found_.size() < kMostMatches; ++a) {
      for (size_t b = 0; b < a; ++b) {
        if (agree(others[a], others[b])) grow({start, others[a], others[b]});
      }
      if (are_level(start, others[a])) grow({start, others[a]});
    }
  }

  /// Absent if the points leave a turn free, or only fit as a mirror image.
  std::optional<Pose> fit_of(const std::vector<Partners>& pairs) const {
    std::vector<Eigen::Vector3d> from;
    std::vector<Eigen::Vector3d> to;
    for (const auto& [i, k] : pairs) {
      from.push_back(ask_.first[i]);
      to.push_back(ask_.second[k]);
    }
    const std::optional<PointFit> fit = fit_points(from, to, pairs.size() == 2);
    if (!fit || (fit->is_level && !ask_.level)) return std::nullopt;
    for (size_t i = 0; i < pairs.size(); ++i) {
      const double arm = (from[i] - from[i == 0 ? 1 : 0]).norm();
      if (fit->residuals[i].norm() > ask_.slack(pairs[i].first, pairs[i].second) +
                                         arm * (ask_.share + (fit->is_level ? *ask_.level : 0)))
        return std::nullopt;
    }
    return fit->motion;
  }

  void grow(std::vector<Partners> pairs) {
    std::optional<Pose> pose = is_known(pairs) ? std::nullopt : fit_of(pairs);
    if (!pose) return;
    for (size_t i = 0; i < ask_.first.size(); ++i) {
      const Eigen::Vector3d moved = *pose * ask_.first[i];
      const auto nearest = std::ranges::min_element(
          ask_.second, {}, [&](const Eigen::Vector3d& place) { return (place - moved).squaredNorm(); });
      const Partners added(i, nearest - ask_.second.begin());
      if (!std::ranges::all_of(pairs, [&](const Partners& each) { return agree(each, added); })) continue;
      pairs.push_back(added);
      if (const std::optional<Pose> better = fit_of(pairs)) {
        pose = better;
      } else {
        pairs.pop_back();
      }
    }
    std::ranges::sort(pairs);
    found_.push_back({std::move(pairs), *pose});
  }

  const LayoutQuestion& ask_;
  std::vector<LayoutMatch> found_;
};

}  // namespace

std::vector<LayoutMatch> match_layouts(const LayoutQuestion& question) {
  return LayoutMatcher(question).match();
}

}  // namespace backsight
