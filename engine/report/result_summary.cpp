#include "engine/report/result_summary.hpp"

#include <fmt/format.h>

#include "engine/core/units.hpp"
#include "engine/method/parameters.hpp"
#include "engine/verdict/reasons.hpp"

namespace backsight {

std::vector<SummaryRow> summarise(const PairResult& result) {
  const auto length = [&](double value) { return length_text(value, result.metres_per_unit); };
  const auto motion = [&](const PoseError& difference) {
    return length(difference.distance) + ", " + angle_text(difference.degrees);
  };
  std::vector<SummaryRow> rows;
  if (result.target_from_source) {
    rows.push_back({"Overlap", percent_text(result.fit.overlap),
                    "Source surface with target points within " + length(result.fit.match_distance)});
    if (const auto& residuals = result.fit.residuals) {
      rows.push_back({"RMSE", length(residuals->rmse),
                      "Distance of measured points from the other scan's surface, where both are smooth"});
      rows.push_back(
          {"Median, 90%", length(residuals->median) + ", " + length(residuals->p90),
           "50% and 90% of the overlap lie within these distances; 99% within " + length(residuals->p99)});
    }
    if (const auto& contradiction = result.judgement.contradiction) {
      rows.push_back({"Contradiction", percent_text(*contradiction),
                      "Compared surface that lies where the other scanner saw empty space"});
    }
    if (const auto& precision = result.fit.precision) {
      const Eigen::Vector3d& shift = precision->shift;
      const Eigen::Vector3d& turn = precision->degrees;
      rows.push_back({"Std. deviation", motion({turn.maxCoeff(), shift.maxCoeff()}),
                      fmt::format("The worst axis. Along x, y, z: {}, {}, {}. About them: {}, {}, {}",
                                  length(shift.x()), length(shift.y()), length(shift.z()),
                                  angle_text(turn.x()), angle_text(turn.y()), angle_text(turn.z()))});
    }
    if (result.scale != 1)
      rows.push_back(
          {"Scale", fmt::format("{:.7g}", result.scale), "The factor that was fitted to the source"});
    rows.push_back({"Moved", motion(result.moved),
                    "How far the centre of the source moved from its start, and how much it rotated"});
    if (result.own)
      rows.push_back({"Refined by", motion(result.own->refined_by),
                      "How far the refinement that all methods share moved the method's own pose"});
    if (result.error) rows.push_back({"Error", motion(*result.error), "Against the true pose"});
  }
  for (const Figure& figure : result.explanation.figures) {
    if (figure.values.size() != 1) continue;
    const double value = figure.values.front();
    const std::string number = value == std::round(value) && std::abs(value) < 1e15
                                   ? fmt::format("{:.0f}", value)
                                   : fmt::format("{:.4g}", value);
    rows.push_back(
        {figure.label,
         figure.unit == kLengthUnit ? length(value) : number + (figure.unit.empty() ? "" : " " + figure.unit),
         "Reported by the method"});
  }
  const StageSeconds& seconds = result.seconds;
  rows.push_back({"Time", seconds_text(seconds.total()),
                  fmt::format("Prepare {}, propose {}, refine {}, judge {}", seconds_text(seconds.prepare),
                              seconds_text(seconds.propose), seconds_text(seconds.refine),
                              seconds_text(seconds.judge))});
  if (!result.metres_per_unit)
    rows.push_back(
        {"Unit", "metres, assumed", "The target's file states no unit. Only these labels depend on it"});
  return rows;
}

std::string refinement_text(const PairResult& result) {
  if (!result.own) return "";
  return fmt::format("refined by {}, {}",
                     length_text(result.own->refined_by.distance, result.metres_per_unit),
                     angle_text(result.own->refined_by.degrees));
}

std::string accuracy_sentence(const PairResult& result) {
  if (!result.accuracy) return "";
  return fmt::format(
      "{} {} (95%).",
      result.judgement.verdict == Verdict::kAligned ? "Accurate to" : "If it is the right place, accurate to",
      Wording(result.metres_per_unit).bounds(*result.accuracy));
}

}  // namespace backsight
