#include "engine/network/network_run.hpp"

#include <set>

#include "engine/core/side_by_side.hpp"
#include "engine/core/statistics.hpp"
#include "engine/core/stopwatch.hpp"
#include "engine/io/scan_units.hpp"
#include "engine/network/adjustment/adjustment.hpp"
#include "engine/network/adjustment/datum.hpp"
#include "engine/network/adjustment/loops.hpp"
#include "engine/network/limits.hpp"
#include "engine/network/pairing/pair_choice.hpp"
#include "engine/network/station_verdicts.hpp"

namespace backsight {
namespace {

std::shared_ptr<const PairResult> kept(PairResult result) {
  return std::make_shared<const PairResult>(as_link(std::move(result)));
}

class NetworkRun {
 public:
  NetworkRun(const NetworkRequest& request, std::vector<Link>& links, const Progress& progress)
      : request_(request),
        stations_(request.stations, request.options, request.settings, progress),
        links_(links) {}

  void search(const Progress& progress) {
    if (request_.search && request_.options.is_chain) search_chain(progress);
    if (!request_.search || request_.options.is_chain) {
      assembly_ = assemble(stations_, links_, true, progress.part(1, 1));
      return;
    }
    const PairChoice choice(stations_, progress.part(0, 0.1));
    std::vector<StationPair> pairs = choice.first_pairs(links_);
    // No one knows how many rounds there will be; each takes a share of what is left.
    for (double done = 0.1, share = 0.7; !pairs.empty() || assembly_.groups.empty(); share = 0.25) {
      const double end = done + share * (1 - done);
      search_pairs(pairs, progress.part(done, end));
      assembly_ = assemble(stations_, links_, false, progress.part(end, end));
      pairs = choice.bridging_pairs(links_, assembly_);
      done = end;
    }
    if (assembly_.groups.size() > 1) assembly_ = assemble(stations_, links_, true, progress.part(1, 1));
  }

  void adjust(const Progress& progress) {
    const bool adjusts = !request_.options.is_chain;
    // First the long loops, whose ends may be too far apart for a refinement to find each other.
    if (adjusts)
      adjust_to_links(stations_, links_, consistent_links(kAdjustmentLimits.off_with_open_loops, false),
                      assembly_, progress.part(0, 0.1));
    derive_links(progress.part(0.1, 0.6));
    used_ = consistent_links(kAdjustmentLimits.off_with_closed_loops, true);
    if (!adjusts) return;
    adjust_to_links(stations_, links_, used_, assembly_, progress.part(0.6, 0.7));
    used_ = consistent_links(kAdjustmentLimits.off_when_adjusted, true);
    refine_jointly(stations_, links_, used_, assembly_, progress.part(0.7, 0.85));
    adjust_precisely(stations_, links_, used_, assembly_, progress.part(0.85, 1));
  }

  NetworkOutcome conclude(const Progress& progress) const {
    NetworkOutcome outcome;
    for (size_t i = 0; i < links_.size(); ++i) outcome.links.push_back(outcome_of(i));
    close_loops(stations_, links_, assembly_, outcome);
    fix_datum(stations_, assembly_, request_.control, outcome);
    judge_stations(stations_, links_, assembly_, request_.control, outcome, progress);
    return outcome;
  }

 private:
  void search_pairs(const std::vector<StationPair>& pairs, const Progress& progress) {
    std::vector<Link> found(pairs.size());
    side_by_side(pairs.size(), "Registering pair", progress, [&](size_t i, const Progress& quiet) {
      const auto [source, target] = pairs[i];
      found[i] = {source, target,
                  kept(request_.search(source, target, stations_.request(source, target), quiet))};
    });
    links_.insert(links_.end(), found.begin(), found.end());
  }

