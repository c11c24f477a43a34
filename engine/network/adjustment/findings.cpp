#include "engine/network/adjustment/findings.hpp"

#include <fmt/format.h>

#include "engine/core/units.hpp"
#include "engine/survey/distributions.hpp"

namespace backsight {
namespace {

std::string phrase_for(Observed kind, const std::string& name) {
  static const std::map<Observed, std::string> kOpenings = {{Observed::kLink, "the link "},
                                                            {Observed::kPick, "the pick of "},
                                                            {Observed::kPlan, "the position of "},
                                                            {Observed::kHeight, "the height of "},
                                                            {Observed::kRise, "the levelling "}};
  return kOpenings.contains(kind) ? kOpenings.at(kind) + name : name;
}

void report_blunder(const TestedObservation& blunder, const GroupNet& group, double metres_per_unit,
                    NetworkOutcome& outcome) {
  if (blunder.kind != Observed::kPlumb) {
    outcome.object({"blunder", fmt::format("A blunder was set aside: {} is off by {}.",
                                           phrase_for(blunder.kind, blunder.name),
                                           length_text(blunder.test.error, metres_per_unit))});
    return;
  }
  const std::string text =
      fmt::format("The scanners are level with each other, but the control tilts them by {}.",
                  angle_text(to_degrees(blunder.test.error)));
  // Three heights fit any tilt, so nothing speaks for them.
  if (group.count_of(Observed::kHeight) < 4) {
    outcome.object({"blunder", text + " Check its heights."});
  } else {
    outcome.notes.push_back(text + " Its heights agree with each other, and were followed.");
  }
}

void note_poor_fit(const GroupNet& group, NetworkOutcome& outcome) {
  constexpr double kWorthANote = 4;
  for (const auto& [kind, what] : {std::pair(Observed::kPlan, "The control in plan fits"),
                                   {Observed::kHeight, "The control's heights fit"},
                                   {Observed::kPick, "The picks fit"},
                                   {Observed::kRise, "The levelling fits"}}) {
    if (const double factor = group.net.factors.at(static_cast<size_t>(kind)); factor > kWorthANote)
      outcome.notes.push_back(
          fmt::format("{} {:.1f} times worse than assumed. The weights and accuracies allow for that.", what,
                      std::sqrt(factor)));
  }
}

}  // namespace

std::string some_of(std::span<const std::string> names, size_t most) {
  return fmt::format("{}{}", fmt::join(names.first(std::min(names.size(), most)), ", "),
                     names.size() > most ? fmt::format(" and {} more", names.size() - most) : "");
}

void report_observations(const StationSet& stations, std::span<const size_t> members, const GroupNet& group,
                         const NetAnalysis& analysis, Assembly& assembly, NetworkOutcome& outcome) {
  // Each takes a solve, and links come by the thousand.
  constexpr size_t kMostShifts = 400;
  std::vector<std::string> suspects;
  std::set<size_t> misplaced;
  for (size_t i = 0; i < group.things.size(); ++i) {
    const Observation& observation = group.net.observations[i];
    const ObservedThing& thing = group.things[i];
    const bool is_used = observation.standing == Treatment::kUsed;
    if (!observation.is_tested || (observation.kind == Observed::kLevel && is_used)) continue;
    TestedObservation tested{observation.kind, thing.name, observation.standing,
                             observation.failed.value_or(analysis.test_of(i)), thing.link};
    if (is_used && (!thing.link || group.things.size() < kMostShifts))
      tested.test.worst_shift = analysis.worst_shift_of(i);
    if (observation.standing == Treatment::kSetAside) {
      tested.test.error = analysis.test_of(i).error;
      // Of a point that is far off, only what is wrong with it is named.
      if (observation.failed || tested.test.error * stations.metres_per_unit() > stations.options().tolerance)
        report_blunder(tested, group, stations.metres_per_unit(), outcome);
    }
    if (observation.standing == Treatment::kSuspect) {
      suspects.push_back(phrase_for(tested.kind, tested.name));
      const std::span<const size_t> concerned = thing.stations.empty() ? members : thing.stations;
      misplaced.insert(concerned.begin(), concerned.end());
    }
    outcome.observations.push_back(tested);
  }
  note_poor_fit(group, outcome);
  if (suspects.empty()) return;
  outcome.object(
      {"blunder", fmt::format("There is a blunder that cannot be singled out. The suspects are {}.",
                              some_of(suspects, 12))});
  for (const size_t station : misplaced)
    assembly.doubts[station].push_back(
        {"blunder", "It depends on observations among which there is a blunder."});
}

void set_accuracy(const StationSet& stations, size_t station, Matrix6d covariance,
                  const InstrumentFloor& floor, StationOutcome& outcome) {
  outcome.pose_covariance = covariance;
  // A scan's own distortion moves all its links alike, so that no loop shows it.
  covariance.diagonal().head<3>().array() += floor.radians * floor.radians / 3;
  covariance.diagonal().tail<3>().array() += floor.distance * floor.distance / 3;
  outcome.covariance = covariance.bottomRightCorner<3, 3>();
  const double range = std::max<double>(stations.usual_range(station), stations.natural_voxel(station));
  const double step = std::pow(10.0, std::floor(std::log10(range))) / 2;
  Accuracy accuracy{radius_95(outcome.covariance), to_degrees(radius_95(covariance.topLeftCorner<3, 3>())),
                    stations.has_viewpoint(station), 0, std::ceil(range / step) * step};
  for (int corner = 0; corner < 6; ++corner) {
    const Eigen::Vector3d arm =
        (corner < 3 ? accuracy.range : -accuracy.range) * Eigen::Vector3d::Unit(corner % 3);
    Eigen::Matrix<double, 3, 6> slope;
    slope << Eigen::Matrix3d::Identity().colwise().cross(arm), Eigen::Matrix3d::Identity();
    accuracy.distance_at_range =
        std::max(accuracy.distance_at_range,
                 radius_95(slope.lazyProduct(covariance).eval().lazyProduct(slope.transpose())));
  }
  outcome.accuracy = accuracy;
}

}  // namespace backsight
