#include "engine/report/comparison_report.hpp"

#include <fmt/format.h>

#include "engine/core/units.hpp"
#include "engine/core/version.hpp"
#include "engine/report/comparison_tables.hpp"
#include "engine/report/html.hpp"
#include "engine/report/picture.hpp"
#include "engine/report/result_summary.hpp"

namespace backsight {
namespace {

std::string figure_html(const Project& project, const ProjectResult& run, const Pose& pose, uint32_t colour,
                        const std::string& caption_html) {
  const auto source = project.loaded(run.source);
  const auto target = project.loaded(run.target);
  const std::string image =
      source && target
          ? image_html(picture_of_pair(target->preview, source->preview, pose, colour), "The two scans")
          : "";
  return "<figure>" + image + "<figcaption>" + caption_html + "</figcaption></figure>\n";
}

std::string run_caption(const Project& project, const ProjectResult& run) {
  const PairResult& result = *run.result;
  constexpr std::array<const char*, 3> kShapes = {"●", "▲", "■"};
  const char* const verdict = name_of(result.judgement.verdict);
  std::string text = fmt::format("<b>{}</b><br><span class=\"{}\">{} {}</span>, {}",
                                 escaped(Entrant{run.method, run.settings}.label()), verdict,
                                 kShapes.at(static_cast<size_t>(result.judgement.verdict)), verdict,
                                 seconds_text(result.seconds.total()));
  if (run.mark != Mark::kNone) text += run.mark == Mark::kSuccess ? ", marked success" : ", marked failure";
  if (const std::optional<bool> right = is_right(project, run)) text += *right ? ", right" : ", wrong";
  return result.target_from_source ? text : text + ", no pose";
}

std::string own_caption(const ProjectResult& run) {
  return fmt::format("<b>{}</b><br>its own pose, {}", escaped(Entrant{run.method, run.settings}.label()),
                     refinement_text(*run.result));
}

std::string gallery_html(const Project& project, const Progress& progress) {
  std::vector<std::pair<Id, Id>> pairs;
  for (const ProjectResult& run : project.results) {
    if (std::find(pairs.begin(), pairs.end(), std::pair(run.source, run.target)) == pairs.end())
      pairs.emplace_back(run.source, run.target);
  }
  std::string html;
  size_t done = 0;
  for (const auto& [source, target] : pairs) {
    html += fmt::format("<h3>{} → {}</h3>\n<div class=\"gallery\">\n", escaped(project.scan(source)->name),
                        escaped(project.scan(target)->name));
    bool is_first = true;
    for (const ProjectResult& run : project.results) {
      if (run.source != source || run.target != target) continue;
      progress.report(static_cast<double>(done++) / static_cast<double>(project.results.size()),
                      "Drawing the pictures");
      const PairResult& result = *run.result;
      if (std::exchange(is_first, false))
        html += figure_html(project, run, result.start, kSourceColour, "<b>Before</b>");
      if (result.own)
        html += figure_html(project, run, result.own->target_from_source, kAlignedColour, own_caption(run));
      html +=
          figure_html(project, run, result.target_from_source.value_or(result.start),
                      result.target_from_source ? kAlignedColour : kSourceColour, run_caption(project, run));
    }
    html += "</div>\n";
  }
  return html;
}

}  // namespace

std::string comparison_html(const Project& project, const Progress& progress) {
  const Tolerance& tolerance = project.tolerance;
  std::string body = fmt::format(
      "<p>{} runs, timed one at a time, each with its own preparation and without reading the files. A pose "
      "is right within {:.3g}° ({}) "
      "and {:.3g} file units of the truth. Backsight {}.</p>\n<h2>Success rates</h2>\n",
      project.results.size(), tolerance.degrees, tolerance.summed_euler ? "summed Euler angles" : "geodesic",
      tolerance.distance, version());
  body += table_html(standings_table(project));
  if (const std::vector<Plot> plots = sweep_plots(project); !plots.empty()) {
    body += "<h2>Sweep of " + escaped(project.swept_key) + "</h2>\n<div class=\"gallery\">\n";
    for (const Plot& plot : plots) body += plot_svg(plot);
    body += "</div>\n";
  }
  body += "<h2>Runs</h2>\n" + table_html(runs_table(project));
  body +=
      "<h2>Pictures</h2>\n<p>The target is magenta, the source at its start yellow, and the source in the "
      "pose found green. Each method has its own pose first, and then the refined one. Ceilings are left "
      "out.</p>\n";
  return html_page("Comparison of registration methods", body + gallery_html(project, progress));
}

}  // namespace backsight