  /// Each start carries on from where the last station was found, so that the priors' drift does not add up.
  void search_chain(const Progress& progress) {
    std::optional<Pose> world_from_last = stations_.expected_world_from_scan(0);
    for (size_t i = 1; i < stations_.size(); ++i) {
      auto link = std::find_if(links_.begin(), links_.end(), [&](const Link& each) {
        return each.source == i && each.target == i - 1 && !each.is_derived;
      });
      if (link == links_.end()) {
        const std::array priors = {stations_.expected_position(i - 1), stations_.expected_position(i)};
        const Eigen::Vector3d last_eye = stations_.scan(i - 1).origin + stations_.eye(i - 1);
        const PairRequest request =
            world_from_last && priors[0] && priors[1]
                ? stations_.request(i, i - 1, *world_from_last * last_eye + *priors[1] - *priors[0],
                                    *world_from_last)
                : stations_.request(i, i - 1);
        link = links_.insert(
            link,
            {i, i - 1, kept(request_.search(i, i - 1, request, progress.step(i - 1, stations_.size() - 1)))});
      }
      const bool carries_on = world_from_last && link->result->judgement.verdict == Verdict::kAligned;
      world_from_last = carries_on ? *world_from_last * *link->result->target_from_source
                                   : stations_.expected_world_from_scan(i);
    }
  }

  bool is_within_group(const Link& link) const {
    return link.result->target_from_source &&
           assembly_.group_of[link.source] == assembly_.group_of[link.target];
  }

  /// How far the link and the network put its source apart, in the pair's coarse voxels.
  double voxels_off(const Link& link) const {
    const PreparedPair pair = stations_.pair(link.source, link.target);
    return separation(local_pose_of(stations_, link), assembly_.target_from_source(link.source, link.target),
                      pair.fine().source.spread()) /
           pair.coarse().voxel();
  }

  /// One for each pair at most: a marked one before a searched one before a derived one.
  std::vector<size_t> consistent_links(double voxels, bool with_derived) const {
    std::map<StationPair, size_t> best;
    const auto merit = [&](size_t i) {
      return std::tuple(links_[i].trust == Trust::kRight, !links_[i].is_derived, i);
    };
    for (size_t i = 0; i < links_.size(); ++i) {
      const Link& link = links_[i];
      const Verdict verdict = link.result->judgement.verdict;
      const bool is_trusted =
          link.trust == Trust::kRight || (link.trust == Trust::kByVerdict && verdict != Verdict::kFailed);
      if (!is_trusted || !is_within_group(link) || (link.is_derived && !with_derived)) continue;
      if (voxels_off(link) >
          (verdict == Verdict::kAligned ? voxels : std::min(voxels, kAdjustmentLimits.off_with_closed_loops)))
        continue;
      size_t& chosen = best.try_emplace(std::minmax(link.source, link.target), i).first->second;
      if (merit(i) > merit(chosen)) chosen = i;
    }
    std::vector<size_t> indices;
    indices.reserve(best.size());
    for (const auto& entry : best) indices.push_back(entry.second);
    return indices;
  }

  /// The neighbours that a station shares most surface with, as the group lies.
  std::vector<size_t> overlapping_neighbours(size_t station) const {
    std::vector<size_t> others = assembly_.groups[assembly_.group_of[station]];
    std::erase(others, station);
    std::vector<double> merits;
    merits.reserve(others.size());
    for (const size_t other : others)
      merits.push_back(
          -(assembly_.target_from_source(other, station) * stations_.eye(other) - stations_.eye(station))
               .norm());
    others = pick(others, highest(merits, kAdjustmentLimits.neighbours_weighed));
    merits.clear();
    for (const size_t other : others)
      merits.push_back(weigh_placed(stations_, assembly_.placed(station), assembly_.placed(other)).agreeing);
    std::vector<uint32_t> best = highest(merits, kAdjustmentLimits.neighbours_linked);
    std::erase_if(best, [&](uint32_t i) { return merits[i] < kAdjustmentLimits.worth_a_link; });
    return pick(others, best);
  }

