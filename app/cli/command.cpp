#include "app/cli/command.hpp"

#include <fmt/format.h>

#include "engine/report/table.hpp"
#include "engine/verdict/judge.hpp"

namespace backsight {

ExitStatus status_of(Verdict verdict) {
  if (verdict == Verdict::kAligned) return ExitStatus::kDone;
  return verdict == Verdict::kDoubtful ? ExitStatus::kDoubtful : ExitStatus::kFailed;
}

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

}  // namespace backsight
