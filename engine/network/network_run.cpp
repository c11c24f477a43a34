#include "engine/network/network_run.hpp"

#include <set>

#include "engine/core/stopwatch.hpp"
#include "engine/io/scan_units.hpp"
#include "engine/network/adjustment/adjustment.hpp"
#include "engine/network/adjustment/loops.hpp"
#include "engine/network/adjustment/saved_frame.hpp"
#include "engine/network/adjustment/site_adjustment.hpp"
#include "engine/network/adjustment/target_ties.hpp"
#include "engine/network/limits.hpp"
#include "engine/network/pairing/derived_links.hpp"
#include "engine/network/pairing/further_poses.hpp"
#include "engine/network/pairing/pair_choice.hpp"
#include "engine/network/placed_job.hpp"
#include "engine/network/station_verdicts.hpp"
#include "engine/pipeline/target_pose.hpp"

namespace backsight {
namespace {

class NetworkRun {
 public:
  NetworkRun(const NetworkRequest& request, std::vector<Link>& links, const Progress& progress)
      : request_(request),
        stations_(request.stations, request.options, request.settings, progress),
        links_(links),
        assembler_(stations_) {}

  void search(const Progress& progress) {
    const bool are_placed = request_.options.placed != Placed::kNo;
    if (request_.search && are_placed) measure_as_given(progress);
    if (request_.search && request_.options.is_chain) search_chain(progress);
    if (!request_.search || request_.options.is_chain || are_placed) {
      assembly_ = assembler_.assemble(links_, progress.part(1, 1));
      return;
    }
    const PairChoice choice(stations_, progress.part(0, 0.1));
    std::vector<StationPair> pairs = choice.first_pairs(links_);
    // No one knows how many rounds there will be; each takes a share of what is left.
    for (double done = 0.1, share = 0.7; !pairs.empty() || assembly_.groups.empty(); share = 0.25) {
      const double end = done + share * (1 - done);
      search_pairs(pairs, choice.order(), progress.part(done, end));
      assembly_ = assembler_.assemble(links_, progress.part(end, end));
      pairs = choice.bridging_pairs(links_, assembly_);
      done = end;
    }
  }

  void adjust(const Progress& progress) {
    if (request_.options.placed == Placed::kCheck) {
      used_ = check_as_given(stations_, assembly_);
      std::ranges::sort(used_);
      return;
    }
    const bool adjusts = !request_.options.is_chain;
    if (adjusts) adjust_to_bonds(stations_, links_, assembly_, progress.part(0, 0.1));
    derive_links(progress.part(0.1, 0.6));
    used_ = consistent_links(kAdjustmentLimits.off_with_closed_loops);
    if (!adjusts) return;
    adjust_to_links(stations_, links_, used_, assembly_, progress.part(0.6, 0.7));
    used_ = consistent_links(kAdjustmentLimits.off_when_adjusted);
    refine_jointly(stations_, links_, used_, assembly_, progress.part(0.7, 0.85));
    measured_ = measure_links(stations_, links_, used_, assembly_, progress.part(0.85, 1));
  }

  NetworkOutcome conclude(const Progress& progress) {
    NetworkOutcome outcome;
    outcome.joins = assembly_.joins;
    outcome.notes = assembly_.notes;
    const Stopwatch watch;
    NetworkRequest with_ties = request_;
    outcome.points = with_ties.control =
        tie_by_targets(stations_, links_, used_, assembly_, request_.control, outcome);
    adjust_groups(stations_, with_ties, measured_, assembly_, outcome, progress.part(0, 0.5));
    outcome.adjustment_seconds = watch.seconds();
    for (const TestedObservation& each : outcome.observations) {
      if (each.link && each.standing == Treatment::kSetAside) blunders_.insert(*each.link);
    }
    for (size_t i = 0; i < links_.size(); ++i) outcome.links.push_back(outcome_of(i));
    close_loops(stations_, links_, assembly_, outcome);
    const bool came_with_poses = request_.options.placed != Placed::kNo ||
                                 (stations_.has_file_priors() && assembly_.has_usable_priors);
    if (const std::optional<std::string> note = came_with_poses && !outcome.groups.front().keeps_saved_frame
                                                    ? farthest_move(stations_, outcome)
                                                    : std::nullopt)
      outcome.notes.push_back(*note);
    judge_stations(stations_, assembler_.looks(), links_, assembly_, outcome.points, outcome,
                   progress.part(0.5, 1));
    report_frame(stations_, assembly_, request_.frame, outcome);
    return outcome;
  }

 private:
  void search_pairs(const std::vector<StationPair>& pairs, const ScanningOrder& order,
                    const Progress& progress) {
    std::vector<Link> found(pairs.size());
    sweep_pairs(pairs, "Registering pair", progress, [&](size_t i, const Progress& quiet) {
      const auto [source, target] = pairs[i];
      const HeldPair pair = stations_.pair(source, target);
      const PairRequest request = stations_.request(source, target);
      PairResult result = request_.search({source, target, pair.source(), pair.target()}, request, quiet);
      const double apart =
          (to_local(request.start, stations_.scan(source), stations_.scan(target)) * stations_.eye(source) -
           stations_.eye(target))
              .norm();
      const bool has_prior = request.prior.knows != StartPrior::Knows::kNothing &&
                             apart < stations_.reach(source) + stations_.reach(target);
      if (has_prior || order.gap(source, target) <= 2)
        add_further_poses(pair, has_prior ? request : PairRequest(), stations_.options().keep_level, result,
                          quiet);
      found[i] = {source, target,
                  kept_for_link(with_targets(std::move(result), pair.source(), pair.target(),
                                             {stations_[source].targets, stations_[target].targets}, request,
                                             quiet))};
    });
    links_.insert(links_.end(), found.begin(), found.end());
  }

