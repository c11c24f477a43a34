#include "engine/report/site_accuracy.hpp"

#include <fmt/format.h>

#include "engine/core/units.hpp"
#include "engine/network/adjustment/control_residuals.hpp"
#include "engine/report/site_system.hpp"
#include "engine/report/site_tables.hpp"
#include "engine/survey/distributions.hpp"

namespace backsight {
namespace {

/// The largest error of LOA50, LOA40 and so on, in metres.
constexpr std::array<double, 5> kLevelsOfAccuracy = {0.001, 0.005, 0.015, 0.05, 0.15};

const char* title_of(Observed kind) {
  constexpr std::array<const char*, kObservedKinds> kTitles = {
      "Link",      "Link on voxels", "Scanner's level", "Pick", "Control in plan", "Control in height",
      "Levelling", "Common level",   "Calibration",     "Datum"};
  return kTitles.at(static_cast<size_t>(kind));
}

Table::Entry figure_cell(double value, int decimals) {
  return {fmt::format("{:.{}f}", value, decimals), value};
}

std::string level_text(const Project& project, const SiteAccuracy& accuracy) {
  if (accuracy.level == 0) return "none; the errors may exceed 150 mm";
  return fmt::format(
      "LOA{} (within {:g} mm), {}{}", accuracy.level, 1000 * kLevelsOfAccuracy.at(5 - accuracy.level / 10),
      project.accuracy_datum(0).is_control ? "against the control" : "within the site only",
      site_verdict(project) == Verdict::kAligned ? "" : "; it does not apply to what needs attention");
}

void add_adjustment_rows(const std::string& name, const GlobalTest& test, Table& table) {
  std::vector<Table::Entry> whole = {{name}, {"All"}, {},           figure_cell(test.redundancy, 1),
                                     {},     {},      {"unchecked"}};
  if (const std::optional<double> factor = test.variance_factor) {
    whole[5] = figure_cell(*factor, 2);
    whole[6] = {fmt::format(
        "{} ({:.2f} to {:.2f})",
        *factor > test.most ? "fails: too large" : (*factor < test.least ? "better than assumed" : "passes"),
        test.least, test.most)};
  }
  table.rows.push_back(whole);
  for (const VarianceComponent& each : test.components)
    table.rows.push_back({{name},
                          {title_of(each.kind)},
                          figure_cell(static_cast<double>(each.count), 0),
                          figure_cell(each.redundancy, 1),
                          figure_cell(each.factor, 2),
                          {},
                          {}});
}

}  // namespace

SiteAccuracy accuracy_of_site(const Project& project) {
  const NetworkOutcome& outcome = project.solution->outcome;
  const double unit = project.metres_per_unit.value_or(1);
  SiteAccuracy site;
  for (size_t i = 0; i < outcome.stations.size(); ++i) {
    const std::optional<Accuracy>& accuracy = outcome.stations[i].accuracy;
    if (outcome.stations[i].group == 0 && accuracy &&
        (!site.predicted || accuracy->distance_at_range > site.predicted->distance_at_range))
      site = {accuracy, i};
  }
  const CheckSummary checks = summarise_checks(project.solution->control, outcome.residuals, unit);
  site.checks = checks.points;
  if (checks.points > 0) site.tested = radius_95(checks.mean_squares.asDiagonal());
  if ((!site.predicted && !site.tested) || is_off_datum(outcome)) return site;
  const double metres =
      unit * std::max(site.predicted.value_or(Accuracy()).distance_at_range, site.tested.value_or(0));
  site.level =
      static_cast<int>(10 * (kLevelsOfAccuracy.end() - std::ranges::lower_bound(kLevelsOfAccuracy, metres)));
  return site;
}

std::vector<SummaryRow> accuracy_rows(const Project& project) {
  constexpr size_t kChecksForStandard = 30;
  const SiteAccuracy site = accuracy_of_site(project);
  const auto length = [&](double value) { return length_text(value, project.metres_per_unit); };
  std::vector<SummaryRow> rows = {{"Predicted", "none, since the stations were not adjusted", ""},
                                  {"Tested", "not tested, since there are no check points", ""}};
  if (site.predicted) {
    const ProjectScan* const worst = project.scan(project.solution->stations[site.worst_station]);
    rows[0].value = fmt::format("{} at the scanner and {} at {}, for the worst station ({}), against {}",
                                length(site.predicted->distance), length(site.predicted->distance_at_range),
                                length(site.predicted->range), worst == nullptr ? "removed" : worst->name,
                                project.accuracy_datum(0).name);
  }
  if (site.tested)
    rows[1].value = fmt::format("{} on {} pick{} of check points, against their surveyed coordinates{}",
                                length(*site.tested), site.checks, site.checks == 1 ? "" : "s",
                                site.checks < kChecksForStandard ? "; ASPRS asks for 30 points" : "");
  if (site.predicted || site.tested) rows.push_back({"USIBD level", level_text(project, site), ""});
  return rows;
}

Table statistics_table(const Project& project) {
  Table table{{{"adjustment", "Adjustment"},
               {"observations", "Observations"},
               {"count", "Count"},
               {"redundancy", "Redundancy"},
               {"component", "Variance component"},
               {"variance_factor", "Variance factor"},
               {"test", "Global test"}},
              {}};
  if (!project.solution) return table;
  const std::vector<GroupOutcome>& groups = project.solution->outcome.groups;
  for (size_t i = 0; i < groups.size(); ++i) {
    const std::string of = i == 0 ? "" : fmt::format(", group {}", i + 1);
    if (groups[i].free_network) add_adjustment_rows("Free network" + of, *groups[i].free_network, table);
    if (groups[i].on_control) add_adjustment_rows("On control" + of, *groups[i].on_control, table);
  }
  return table;
}

Table observations_table(const Project& project) {
  constexpr std::array<const char*, 4> kStandings = {"used", "widened", "SUSPECT", "SET ASIDE"};
  Table table{{{"name", "Observation"},
               {"kind", "Kind"},
               {"standing", "Status"},
               {"redundancy", "Redundancy"},
               {"statistic_over_limit", "Test"},
               {"estimated_error", "Error"},
               {"detectable", "Detectable"},
               {"worst_shift", "Effect"}},
              {}};
  if (!project.solution) return table;
  const auto share_of_limit = [](const TestedObservation& each) {
    return each.test.limit > 0 ? std::sqrt(each.test.statistic / each.test.limit) : 0;
  };
  std::vector<TestedObservation> observations = project.solution->outcome.observations;
  std::ranges::stable_sort(observations, std::greater(), [&](const TestedObservation& each) {
    return std::pair(each.standing, share_of_limit(each));
  });
  for (const TestedObservation& each : observations) {
    const bool is_angle = each.kind == Observed::kLevel || each.kind == Observed::kPlumb;
    const auto size = [&](double value) -> Table::Entry {
      if (is_angle) return {angle_text(to_degrees(value)), to_degrees(value)};
      return {length_text(value, project.metres_per_unit), value};
    };
    const ObservationTest& test = each.test;
    const bool is_checked = test.rank > 0 || each.standing != Treatment::kUsed;
    table.rows.push_back(
        {{each.name},
         {title_of(each.kind)},
         {is_checked ? kStandings.at(static_cast<size_t>(each.standing)) : "unchecked"},
         figure_cell(test.redundancy, 2),
         is_checked ? figure_cell(share_of_limit(each), 2) : Table::Entry(),
         is_checked ? size(test.error) : Table::Entry(),
         test.detectable ? size(*test.detectable) : Table::Entry(),
         test.worst_shift
             ? Table::Entry{length_text(*test.worst_shift, project.metres_per_unit), test.worst_shift}
             : Table::Entry()});
  }
  return table;
}

std::vector<SummaryRow> scanner_rows(const Project& project) {
  const GroupOutcome& group = project.solution->outcome.groups.front();
  std::string level = group.level_deviation ? fmt::format("the scanners prove to be levelled, to {:.0f}″",
                                                          3600 * *group.level_deviation)
                                            : "free";
  if (project.solution->options.keep_level) level = "fixed: stations rotate about Z only";
  std::vector<SummaryRow> rows = {{"Level", level, ""}};
  if (const std::optional<Eigen::Vector3d>& errors = group.calibration)
    rows.push_back({"Calibration",
                    fmt::format("range offset {:+.1f} mm, collimation {:+.0f}″, index {:+.0f}″; the poses "
                                "allow for them, and the points are as measured",
                                1000 * errors->x() * project.metres_per_unit.value_or(1), 3600 * errors->y(),
                                3600 * errors->z()),
                    ""});
  return rows;
}

}  // namespace backsight
