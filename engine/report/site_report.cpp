#include "engine/report/site_report.hpp"

#include <fmt/chrono.h>

#include "engine/core/installation.hpp"
#include "engine/core/text.hpp"
#include "engine/core/units.hpp"
#include "engine/core/version.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/report/html.hpp"
#include "engine/report/plan.hpp"
#include "engine/report/site_tables.hpp"

namespace backsight {
namespace {

std::string paragraph_html(std::string_view text) {
  return "<p>" + escaped(text) + "</p>\n";
}

std::string facts_html(const std::vector<SummaryRow>& rows) {
  std::string html = "<table class=\"facts\">\n";
  for (const SummaryRow& row : rows)
    html += fmt::format("<tr><th align=\"left\">{}</th><td>{}</td></tr>\n", escaped(row.label),
                        escaped(row.value));
  return html + "</table>\n";
}

std::string section_html(std::string_view heading, std::string_view about, Table table,
                         std::string_view if_empty) {
  for (size_t column = table.columns.size(); column-- > 0;) {
    if (std::any_of(table.rows.begin(), table.rows.end(),
                    [&](const auto& row) { return !row[column].text.empty(); }) ||
        table.columns[column].key == "mark")
      continue;
    table.columns.erase(table.columns.begin() + static_cast<std::ptrdiff_t>(column));
    for (auto& row : table.rows) row.erase(row.begin() + static_cast<std::ptrdiff_t>(column));
  }
  return fmt::format("<h2>{}</h2>\n", heading) +
         (table.rows.empty() ? paragraph_html(if_empty) : paragraph_html(about) + table_html(table));
}

std::string findings_html(const Project& project) {
  const Solution& solution = *project.solution;
  std::vector<std::string> findings = solution.outcome.notes;
  std::map<std::string, std::vector<std::string>> names_by_reason;
  for (const ProjectScan& scan : project.scans) {
    const StationOutcome* const station = project.outcome_of_station(scan.id);
    if (station == nullptr) findings.push_back(scan.name + " could not be read, and is left out.");
    if (station != nullptr && station->verdict != Verdict::kAligned && !station->reasons.empty())
      names_by_reason[(station->verdict == Verdict::kFailed ? "not registered. " : "doubtful. ") +
                      station->reasons.front().text]
          .push_back(scan.name);
  }
  for (const auto& [reason, names] : names_by_reason)
    findings.push_back(fmt::format("{}: {}", fmt::join(names, ", "), reason));
  const auto note_excess = [&](const Table& table, size_t column, std::string_view things) {
    const auto over = std::count_if(table.rows.begin(), table.rows.end(),
                                    [&](const auto& row) { return row[column].text == "OVER"; });
    if (over > 0)
      findings.push_back(fmt::format("{} of {} {} exceed the tolerance of {}.", over, table.rows.size(),
                                     things, length_text(project.network.tolerance)));
  };
  note_excess(loops_table(project), 3, "loops");
  note_excess(control_table(project), 7, "residuals");
  std::string html;
  for (const std::string& finding : findings) html += "<li>" + escaped(finding) + "</li>\n";
  return html.empty() ? "" : "<h2>Needs attention</h2>\n<ul>\n" + html + "</ul>\n";
}

std::vector<SummaryRow> settings_rows(const Project& project) {
  const Solution& solution = *project.solution;
  std::vector<std::string> settings;
  for (const auto& [key, value] : solution.settings) settings.push_back(key + " = " + value);
  std::vector<SummaryRow> rows = {
      {"Method", solution.method, ""},
      {"Settings", settings.empty() ? "defaults" : fmt::format("{}", fmt::join(settings, ", ")), ""},
      {"Network",
       solution.options.is_chain ? "a chain in scanning order, not adjusted"
                                 : "adjusted over all links, then refined on the points",
       ""},
      {"Level", solution.options.keep_level ? "held: stations turn about Z only" : "free", ""},
      {"Tolerance", length_text(project.network.tolerance), ""},
      {"Unit", project.metres_per_unit ? unit_name(*project.metres_per_unit) : "not stated; taken as metres",
       ""}};
  for (const GroupOutcome& group : solution.outcome.groups)
    rows.push_back({"Held fixed: " + group.name, group.held, ""});
  rows.push_back({"Software", std::string("Backsight ") + version(), ""});
  return rows;
}

Table files_table(const Project& project) {
  Table table{{{"name", "Station"},
               {"file", "File"},
               {"points", "Points"},
               {"crops", "Cropped"},
               {"matrix", "World from scan, by rows"}},
              {}};
  for (const ProjectScan& scan : project.scans) {
    const StationOutcome* const station = project.outcome_of_station(scan.id);
    if (station == nullptr || !scan.loaded) continue;
    const Eigen::Affine3d matrix =
        between_numbers(station->world_from_scan, scan.loaded->scan->scale, Eigen::Vector3d::Ones());
    std::vector<std::string> rows(3);
    for (int row = 0; row < 3; ++row)
      rows[row] = fmt::format("{:+.12f}  {:+.12f}  {:+.12f}  {:+.5f}", matrix(row, 0), matrix(row, 1),
                              matrix(row, 2), matrix(row, 3));
    const uint64_t points = scan.loaded->scan->file_points;
    table.rows.push_back({{scan.name},
                          {scan.file.filename().string()},
                          {std::to_string(points), static_cast<double>(points)},
                          {scan.crops.empty() ? "" : "yes"},
                          {fmt::format("{}", fmt::join(rows, "\n"))}});
  }
  return table;
}

std::string report_body(const Project& project, const std::string& plan_html) {
  constexpr std::array<const char*, 3> kHeadlines = {
      "● All stations are aligned", "▲ Some stations need attention", "■ No stations could be tied"};

  const Verdict verdict = site_verdict(project);
  return paragraph_html(fmt::format("{:%Y-%m-%d %H:%M}", fmt::localtime(std::time(nullptr)))) +
         fmt::format("<h2 class=\"{}\">{}</h2>\n", name_of(verdict),
                     kHeadlines.at(static_cast<size_t>(verdict))) +
         facts_html(summarise_site(project)) + findings_html(project) + "<h2>Settings</h2>\n" +
         facts_html(settings_rows(project)) + "<h2 class=\"page\">Plan</h2>\n" + plan_html +
         section_html("Stations",
                      "X, Y and Z are the scanner's. The heading is that of the scan's x axis, anticlockwise "
                      "from the world's.",
                      stations_table(project), "") +
         section_html("Control and check points",
                      "A residual is the place in the registered scan less the surveyed one. Check points "
                      "take no part in the fit.",
                      control_table(project),
                      "None were used, so nothing outside the scans checks this registration.") +
         section_html("Links",
                      "The weakest come first. Constraint is how well the shared surface holds its weakest "
                      "direction: 0 is free, 0.33 the best. "
                      "The residual is how far the adjustment moved the pair from its own best fit.",
                      links_table(project, listed_links(project)), "There are none.") +
         section_html("Loop misclosures",
                      "The shortest loop through each link, as the links were measured; the worst first.",
                      loops_table(project), "The links form no loop, so none checks another.") +
         section_html("Files and poses", "Each matrix moves its file, as it is, into the world.",
                      files_table(project), "");
}

}  // namespace

void check_report_ending(const std::filesystem::path& file) {
  const std::string ending = lower_case(file.extension().string());
  if (ending != ".pdf" && ending != ".html" && ending != ".htm")
    throw InputError(file, "a report is written as .pdf or .html");
}

void write_site_report(const Project& project, const std::string& title, const std::filesystem::path& file) {
  check_report_ending(file);
  const std::string svg = valid_utf8(plan_svg(make_plan(project), project.metres_per_unit));
  if (lower_case(file.extension().string()) != ".pdf") {
    write_atomically(
        file, valid_utf8(html_page(title, report_body(project, "<div class=\"plan\">" + svg + "</div>"))));
    return;
  }
  std::string pdf;
  reinterpret_cast<decltype(&backsight_make_pdf)>(helper_function("pdf", "backsight_make_pdf"))(
      title, "<h1>" + escaped(title) + "</h1>" + report_body(project, "<p><img src=\"plan\"></p>"), svg, pdf);
  write_atomically(file, pdf);
}

}  // namespace backsight