  /// Links the overlapping pairs that no search has, and those that a rival has tied.
  void derive_links(const Progress& progress) {
    std::vector<std::vector<size_t>> neighbours(stations_.size());
    side_by_side(request_.options.is_chain ? 0 : stations_.size(), "Finding the neighbours of station",
                 progress.part(0, 0.2),
                 [&](size_t i, const Progress& /*quiet*/) { neighbours[i] = overlapping_neighbours(i); });
    for (const Assembly::Tie& tie : assembly_.ties) neighbours[tie.source].push_back(tie.target);
    std::set<StationPair> wanted;
    for (size_t i = 0; i < neighbours.size(); ++i) {
      for (const size_t other : neighbours[i]) wanted.emplace(std::max(i, other), std::min(i, other));
    }
    const auto drop = [&](const Link& link) {
      wanted.erase({std::max(link.source, link.target), std::min(link.source, link.target)});
    };
    for (const size_t link : consistent_links(kAdjustmentLimits.off_when_adjusted, true)) drop(links_[link]);
    for (const Link& link : links_) {
      if (link.trust != Trust::kByVerdict) drop(link);
    }
    const std::vector<StationPair> pairs(wanted.begin(), wanted.end());
    std::vector<Link> found(pairs.size());
    side_by_side(pairs.size(), "Closing loop", progress.part(0.2, 1), [&](size_t i, const Progress& quiet) {
      const auto [source, target] = pairs[i];
      const Pose pose = to_files(assembly_.target_from_source(source, target), stations_.scan(source),
                                 stations_.scan(target));
      const PairRequest request{stations_.request(source, target).settings, pose};
      PairResult result =
          confirm_pose(*stations_[source].prepared, *stations_[target].prepared, pose, request, quiet);
      // Shown like any other link, with its source also where it lay before.
      result.start = stations_.request(source, target).start;
      result.moved = pose_error(pose, result.start, stations_.scan(source).origin + stations_.eye(source));
      found[i] = {source, target, kept(std::move(result)), Trust::kByVerdict, true};
    });
    for (const Link& link : found) {
      const auto old = std::find_if(links_.begin(), links_.end(), [&](const Link& each) {
        return each.is_derived && each.source == link.source && each.target == link.target;
      });
      (old == links_.end() ? links_.emplace_back() : *old) = link;
    }
  }

  LinkOutcome outcome_of(size_t index) const {
    const Link& link = links_[index];
    const Judgement& judgement = link.result->judgement;
    LinkOutcome outcome;
    if (is_within_group(link)) {
      const Pose measured = local_pose_of(stations_, link);
      const Eigen::Vector3d middle =
          judgement.weakest
              ? measured.inverse() * (judgement.weakest->centre - stations_.scan(link.target).origin).eval()
              : stations_.eye(link.source);
      outcome.residual = pose_error(measured, assembly_.target_from_source(link.source, link.target), middle);
    }
    const bool makes_a_claim =
        link.trust == Trust::kRight || (judgement.verdict == Verdict::kAligned && !link.is_derived);
    if (std::find(used_.begin(), used_.end(), index) != used_.end()) {
      outcome.state = LinkState::kUnchecked;
    } else if (link.trust == Trust::kDisabled) {
      outcome.state = LinkState::kDisabled;
    } else if (link.trust == Trust::kWrong ||
               (makes_a_claim &&
                (!is_within_group(link) || voxels_off(link) > kAdjustmentLimits.off_when_adjusted))) {
      outcome.state = LinkState::kRejected;
    }
    return outcome;
  }

  const NetworkRequest& request_;
  StationSet stations_;
  std::vector<Link>& links_;
  Assembly assembly_;
  std::vector<size_t> used_;
};

}  // namespace

const char* name_of(LinkState state) {
  constexpr std::array<const char*, 5> kNames = {"checked", "unchecked", "rejected", "unused", "disabled"};
  return kNames.at(static_cast<size_t>(state));
}

PairResult as_link(PairResult result) {
  constexpr size_t kMostPoints = 300;
  if (result.judgement.verdict == Verdict::kFailed) result.explanation.layers.clear();
  std::erase_if(result.explanation.layers, [](const Layer& layer) {
    return layer.source.size() + layer.target.size() > 4 * kMostPoints;
  });
  result.explanation.plots.clear();
  for (Points* points : {&result.contradictions.source, &result.contradictions.target})
    *points = spread_sample(*points, kMostPoints);
  return result;
}

NetworkOutcome register_network(const NetworkRequest& request, std::vector<Link>& links,
                                const Progress& progress) {
  if (request.stations.empty()) throw InputError("there is no station to register");
  for (const Station& station : request.stations) check_registrable(station.prepared->scan());
  const Stopwatch watch;
  NetworkRun run(request, links, progress.part(0, 0.1));
  run.search(progress.part(0.1, 0.75));
  run.adjust(progress.part(0.75, 0.97));
  NetworkOutcome outcome = run.conclude(progress.part(0.97, 1));
  if (common_description().read(request.settings).pose_tolerance)
    outcome.notes.emplace_back(
        "The method's tolerance is for single pairs. The stations were not held to it.");
  outcome.seconds = watch.seconds();
  return outcome;
}

}  // namespace backsight
