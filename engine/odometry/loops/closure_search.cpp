#include <fmt/format.h>

#include <queue>

#include "engine/odometry/loops/closures.hpp"
#include "engine/odometry/loops/key_frames.hpp"
#include "engine/odometry/loops/limits.hpp"
#include "engine/pipeline/pair_run.hpp"

namespace backsight {
namespace {

/// Goes through the keys in order. Each closure shortens the ways between keys, and so narrows what later
/// ones may claim; nothing has to be adjusted meanwhile.
class ClosureSearch {
 public:
  ClosureSearch(KeyFrames& keys, const PairMethod& method, const Progress& progress)
      : keys_(keys), method_(method), progress_(progress.silent()), ties_(keys.size()) {
    if (keys.is_planar()) common_.resolution = keys.voxel();
    for (size_t key = 1; key < keys.size(); ++key) tie(key, key - 1, tracked(key, key - 1), keys[key].way);
  }

  /// Absent if there was nothing to try, and false if that has failed.
  std::optional<bool> try_from(size_t key) {
    const std::optional<Guess> guess = likeliest_return(key);
    if (!guess) return std::nullopt;
    const std::optional<Pose> found = register_return(key, *guess);
    if (!found) return false;
    tie(key, guess->key, *found, 0);
    closures.push_back({keys_[key].frame, keys_[guess->key].frame, *found,
                        pose_error(*found, tracked(key, guess->key)).distance});
    return true;
  }

  std::vector<Closure> closures;

 private:
  /// Where one key lies for another, by the shortest way between them.
  struct Guess {
    size_t key = 0;
    Pose key_from_start = Pose::Identity();
    double way = std::numeric_limits<double>::infinity();
  };

  Pose tracked(size_t source, size_t target) const {
    return keys_[target].world_from_key.inverse() * keys_[source].world_from_key;
  }

  void tie(size_t source, size_t target, const Pose& target_from_source, double way) {
    ties_[source].push_back({target, target_from_source, way});
    ties_[target].push_back({source, target_from_source.inverse(), way});
  }

  double drift_over(double way) const {
    return kLoopLimits.least_drift * keys_.voxel() + kLoopLimits.drift_share * way;
  }

  std::vector<Guess> guesses_from(size_t start) const {
    std::vector<Guess> guesses(start + 1);
    guesses[start] = {start, Pose::Identity(), 0};
    std::priority_queue<std::pair<double, size_t>> open;
    for (open.emplace(0, start); !open.empty();) {
      const auto [less_way, key] = open.top();
      open.pop();
      if (-less_way > guesses[key].way) continue;
      for (const Guess& next : ties_[key]) {
        if (next.key > start || next.way - less_way >= guesses[next.key].way) continue;
        guesses[next.key] = {next.key, next.key_from_start * guesses[key].key_from_start,
                             next.way - less_way};
        open.emplace(less_way - next.way, next.key);
      }
    }
    return guesses;
  }

  std::optional<Guess> likeliest_return(size_t key) {
    constexpr size_t kMostCompared = 12;
    const double radius = keys_.radius();
    std::vector<std::pair<double, Guess>> near;
    for (const Guess& guess : guesses_from(key)) {
      const double apart =
          guess.key_from_start.translation().norm() / (kLoopLimits.reach * radius + drift_over(guess.way));
      // A 2D laser sees only what is ahead.
      const double turned = keys_.is_planar() ? rotation_degrees(guess.key_from_start.linear()) / 100 : 0;
      if (guess.way > kLoopLimits.shortest_way * radius && apart < 1 && turned < 1)
        near.emplace_back(apart + turned, guess);
    }
    if (near.empty()) return std::nullopt;
    const auto by_cost = [](const auto& first, const auto& second) { return first.first < second.first; };
    std::ranges::stable_sort(near, by_cost);
    const auto within_drift =
        static_cast<size_t>(2 * drift_over(near[0].second.way) / (kLoopLimits.key_spacing * radius));
    near.resize(std::min({near.size(), kMostCompared, 1 + within_drift}));
    for (size_t i = 0; near.size() > 1 && i < near.size(); ++i)
      near[i].first += 4 * keys_.unlikeness(key, near[i].second.key);
    return std::ranges::min_element(near, by_cost)->second;
  }

