#include "engine/report/comparison_tables.hpp"

#include <fmt/format.h>

#include <numeric>

#include "engine/core/statistics.hpp"
#include "engine/core/text.hpp"
#include "engine/core/units.hpp"

namespace backsight {
namespace {

using Entry = Table::Entry;

Entry entry_of(std::optional<double> number, const std::function<std::string(double)>& text) {
  return number ? Entry{text(*number), number} : Entry();
}

Entry share_entry(size_t part, size_t whole) {
  if (whole == 0) return {};
  const double share = static_cast<double>(part) / static_cast<double>(whole);
  return {fmt::format("{} of {} ({:.0f}%)", part, whole, 100 * share), share};
}

Entry count_entry(size_t count) {
  return {std::to_string(count), static_cast<double>(count)};
}

std::optional<double> median_of(std::vector<double> values) {
  if (values.empty()) return std::nullopt;
  const double upper = quantile(values, 0.5);
  return values.size() % 2 == 1
             ? upper
             : (upper + *std::max_element(values.begin(), values.begin() + std::ssize(values) / 2)) / 2;
}

std::vector<Entry> run_row(const Project& project, const ProjectResult& run) {
  const PairResult& result = *run.result;
  const auto length = [&](double value) { return length_text(value, result.metres_per_unit); };
  const auto when = [](bool is_known, const auto& value) {
    return is_known ? std::optional<double>(value()) : std::nullopt;
  };
  const std::optional<bool> right = is_right(project, run);
  const StageSeconds& seconds = result.seconds;
  const OwnPose own = result.own.value_or(OwnPose());
  return {
      {project.scan(run.source)->name},
      {project.scan(run.target)->name},
      {Entrant{run.method, run.settings}.label()},
      {name_of(result.judgement.verdict)},
      {run.mark == Mark::kNone ? "" : (run.mark == Mark::kSuccess ? "success" : "failure")},
      {right ? (*right ? "right" : "wrong") : ""},
      entry_of(when(result.target_from_source.has_value(), [&] { return result.fit.overlap; }), percent_text),
      entry_of(when(result.fit.residuals.has_value(), [&] { return result.fit.residuals->rmse; }), length),
      entry_of(when(result.own.has_value(), [&] { return own.refined_by.distance; }), length),
      entry_of(when(result.error.has_value(), [&] { return result.error->degrees; }), angle_text),
      entry_of(result.euler_error_degrees, angle_text),
      entry_of(when(result.error.has_value(), [&] { return result.error->distance; }), length),
      entry_of(seconds.total(), seconds_text),
      entry_of(when(result.own.has_value(), [&] { return own.refined_by.degrees; }), angle_text),
      entry_of(when(own.error.has_value(), [&] { return own.error->degrees; }), angle_text),
      entry_of(when(own.error.has_value(), [&] { return own.error->distance; }), length),
      entry_of(seconds.prepare, seconds_text),
      entry_of(seconds.propose, seconds_text),
      entry_of(seconds.refine, seconds_text),
      entry_of(seconds.judge, seconds_text),
      {result.judgement.reasons.empty() ? "" : result.judgement.reasons.front().text}};
}

bool is_right_unrefined(const Project& project, const ProjectResult& run) {
  const OwnPose& own = *run.result->own;
  const std::optional<Pose> truth = project.pair(run.source, run.target).truth;
  PairResult unrefined;
  unrefined.error = own.error;
  if (truth)
    unrefined.euler_error_degrees = summed_euler_degrees(own.target_from_source.linear(), truth->linear());
  return own.error && project.tolerance.admits(unrefined);
}

Standing standing_of(const Project& project, const Entrant& entrant) {
  Standing standing{entrant};
  std::vector<double> seconds;
  std::vector<double> degrees;
  std::vector<double> distances;
  std::vector<double> rmses;
  std::vector<double> refinements;
  for (const ProjectResult& run : project.results) {
    if (run.method != entrant.method || run.settings != entrant.settings) continue;
    const PairResult& result = *run.result;
    const bool is_aligned = result.judgement.verdict == Verdict::kAligned;
    const std::optional<bool> right = is_right(project, run);
    ++standing.runs;
    standing.aligned += is_aligned ? 1 : 0;
    standing.marked += run.mark != Mark::kNone ? 1 : 0;
    standing.marked_success += run.mark == Mark::kSuccess ? 1 : 0;
    standing.with_truth += right ? 1 : 0;
    standing.right += right == true ? 1 : 0;
    standing.false_greens += is_aligned && right == false ? 1 : 0;
    seconds.push_back(result.seconds.total());
    if (result.fit.residuals) rmses.push_back(result.fit.residuals->rmse);
    if (result.own) refinements.push_back(result.own->refined_by.distance);
    if (!result.error) continue;
    standing.right_unrefined += result.own && is_right_unrefined(project, run) ? 1 : 0;
    degrees.push_back(result.error->degrees);
    distances.push_back(result.error->distance);
  }
  standing.seconds = median_of(seconds).value_or(0);
  standing.degrees = median_of(degrees);
  standing.distance = median_of(distances);
  standing.rmse = median_of(rmses);
  standing.refined_by = median_of(refinements);
  return standing;
}

}  // namespace

std::optional<bool> is_right(const Project& project, const ProjectResult& result) {
  if (result.result->error) return project.tolerance.admits(*result.result);
  // Finding no pose is wrong too, where there was one to find.
  if (!result.result->target_from_source && project.pair(result.source, result.target).truth) return false;
  return std::nullopt;
}

Table runs_table(const Project& project) {
  Table table{{{"source", "Source"},
               {"target", "Target"},
               {"method", "Method"},
               {"verdict", "Verdict"},
               {"mark", "Mark"},
               {"truth", "By truth"},
               {"overlap", "Overlap"},
               {"rmse", "RMSE"},
               {"refined_by_distance", "Refined by", true},
               {"rotation_error_degrees", "Rotation error"},
               {"summed_euler_error_degrees", "Euler sum"},
               {"translation_error", "Translation error"},
               {"seconds", "Time"},
               {"refined_by_degrees", "Refined by angle", true},
               {"own_rotation_error_degrees", "Own rotation error", true},
               {"own_translation_error", "Own translation error", true},
               {"prepare_seconds", "Prepare"},
               {"propose_seconds", "Propose"},
               {"refine_seconds", "Refine"},
               {"judge_seconds", "Judge"},
               {"reason", "Reason"}},
              {}};
  for (const ProjectResult& run : project.results) table.rows.push_back(run_row(project, run));
  return table;
}

std::vector<Standing> standings(const Project& project) {
  std::vector<Standing> all;
  for (const ProjectResult& run : project.results) {
    const Entrant entrant{run.method, run.settings};
    if (std::none_of(all.begin(), all.end(), [&](const Standing& each) { return each.entrant == entrant; }))
      all.push_back(standing_of(project, entrant));
  }
  return all;
}

Table standings_table(const Project& project) {
  Table table{{{"method", "Method"},
               {"by_verdict", "By verdict"},
               {"by_mark", "By mark"},
               {"by_truth", "By truth"},
               {"false_greens", "Aligned but wrong"},
               {"median_seconds", "Median time"},
               {"median_degrees", "Median rotation error"},
               {"median_distance", "Median translation error"},
               {"right_unrefined", "Right unrefined"},
               {"median_refined_by", "Median refinement"}},
              {}};
  const auto length = [&](double value) {
    return length_text(value, project.results.front().result->metres_per_unit);
  };
  for (const Standing& each : standings(project)) {
    table.rows.push_back({{each.entrant.label()},
                          share_entry(each.aligned, each.runs),
                          share_entry(each.marked_success, each.marked),
                          share_entry(each.right, each.with_truth),
                          each.with_truth > 0 ? count_entry(each.false_greens) : Entry(),
                          entry_of(each.seconds, seconds_text),
                          entry_of(each.degrees, angle_text),
                          entry_of(each.distance, length),
                          share_entry(each.right_unrefined, each.refined_by ? each.with_truth : 0),
                          entry_of(each.refined_by, length)});
  }
  return table;
}

std::vector<Plot> sweep_plots(const Project& project) {
  const std::string& key = project.swept_key;
  std::map<std::string, std::map<double, Standing>> lines;
  bool has_truth = false;
  for (const Standing& standing : standings(project)) {
    Entrant rest = standing.entrant;
    const std::optional<double> value = parse_number(rest.settings[key]);
    rest.settings.erase(key);
    if (!value) continue;
    lines[rest.label()].emplace(*value, standing);
    has_truth |= standing.with_truth > 0;
  }
  if (lines.empty()) return {};

  const auto plot = [&](const char* title, const char* unit,
                        const std::function<std::optional<double>(const Standing&)>& measure) {
    Plot made{title, key, unit, {}};
    for (const auto& [name, points] : lines) {
      Plot::Series& series = made.series.emplace_back(Plot::Series{name, false, {}, {}});
      for (const auto& [value, standing] : points) {
        if (!measure(standing)) continue;
        series.x.push_back(value);
        series.y.push_back(*measure(standing));
      }
    }
    return made;
  };
  const Plot time = plot("Median time", "seconds", &Standing::seconds);
  if (!has_truth) {
    return {plot("Median RMSE", "file units", &Standing::rmse),
            plot("Aligned, by verdict", "percent",
                 [](const Standing& each) { return 100.0 * each.aligned / each.runs; }),
            time};
  }
  return {
      plot("Median rotation error", "degrees", &Standing::degrees),
      plot("Median translation error", "file units", &Standing::distance),
      plot("Right, by truth", "percent",
           [](const Standing& each) { return 100.0 * each.right / std::max<size_t>(1, each.with_truth); }),
      time};
}

std::string csv_text(const Table& table, int digits) {
  std::vector<size_t> order(table.columns.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_partition(order, [&](size_t column) { return !table.columns[column].is_later; });
  std::vector<std::string> cells;
  cells.reserve(order.size());
  for (const size_t column : order) cells.push_back(table.columns[column].key);
  // The mark tells spreadsheets that this is UTF-8.
  std::string text = fmt::format("\xEF\xBB\xBF{}\r\n", fmt::join(cells, ","));
  for (const std::vector<Entry>& row : table.rows) {
    cells.clear();
    for (const size_t column : order) {
      const Entry& entry = row[column];
      cells.push_back(entry.number ? fmt::format("{:.{}g}", *entry.number, digits) : csv_cell(entry.text));
    }
    text += fmt::format("{}\r\n", fmt::join(cells, ","));
  }
  return text;
}

}  // namespace backsight
