#include "tests/support/survey.hpp"

#include "engine/simulate/scanner.hpp"
#include "engine/simulate/sites.hpp"

namespace backsight::testing {

void Survey::add(const std::string& kind, uint64_t seed, int count, std::optional<uint64_t> shuffle) {
  Site site = make_site(kind, seed, count);
  if (shuffle) Random(*shuffle).shuffle(site.stations);
  const Scene scene(site.solids);
  for (const Pose& pose : site.stations) {
    const auto scan =
        std::make_shared<Scan>(simulate_scan(scene, pose, {.rays = 100'000, .seed = truths.size()}));
    request.stations.push_back({kind + std::to_string(truths.size()), std::make_shared<PreparedScan>(scan)});
    truths.push_back(pose);
  }
}

void Survey::add_control(const std::vector<Eigen::Vector3d>& places, const Pose& world_from_site) {
  for (const Eigen::Vector3d& place : places) {
    const size_t station = request.control.size() % truths.size();
    request.control.push_back({std::to_string(request.control.size()),
                               world_from_site * place,
                               false,
                               {{station, truths[station].inverse() * place}}});
  }
}

void Survey::add_priors(double deviation, double drift) {
  Random random(truths.size());
  Eigen::Vector3d place = truths.front().translation();
  for (size_t i = 0; i < truths.size(); ++i) {
    const double strayed = drift * static_cast<double>(i);
    if (i > 0)
      place += turn_about_z(to_radians(strayed)) * (truths[i].translation() - truths[i - 1].translation());
    StationPrior prior{place, to_degrees(std::atan2(truths[i](1, 0), truths[i](0, 0))) + strayed};
    for (double& part : prior.position) part += random.normal(deviation);
    request.stations[i].prior = prior;
  }
}

void Survey::falsify(size_t link, const Pose& error) {
  auto result = std::make_shared<PairResult>(*links[link].result);
  result->target_from_source = *result->target_from_source * error;
  result->judgement.verdict = Verdict::kAligned;
  links[link] = {links[link].source, links[link].target, result};
}

NetworkOutcome Survey::run(bool may_search) {
  request.search = nullptr;
  if (may_search) {
    request.search = [this](const PairToSearch& ends, const PairRequest& pair, const Progress& progress) {
      ++*searches;
      return register_pair(ends.source_scan, ends.target_scan, plugins().pair_method("auto"), pair, progress);
    };
  }
  return register_network(request, links);
}

double Survey::worst_error(const NetworkOutcome& outcome) const {
  std::optional<Pose> site_from_world;
  double worst = 0;
  for (size_t i = 0; i < truths.size(); ++i) {
    if (outcome.stations[i].verdict != Verdict::kAligned) continue;
    const Pose& found = outcome.stations[i].world_from_scan;
    if (!site_from_world) site_from_world = truths[i] * found.inverse();
    worst = std::max(worst, pose_error(*site_from_world * found, truths[i], {3, 0, 0}).distance);
  }
  return site_from_world ? worst : std::numeric_limits<double>::infinity();
}

size_t count_of(const NetworkOutcome& outcome, Verdict verdict) {
  return std::ranges::count(outcome.stations, verdict, &StationOutcome::verdict);
}

}  // namespace backsight::testing