  std::optional<Pose> register_return(size_t key, const Guess& guess) {
    const std::shared_ptr<const PreparedScan> source = keys_.scan(key);
    const std::shared_ptr<const PreparedScan> target = keys_.scan(guess.key);
    const double drift = drift_over(guess.way);
    const PairRequest request{{}, guess.key_from_start, {}, {StartPrior::Knows::kPose, drift}, common_};
    const PairResult result = register_pair(*source, *target, method_, request, progress_);
    if (result.judgement.verdict != Verdict::kAligned) return std::nullopt;
    const Pose& found = *result.target_from_source;
    const PoseError correction = pose_error(found, guess.key_from_start);
    const double degrees =
        kLoopLimits.least_degrees + kLoopLimits.degrees_per_radius * guess.way / keys_.radius();
    if (correction.distance > drift || correction.degrees > std::min(degrees, kLoopLimits.most_degrees))
      return std::nullopt;
    if (correction.distance < kLoopLimits.small_correction * keys_.voxel() &&
        correction.degrees < kLoopLimits.least_degrees)
      return found;
    const PreparedPair pair(*source, *target, static_cast<float>(result.resolution), progress_);
    if (ends_a_contradiction(pair.fine(), guess.key_from_start, found) && has_witness(key, guess.key, found))
      return found;
    return std::nullopt;
  }

  /// The storey above and the corridor next door fit as well as a return does. But they can also be where the
  /// tracking has them, or a little farther off, and a true return cannot: its walls would stand in empty
  /// space.
  static bool ends_a_contradiction(const LevelPair& levels, const Pose& guess, const Pose& found) {
    const auto contradiction_at = [&](const Pose& pose) {
      return weigh_evidence(levels, levels, pose, {1500, 0.7F}).contradicting;
    };
    const float least = contradiction_at(found) + kLoopLimits.least_contradiction;
    const Eigen::Vector3d away = guess.translation() - found.translation();
    return std::ranges::all_of(std::array{0.0, 0.15, 0.3}, [&](double share) {
      return contradiction_at(translation_by(share * away) * guess) > least;
    });
  }

  /// Whether the keys round both ends fit too, where the closure puts them.
  bool has_witness(size_t later, size_t earlier, const Pose& earlier_from_later) {
    for (const size_t source : {later - 1, later + 1}) {
      if (source >= keys_.size()) continue;
      const auto start_for = [&](size_t target) {
        return Pose(tracked(earlier, target) * earlier_from_later * tracked(source, later));
      };
      const size_t target =
          std::ranges::min({std::max<size_t>(earlier, 1) - 1, earlier + 1}, {},
                           [&](size_t each) { return start_for(each).translation().norm(); });
      const PairResult result = confirm_pose(*keys_.scan(source), *keys_.scan(target), start_for(target),
                                             {.common = common_}, progress_);
      if (result.judgement.verdict == Verdict::kAligned &&
          pose_error(*result.target_from_source, start_for(target)).distance < keys_.voxel())
        return true;
    }
    return false;
  }

  KeyFrames& keys_;
  const PairMethod& method_;
  Progress progress_;
  CommonOptions common_ = without_precision_stage();
  /// For each key, its neighbours along the path and across closures.
  std::vector<std::vector<Guess>> ties_;
};

}  // namespace

std::vector<Closure> find_closures(const Sequence& sequence, const Trajectory& trajectory,
                                   const PairMethod& method, const Progress& progress) {
  constexpr size_t kFewestFrames = 30;
  constexpr size_t kLongestPause = 6;
  if (trajectory.frames.size() < kFewestFrames) return {};
  KeyFrames keys(sequence, trajectory);
  ClosureSearch search(keys, method, progress);
  // A long stretch that only looks like a return must not cost more than tracking it did.
  size_t failures = 0;
  for (size_t key = 1; key < keys.size(); ++key) {
    progress.step(key, keys.size()).report(0, "Closing loops");
    const bool has_failed = search.try_from(key) == false;
    failures = has_failed ? failures + 1 : 0;
    if (key + 2 < keys.size()) key = std::min(key + std::min(failures / 2, kLongestPause), keys.size() - 2);
  }
  return search.closures;
}

}  // namespace backsight
