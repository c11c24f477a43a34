#include "engine/network/assembly/prior_model.hpp"

#include <complex>

#include "engine/core/statistics.hpp"
#include "engine/solvers/point_fit.hpp"

namespace backsight {
namespace {

/// Squared deviations: what three coordinates miss by on average, and what they never do.
constexpr double kUsualMisfit = 3;
constexpr double kImpossibleMisfit = 20;

/// From one station to another, by a placement and by the priors.
struct ComparedStep {
  Eigen::Vector3d found;
  Eigen::Vector3d expected;
  double variance;
  double height_variance;
  bool is_across;
};

double heading_of(const Eigen::Matrix3d& rotation) {
  return std::atan2(rotation(1, 0), rotation(0, 0));
}

std::complex<double> in_plan(const Eigen::Vector3d& way) {
  return {way.x(), way.y()};
}

/// Scans of a registered job share a frame, so that even its twins are turned by right angles only.
bool is_turned_squarely(const Claim& claim) {
  return std::abs(std::remainder(rotation_degrees(claim.target_from_source.linear()), 90)) < 1;
}

}  // namespace

PriorModel::PriorModel(const StationSet& stations, const ScanningOrder& order,
                       const std::vector<Claim>& claims)
    : stations_(&stations),
      order_(order),
      priors_(stations.size()),
      deviation_(stations.options().prior_radius / stations.metres_per_unit() /
                 kPriorLimits.radius_in_deviations) {
  std::vector<size_t> known;
  for (const size_t i : order.stations) {
    const std::optional<Eigen::Vector3d> position = stations.expected_position(i);
    // A lock is in the world's frame; the files' own poses need not be.
    if (!position || !stations[i].prior || (stations[i].locked && stations.has_file_priors())) continue;
    const std::optional<Pose> pose = stations.expected_world_from_scan(i);
    const Prior* const last = known.empty() ? nullptr : &*priors_[known.back()];
    priors_[i] = {*position, pose ? std::optional<Eigen::Matrix3d>(pose->linear()) : std::nullopt,
                  last == nullptr ? 0 : last->way + (*position - last->position).norm()};
    has_heights_ |= last != nullptr && last->position.z() != position->z();
    known.push_back(i);
  }
  if (known.size() < 2) return;
  kind_ = Kind::kDrifting;
  double nearest_sum = 0;
  for (const size_t i : known) {
    std::vector<double> nearness;
    nearness.reserve(known.size());
    for (const size_t other : known)
      nearness.push_back(other == i ? 1 : -(priors_[other]->position - priors_[i]->position).norm());
    priors_[i]->neighbours = pick(known, highest(nearness, 4 * kPriorLimits.window));
    nearest_sum += (priors_[priors_[i]->neighbours[1]]->position - priors_[i]->position).norm();
  }
  usual_step_ = nearest_sum / static_cast<double>(known.size());
  follows_order_ = priors_[known.back()]->way < 2.5 * nearest_sum;
  for (const size_t i : known)
    std::ranges::stable_sort(priors_[i]->neighbours, {}, [&](size_t other) { return variance(i, other); });
  test_against(claims);
}

void PriorModel::test_against(const std::vector<Claim>& claims) {
  // For each station with a sound link, the least misfit of any: by position, and with the headings.
  std::map<size_t, std::array<double, 2>> least;
  int square_balance = 0;
  for (const Claim& claim : claims) {
    if (claim.footing < Footing::kSound || !priors_[claim.source] || !priors_[claim.target]) continue;
    square_balance += is_turned_squarely(claim) ? 1 : -1;
    std::array misfits = {misfit_of(claim, false), misfit_of(claim, true)};
    // Files that share a frame are hardly turned against each other, however far apart they stand.
    if (stations_->has_file_priors())
      misfits[1] += std::pow(rotation_degrees(claim.target_from_source.linear()) / kPriorLimits.file_turn, 2);
    for (const size_t end : {claim.source, claim.target}) {
      std::array<double, 2>& known = least.try_emplace(end, misfits).first->second;
      known = {std::min(known[0], misfits[0]), std::min(known[1], misfits[1])};
    }
  }
  const auto kept_by_most = [&](size_t which) {
    return 2 * std::ranges::count_if(
                   least, [&](const auto& each) { return each.second[which] < 3 * kUsualMisfit; }) >=
           std::ssize(least);
  };
  if (kept_by_most(1) || (stations_->has_file_priors() && square_balance > 0)) return;
  has_headings_ = false;
  // Scanners that were moved at random keep their distances by chance, but not to the decimetre.
  const auto exactly = std::ranges::count_if(least, [](const auto& each) { return each.second[0] < 0.1; });
  if (!kept_by_most(0) ||
      (stations_->has_file_priors() && (least.size() < 4 || 4 * exactly < 3 * std::ssize(least))))
    kind_ = stations_->has_file_priors() ? Kind::kNone : Kind::kUnfit;
}

double PriorModel::way_between(size_t first, size_t second) const {
  if (kind_ == Kind::kAbsolute) return 0;
  return follows_order_ ? std::abs(priors_[first]->way - priors_[second]->way)
                        : (priors_[first]->position - priors_[second]->position).norm();
}

double PriorModel::strayed_over(double way) const {
  return to_radians(kPriorLimits.heading_drift) * way * stations_->metres_per_unit();
}

double PriorModel::variance(size_t first, size_t second, double slack) const {
  const Prior& from = *priors_[first];
  const Prior& to = *priors_[second];
  const double apart = (from.position - to.position).norm();
  const double tilt = kPriorLimits.tilt * apart;
  // Each step adds an error of its own, and all share one of scale and of heading.
  const double way = way_between(first, second);
  const double drift = std::pow(kPriorLimits.drift_of_step, 2) * way * std::min(way, usual_step_) +
                       std::pow(way * (kPriorLimits.drift + std::min(strayed_over(way), 1.0) / 4), 2);
  return 2 * deviation_ * deviation_ + tilt * tilt + drift + slack * slack;
}

/// Gravity keeps a heading's drift out of the heights, so they still tell storeys apart after a long walk.
double PriorModel::height_variance(size_t first, size_t second, double slack) const {
  const double way = way_between(first, second);
  const double tilt =
      kPriorLimits.tilt * std::max(way, (priors_[first]->position - priors_[second]->position).norm());
  return 2 * deviation_ * deviation_ + tilt * tilt + slack * slack +
         std::pow(kPriorLimits.drift_of_step, 2) * way * std::min(way, usual_step_);
}

double PriorModel::misfit(const std::vector<Stand>& stands, double slack, bool with_headings) const {
  double longest_way = 0;
  for (const Stand& stand : stands)
    longest_way = std::max(longest_way, way_between(stands.front().station, stand.station));
  const double heading_variance =
      std::pow(to_radians(kPriorLimits.heading_deviation), 2) + std::pow(strayed_over(longest_way), 2);
  const auto rotation_of = [&](const Stand& stand) {
    return with_headings ? priors_[stand.station]->rotation : std::nullopt;
  };
  const Pose level_from_frame =
      Pose(rotation_of(stands.front()).value_or(Eigen::Matrix3d::Identity())) * stands.front().pose.inverse();
  std::vector<Eigen::Vector3d> places;
  // For each station that has one, the turn into the priors' frame that its heading asks for.
  std::vector<std::complex<double>> turns;
  bool is_level = true;
  double worst_tilt = 0;
  for (const Stand& stand : stands) {
    const Pose pose = level_from_frame * stand.pose;
    places.emplace_back(pose * stations_->eye(stand.station));
    if (const std::optional<Eigen::Matrix3d> rotation = rotation_of(stand)) {
      const Eigen::Matrix3d rest = *rotation * pose.linear().transpose();
      turns.push_back(std::polar(1.0, heading_of(rest)));
      if (rotation_of(stands.front()))
        worst_tilt = std::max(worst_tilt, std::acos(std::clamp(rest(2, 2), -1.0, 1.0)));
    } else {
      is_level &= pose(2, 2) > std::cos(to_radians(20));
    }
  }
  const auto for_each_pair = [&](const auto& visit) {
    for (size_t i = 0; i < stands.size(); ++i) {
      for (size_t j = 0; j < i; ++j) {
        const bool is_across = stands[i].moves != stands[j].moves;
        const size_t first = stands[i].station;
        const size_t second = stands[j].station;
        visit(ComparedStep{places[i] - places[j], priors_[first]->position - priors_[second]->position,
                           variance(first, second, is_across ? slack : 0),
                           height_variance(first, second, slack), is_across});
      }
    }
  };
  std::complex<double> turn =
      std::accumulate(turns.begin(), turns.end(), std::complex<double>(1e-12)) / heading_variance;
  for_each_pair([&](const ComparedStep& step) {
    turn += in_plan(step.expected) * std::conj(in_plan(step.found)) / step.variance * 2.0 /
            static_cast<double>(stands.size());
  });
  turn /= std::abs(turn);
  double sum = 0;
  double count = 0;
  for_each_pair([&](const ComparedStep& step) {
    if (!step.is_across) return;
    const double in_height =
        has_heights_ ? std::pow(step.found.z() - step.expected.z(), 2) / step.height_variance : 0;
    sum +=
        (is_level ? std::norm(turn * in_plan(step.found) - in_plan(step.expected)) / step.variance + in_height
                  : std::pow(step.found.norm() - step.expected.norm(), 2) / step.variance) /
        step.variance;
    count += 1 / step.variance;
  });
  double worst_turn = 0;
  for (const std::complex<double>& each : turns)
    worst_turn = std::max(worst_turn, std::abs(std::arg(each / turn)));
  return sum / count + (is_level ? worst_turn * worst_turn / heading_variance : 0) +
         std::pow(worst_tilt / to_radians(kPriorLimits.heading_deviation), 2);
}

double PriorModel::misfit_of(const Claim& claim, bool with_headings) const {
  return misfit({{claim.target, Pose::Identity(), false}, {claim.source, claim.target_from_source, true}}, 0,
                with_headings);
}

bool PriorModel::rules_out(const Claim& claim) const {
  return is_usable() && priors_[claim.source] && priors_[claim.target] &&
         misfit_of(claim, has_headings_) > kImpossibleMisfit;
}

float PriorModel::weigh(const Placement& placement, const std::vector<bool>& overruled,
                        float most_lost) const {
  constexpr size_t kMostSeams = 3;
  if (kind_ == Kind::kNone) return 0;
  const Sides& sides = *placement.sides;
  // Priors that drift are compared where the sides touch, and where the surveyor walked from the one to the
  // other.
  std::vector<std::array<size_t, 2>> seams = {
      {sides.fixed_end(placement.tie()), sides.moving_end(placement.tie())}};
  for (size_t i = 0;
       kind_ != Kind::kAbsolute && follows_order_ && i < sides.moving.size() && seams.size() < kMostSeams;
       ++i) {
    const size_t station = sides.moving[i];
    for (const size_t place : {order_.places[station] - 1, order_.places[station] + 1}) {
      if (place < priors_.size() && sides.are_across(order_.stations[place], station))
        seams.push_back({order_.stations[place], station});
    }
  }
  const double too_vague =
      std::max(kPriorLimits.too_vague / stations_->metres_per_unit(), 4.0 * placement.tie().voxel);
  double gained = 0;
  double lost = 0;
  for (const std::array<size_t, 2>& seam : seams) {
    std::vector<Stand> stands;
    std::array<size_t, 2> counts{};
    for (size_t side = 0; side < 2 && priors_[seam[side]]; ++side) {
      for (const size_t station : priors_[seam[side]]->neighbours) {
        if (!sides.are_together(station, seam[side]) || overruled[station] ||
            counts[side] == kPriorLimits.window)
          continue;
        stands.push_back({station, placement.pose(station), side == 1});
        ++counts[side];
      }
    }
    if (counts[0] == 0 || counts[1] == 0) continue;
    const double slack = (placement.drift(seam[0]) + placement.drift(seam[1])) / 2;
    lost = std::max(lost, (misfit(stands, slack, has_headings_) - kUsualMisfit) / 2);
    // Two stations without headings have only their distance to keep.
    const bool is_oriented =
        stands.size() > 2 || (has_headings_ && priors_[seam[0]]->rotation && priors_[seam[1]]->rotation);
    const double sharpness = std::clamp(
        2 - 2 * std::sqrt(variance(stands[0].station, stands[counts[0]].station, slack)) / too_vague, 0.0,
        1.0);
    if (is_usable())
      gained = std::max(gained, kWeighingLimits.priors_kept * sharpness * (is_oriented ? 1 : 0.5));
  }
  return std::max(static_cast<float>(gained - lost), -most_lost);
}

void PriorModel::learn(const Layout& layout) {
  constexpr size_t kFewest = 5;
  if (!is_usable()) return;
  std::vector<double> misses;
  std::map<size_t, std::array<std::vector<Eigen::Vector3d>, 2>> found_and_expected;
  for (size_t i = 0; i < layout.size(); ++i) {
    if (!priors_[i]) continue;
    found_and_expected[layout.group_of(i)][0].push_back(layout.position(i));
    found_and_expected[layout.group_of(i)][1].push_back(priors_[i]->position);
    const Claim* const tie = layout.tie_of(i);
    if (tie != nullptr && priors_[layout.parent_of(i)] &&
        way_between(tie->source, tie->target) < 3 * usual_step_)
      misses.push_back(std::sqrt(misfit_of(*tie, false) * variance(tie->source, tie->target)));
  }
  if (misses.size() < kFewest) return;
  // Two stations miss in distance and in height, with a median of 1.7 deviations. The rest is caution.
  deviation_ =
      std::max(kPriorLimits.least_deviation / stations_->metres_per_unit(),
               std::max(quantile(misses, 0.6), quantile(misses, 0.85) / 1.5) / (has_heights_ ? 1.35 : 0.85));
  const auto& [found, expected] = std::ranges::max_element(found_and_expected, {}, [](const auto& each) {
                                    return each.second[0].size();
                                  })->second;
  const std::optional<PointFit> fit = fit_points(found, expected, false);
  if (!fit || 2 * found.size() < layout.size()) return;
  std::vector<double> residuals;
  for (const Eigen::Vector3d& residual : fit->residuals) residuals.push_back(residual.norm());
  kind_ = quantile(residuals, 0.8) < 2 * deviation_ ? Kind::kAbsolute : Kind::kDrifting;
}

}  // namespace backsight