  void measure_as_given(const Progress& progress) {
    // A station that lies off shares little with any, and is measured against its nearest all the same.
    constexpr size_t kNearest = 2;
    const Assembly given = as_given(stations_);
    std::set<StationPair> pairs =
        overlapping_pairs(stations_, assembler_.looks(), given, kNearest, progress.part(0, 0.2));
    for (const StationPair& pair : settled_pairs(links_)) pairs.erase(pair);
    std::ranges::copy(links_as_placed(stations_, given, pairs, progress.part(0.2, 1)),
                      std::back_inserter(links_));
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
            {i, i - 1,
             kept_for_link(request_.search({i, i - 1, *stations_.prepared(i), *stations_.prepared(i - 1)},
                                           request, progress.step(i - 1, stations_.size() - 1)))});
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
    return separation(local_pose_of(stations_, link), assembly_.target_from_source(link.source, link.target),
                      stations_.spread(link.source)) /
           (link.result->resolution > 0 ? link.result->resolution : stations_.natural_voxel(link.source));
  }

  /// One for each pair at most: a marked one before a searched one before a derived one.
  std::vector<size_t> consistent_links(double voxels) const {
    std::map<StationPair, size_t> best;
    const auto merit = [&](size_t i) {
      return std::tuple(links_[i].trust == Trust::kRight, !links_[i].is_derived, i);
    };
    for (size_t i = 0; i < links_.size(); ++i) {
      const Link& link = links_[i];
      const Verdict verdict = link.result->judgement.verdict;
      const bool is_trusted =
          link.trust == Trust::kRight || (link.trust == Trust::kByVerdict && verdict != Verdict::kFailed);
      if (!is_trusted || !is_within_group(link)) continue;
      if (voxels_off(link) > voxels) continue;
      size_t& chosen = best.try_emplace(std::minmax(link.source, link.target), i).first->second;
      if (merit(i) > merit(chosen)) chosen = i;
    }
    std::vector<size_t> indices;
    indices.reserve(best.size());
    for (const auto& entry : best) indices.push_back(entry.second);
    std::ranges::sort(indices);
    return indices;
  }

  /// Links the overlapping pairs that no search has, and those that a rival has tied.
  void derive_links(const Progress& progress) {
    std::set<StationPair> wanted;
    if (!request_.options.is_chain)
      wanted = overlapping_pairs(stations_, assembler_.looks(), assembly_, 0, progress.part(0, 0.2));
    for (const Assembly::Bond& bond : assembly_.bonds)
      wanted.insert(later_onto_earlier(bond.source, bond.target));
    const auto drop = [&](const Link& link) { wanted.erase(later_onto_earlier(link.source, link.target)); };
    for (const size_t link : consistent_links(kAdjustmentLimits.off_when_adjusted)) drop(links_[link]);
    for (const Link& link : links_) {
      if (link.trust != Trust::kByVerdict) drop(link);
    }
    for (Link& link : links_as_placed(stations_, assembly_, wanted, progress.part(0.2, 1))) {
      link.is_derived = true;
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
    if (blunders_.contains(index) || std::ranges::binary_search(used_, index)) {
      outcome.state = blunders_.contains(index) ? LinkState::kRejected : LinkState::kUnchecked;
    } else if (link.trust == Trust::kDisabled) {
      outcome.state = LinkState::kDisabled;
    } else if (link.trust == Trust::kWrong ||
               (makes_a_claim && (!is_within_group(link) || request_.options.placed == Placed::kCheck ||
                                  voxels_off(link) > kAdjustmentLimits.off_when_adjusted))) {
      outcome.state = LinkState::kRejected;
    }
    return outcome;
  }

  const NetworkRequest& request_;
  StationSet stations_;
  std::vector<Link>& links_;
  Assembler assembler_;
  Assembly assembly_;
  /// Ascending.
  std::vector<size_t> used_;
  std::vector<MeasuredLink> measured_;
  /// Those of the used links that the adjustment has set aside.
  std::set<size_t> blunders_;
};

}  // namespace

const char* name_of(LinkState state) {
  constexpr std::array<const char*, 5> kNames = {"checked", "unchecked", "rejected", "unused", "disabled"};
  return kNames.at(static_cast<size_t>(state));
}

const char* name_of(Placed placed) {
  constexpr std::array<const char*, 3> kNames = {"no", "check", "refine"};
  return kNames.at(static_cast<size_t>(placed));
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
        "The method's tolerance is for single pairs. It was not applied to the stations.");
  outcome.seconds = watch.seconds();
  return outcome;
}

}  // namespace backsight
