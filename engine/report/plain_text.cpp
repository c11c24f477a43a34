#include "engine/report/plain_text.hpp"

#include <fmt/format.h>

#include "engine/io/matrix_file.hpp"
#include "engine/report/join_tables.hpp"
#include "engine/report/sequence_summary.hpp"
#include "engine/report/site_tables.hpp"
#include "engine/verdict/reasons.hpp"

namespace backsight {

std::string table_text(const Table& table, size_t column_count) {
  std::vector<std::string> lines(table.rows.size() + 1);
  for (size_t column = 0; column < std::min(column_count, table.columns.size()); ++column) {
    size_t width = 0;
    for (const auto& row : table.rows) width = std::max(width, row[column].text.size());
    if (width == 0) continue;
    width = std::max(width, table.columns[column].label.size()) + 2;
    lines[0] += fmt::format("{:<{}}", table.columns[column].label, width);
    for (size_t row = 0; row < table.rows.size(); ++row)
      lines[row + 1] += fmt::format("{:<{}}", table.rows[row][column].text, width);
  }
  for (std::string& line : lines) line.erase(line.find_last_not_of(' ') + 1);
  return fmt::format("{}\n", fmt::join(lines, "\n"));
}

std::string result_text(const PairResult& result) {
  std::string text = fmt::format("{}\n", name_of(result.judgement.verdict));
  for (const Reason& reason : result.judgement.reasons) text += "  " + reason.text + "\n";
  if (result.accuracy) text += "  " + accuracy_sentence(result) + "\n";
  for (const std::string& note : result.explanation.notes) text += "  " + note + "\n";
  text += "\n";
  for (const SummaryRow& row : summarise(result)) text += fmt::format("{:<18} {}\n", row.label, row.value);
  int number = 0;
  for (const Rival& rival : result.judgement.rivals) {
    text += fmt::format("Rival {:<12} {}, {:.0f}% as good\n", ++number,
                        Wording(result.metres_per_unit).difference(rival.difference), 100 * rival.strength);
  }
  if (result.target_from_source)
    text += "\ntarget_from_source\n" + matrix_text(result.matrix_of(*result.target_from_source));
  return text;
}

std::string site_text(const Project& project) {
  std::string text = fmt::format("{}\n", name_of(site_verdict(project)));
  for (const std::string& note : project.solution->outcome.notes) text += "  " + note + "\n";
  text += "\n";
  for (const SummaryRow& row : summarise_site(project))
    text += fmt::format("{:<15} {}\n", row.label, row.value);
  text += "\n" + table_text(stations_table(project));
  if (!project.solution->outcome.joins.empty())
    text += "\nUnsure joins. Save the project with --out, and settle one with --take JOIN=PLACEMENT.\n" +
            table_text(placements_table(project));
  return project.control.empty() ? text : text + "\n" + table_text(control_table(project));
}

std::string sequence_text(const Sequence& sequence, const Trajectory& trajectory) {
  std::string text = fmt::format("{}\n\n", name_of(verdict_of(trajectory)));
  for (const SummaryRow& row : summarise_sequence(sequence, trajectory))
    text += fmt::format("{:<15} {}\n", row.label, row.value);
  return text;
}

}  // namespace backsight
