#include "engine/report/site_report.hpp"

#include <fmt/chrono.h>

#include "engine/core/installation.hpp"
#include "engine/core/text.hpp"
#include "engine/core/units.hpp"
#include "engine/core/version.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/io/input_file.hpp"
#include "engine/report/comparison_tables.hpp"
#include "engine/report/html.hpp"
#include "engine/report/join_tables.hpp"
#include "engine/report/link_slices.hpp"
#include "engine/report/plan.hpp"
#include "engine/report/site_accuracy.hpp"
#include "engine/report/site_system.hpp"
#include "engine/report/site_tables.hpp"
#include "engine/report/target_table.hpp"

namespace backsight {
namespace {

std::string paragraph_html(std::string_view text) {
  return "<p>" + escaped(text) + "</p>\n";
}

/// It stays on the page of what it leads to.
std::string lead_html(std::string_view text) {
  return "<p class=\"lead\">" + escaped(text) + "</p>\n";
}

std::string facts_html(const std::vector<SummaryRow>& rows) {
  std::string html = "<table class=\"facts\">\n";
  for (const SummaryRow& row : rows)
    html += fmt::format("<tr><th class=\"fact\" align=\"left\">{}</th><td class=\"fact\">{}</td></tr>\n",
                        escaped(row.label), escaped(row.value));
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
         (table.rows.empty() ? paragraph_html(if_empty) : lead_html(about) + table_html(table));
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

const char* network_text(const NetworkOptions& options) {
  if (options.placed == Placed::kCheck) return "checked as it was given; nothing was moved";
  if (options.placed == Placed::kRefine) return "refined from the poses that were given";
  return options.is_chain ? "a chain in scanning order, not adjusted"
                          : "adjusted by least squares over all links and control";
}

std::vector<SummaryRow> settings_rows(const Project& project) {
  const Solution& solution = *project.solution;
  std::vector<std::string> settings;
  for (const auto& [key, value] : solution.settings) settings.push_back(key + " = " + value);
  std::vector<SummaryRow> rows = {
      {"Method", solution.method, ""},
      {"Settings", settings.empty() ? "defaults" : fmt::format("{}", fmt::join(settings, ", ")), ""},
      {"Network", network_text(solution.options), ""},
      {"Tolerance", length_text(project.network.tolerance), ""},
      {"Unit", project.metres_per_unit ? unit_name(*project.metres_per_unit) : "not stated; taken as metres",
       ""}};
  if (const Eigen::Vector3d units = project.system.value_or(ReferenceSystem()).units();
      lies_in_project_system(project, 0))
    rows.back().value =
        units_text(units.x(), units.z() == units.x() ? std::nullopt : std::optional(units.z()), false);
  std::ranges::copy(scanner_rows(project), std::back_inserter(rows));
  if (solution.outcome.groups.front().on_control)
    rows.push_back(
        {"Control",
         fmt::format("standard deviation of {} in plan and {} in height, unless its file states one",
                     length_text(solution.options.control_plan),
                     length_text(solution.options.control_height)),
         ""});
  for (size_t i = 0; i < solution.outcome.groups.size(); ++i) {
    const GroupOutcome& group = solution.outcome.groups[i];
    rows.push_back({"Held fixed: " + group.name, group.held, ""});
    if (group.free_network)
      rows.push_back({"Accuracies: " + group.name, "against " + project.accuracy_datum(i).name, ""});
  }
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
        Eigen::Scaling(shown_units(project, station->group).cwiseInverse().eval()) *
        world_from_numbers(*station, *scan.loaded->scan);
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

/// Gives the HTML for an SVG or for the logo.
using PictureHtml = std::function<std::string(const std::string& picture)>;

std::string first_page_html(const Project& project, const PictureHtml& picture_html) {
  constexpr std::array<const char*, 3> kHeadlines = {
      "● All stations are aligned", "▲ The job needs attention", "■ No stations could be tied"};
  const JobDetails& details = project.details;
  std::vector<SummaryRow> job = {
      {"Job", details.job, ""},
      {"Client", details.client, ""},
      {"Operator", details.surveyor, ""},
      {"Instrument", details.instrument, ""},
      {"Date", fmt::format("{:%Y-%m-%d %H:%M}", fmt::localtime(std::time(nullptr))), ""}};
  std::erase_if(job, [](const SummaryRow& row) { return row.value.empty(); });
  std::vector<SummaryRow> summary = summarise_site(project);
  std::erase_if(summary, [](const SummaryRow& row) { return row.label == "Accuracy"; });
  const Verdict verdict = site_verdict(project);
  return (details.logo.empty() ? "" : picture_html(read_logo(details.logo))) + facts_html(job) +
         fmt::format("<h2 class=\"{}\">{}</h2>\n", name_of(verdict),
                     kHeadlines.at(static_cast<size_t>(verdict))) +
         facts_html(summary) + "<h2>Accuracy at 95%</h2>\n" + facts_html(accuracy_rows(project)) +
         findings_html(project);
}

std::string plans_html(const Project& project, const PictureHtml& picture_html) {
  constexpr size_t kWallPoints = 16'000;
  const Plan plan =
      make_plan(project, std::clamp<size_t>(1000 * project.scans.size(), kWallPoints, 4 * kWallPoints));
  if (plan.storeys.empty()) return "<h2>Plan</h2>\n" + picture_html(plan_svg(plan, project.metres_per_unit));
  std::string html;
  for (size_t storey = 0; storey < plan.storeys.size(); ++storey)
    html += fmt::format("<h2>Plan of storey {}, with scanners at a height of {:.1f}</h2>\n", storey + 1,
                        plan.storeys[storey] / shown_units(project, 0).z()) +
            picture_html(plan_svg(plan, project.metres_per_unit, storey));
  return html;
}

std::string slices_html(const Project& project, const PictureHtml& picture_html) {
  constexpr size_t kWeakest = 3;
  std::string html;
  size_t count = 0;
  for (const Id id : listed_links(project)) {
    const ProjectResult& link = *project.result(id);
    const LinkOutcome* const outcome = project.outcome_of_link(id);
    const std::string svg =
        count < kWeakest && outcome != nullptr && outcome->is_used() ? slices_svg(project, link) : "";
    if (svg.empty()) continue;
    ++count;
    html += fmt::format("<h3>{} (green) on {} (magenta): {} overlap, {}</h3>\n",
                        escaped(project.scan(link.source)->name), escaped(project.scan(link.target)->name),
                        percent_text(link.result->fit.overlap), name_of(outcome->state)) +
            picture_html(svg);
  }
  return html.empty() ? "" : "<h2>Slices through the weakest links</h2>\n" + html;
}

std::string statistics_html(const Project& project) {
  constexpr size_t kMostRows = 60;
  Table observations = observations_table(project);
  const size_t count = observations.rows.size();
  observations.rows.resize(std::min(count, kMostRows));
  return section_html("Statistics",
                      "The scans are first adjusted alone, and then on the control. A variance component is "
                      "the factor by which the assumed variances were multiplied. The variance factor is "
                      "computed after that, and should be near one.",
                      statistics_table(project), "The stations were not adjusted.") +
         (count == 0
              ? ""
              : section_html(
                    "Tests of the observations",
                    fmt::format(
                        "{}An observation fails if its Test value is above one. Detectable is the smallest "
                        "blunder that the test finds with 80% probability, and Effect is how far that "
                        "blunder would move a station.",
                        count > kMostRows
                            ? fmt::format("These are the {} least probable of {}; the CSV tables have all. ",
                                          kMostRows, count)
                            : ""),
                    observations, ""));
}

std::string report_body(const Project& project, const PictureHtml& picture_html) {
  std::string html = first_page_html(project, picture_html);
  html += plans_html(project, picture_html);
  html +=
      section_html("Stations",
                   "X, Y and Z are the scanner's position. The heading is the angle of the scan's x axis, "
                   "anticlockwise from the world's x axis. "
                   "The accuracy is at 95%: at the scanner, and at the range that contains 90% of its scan.",
                   stations_table(project), "");
  if (!project.solution->outcome.joins.empty())
    html += section_html("Unsure joins",
                         "The possible placements of stations whose place is not settled, with the scores "
                         "for and against each.",
                         placements_table(project), "");
  return html +
         section_html("Control and check points",
                      "Residual = scanned position minus surveyed position. For a tie point, the mean of its "
                      "scanned positions replaces the surveyed one. Check points "
                      "take no part in the adjustment.",
                      control_table(project),
                      "None were used, so nothing outside the scans checks this registration.") +
         (listed_targets(project).empty()
              ? ""
              : section_html("Targets",
                             "Residual = scanned centre minus surveyed position. For a tie target, residual "
                             "= scanned centre minus the mean of its centres in all scans.",
                             targets_table(project), "")) +
         "<h2>Settings</h2>\n" + facts_html(settings_rows(project)) + statistics_html(project) +
         slices_html(project, picture_html) +
         section_html("Links",
                      "The weakest come first. Constraint is how well the shared surface resists the weakest "
                      "translation or rotation: 0 is free, 0.33 the best. "
                      "The residual is how far the adjustment moved the pair from its own best fit.",
                      links_table(project, listed_links(project)), "There are none.") +
         section_html("Loop misclosures",
                      "The shortest loop through each link, as the links were measured; the worst first.",
                      loops_table(project), "The links form no loop, so none checks another.") +
         section_html("Files and poses",
                      "Each matrix transforms the coordinates in its file into world coordinates.",
                      files_table(project), "");
}

Table summary_table(const Project& project) {
  Table table{{{"item", ""}, {"value", ""}}, {{{"Verdict"}, {name_of(site_verdict(project))}}}};
  for (const std::vector<SummaryRow>& rows :
       {summarise_site(project), accuracy_rows(project), settings_rows(project)}) {
    for (const SummaryRow& row : rows) table.rows.push_back({{row.label}, {row.value}});
  }
  for (const std::string& note : project.solution->outcome.notes) table.rows.push_back({{"Note"}, {note}});
  return table;
}

const std::vector<std::pair<const char*, Table (*)(const Project&)>> kReportTables = {
    {"summary", summary_table},
    {"stations", stations_table},
    {"control", [](const Project& project) { return control_table(project); }},
    {"targets", targets_table},
    {"statistics", statistics_table},
    {"observations", observations_table},
    {"links", [](const Project& project) { return links_table(project, listed_links(project)); }},
    {"loops", loops_table}};

std::string ending_of_report(const std::filesystem::path& file) {
  return lower_case(file.extension().string());
}

}  // namespace

void check_report_ending(const std::filesystem::path& file) {
  const std::string ending = ending_of_report(file);
  if (ending != ".pdf" && ending != ".html" && ending != ".htm" && ending != ".csv")
    throw InputError(file, "a report is written as .pdf or .html, or its tables as .csv");
}

std::string read_logo(const std::filesystem::path& file) {
  constexpr uint64_t kLargest = 10'000'000;
  InputFile input(file);
  if (input.size() > kLargest) input.fail("a logo may have 10 MB at most");
  std::string bytes;
  input.read_at(0, input.size(), bytes);
  if (!bytes.starts_with("\x89PNG") && !bytes.starts_with("\xFF\xD8"))
    input.fail("a logo must be a PNG or a JPEG");
  return bytes;
}

std::vector<std::filesystem::path> report_files(const std::filesystem::path& file) {
  if (ending_of_report(file) != ".csv") return {file};
  std::vector<std::filesystem::path> files;
  files.reserve(kReportTables.size());
  for (const auto& table : kReportTables)
    files.push_back(file.parent_path() / fmt::format("{}-{}.csv", file.stem().string(), table.first));
  return files;
}

std::vector<std::filesystem::path> write_site_report(const Project& project, const std::string& title,
                                                     const std::filesystem::path& file,
                                                     const std::function<void(const std::string&)>& warn) {
  constexpr int kDigitsOfGrid = 12;
  check_report_ending(file);
  std::vector<std::filesystem::path> files = report_files(file);
  if (ending_of_report(file) == ".csv") {
    for (size_t i = 0; i < files.size(); ++i)
      write_atomically(files[i], valid_utf8(csv_text(kReportTables[i].second(project), kDigitsOfGrid)));
  } else if (ending_of_report(file) == ".pdf") {
    std::vector<std::string> pictures;
    const std::string body = report_body(project, [&](const std::string& picture) {
      const bool is_svg = picture.starts_with("<svg");
      pictures.push_back(is_svg ? valid_utf8(picture) : picture);
      return is_svg ? fmt::format("<p><img src=\"picture-{}\"></p>", pictures.size() - 1) : "";
    });
    std::string pdf;
    std::string undrawn;
    reinterpret_cast<decltype(&backsight_make_pdf)>(helper_function("pdf", "backsight_make_pdf"))(
        title, "<h1>" + escaped(title) + "</h1>" + body, pictures, pdf, undrawn);
    if (pdf.empty()) throw InputError(project.details.logo, "the logo is damaged");
    write_atomically(file, pdf);
    if (!undrawn.empty() && warn) {
      warn(fmt::format(
          "{}: no installed font has the characters {}, so they appear as boxes; install one that has "
          "them, such as a Noto font, or write the report as .html",
          file.string(), undrawn));
    }
  } else {
    write_atomically(file, valid_utf8(html_page(title, report_body(project, [](const std::string& picture) {
                                                  return picture.starts_with("<svg")
                                                             ? "<div class=\"plan\">" + picture + "</div>"
                                                             : image_html(picture, "Logo");
                                                }))));
  }
  return files;
}

}  // namespace backsight
