#include "engine/project/pair_table.hpp"

#include <fmt/format.h>

#include "engine/core/text.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/text_layout.hpp"
#include "engine/project/json.hpp"

namespace backsight {
namespace {

struct PairColumns {
  char separator = '\t';
  std::map<std::string, size_t> places;
};

/// Titles and comments may stand before the headings.
PairColumns read_pair_headings(InputFile& file) {
  constexpr size_t kMostLeadingLines = 50;
  std::vector<std::string_view> cells;
  for (auto line = file.line(); line && file.line_number() <= kMostLeadingLines; line = file.line()) {
    for (const char separator : {'\t', ';', ',', '|', ' '}) {
      split(*line, separator, cells);
      PairColumns columns{separator, {}};
      for (size_t i = 0; i < cells.size(); ++i) columns.places.emplace(lower_case(cells[i]), i);
      if (columns.places.contains("source") && columns.places.contains("target")) return columns;
    }
  }
  file.fail("not a table of pairs: no line has the headings source and target");
}

std::optional<Pose> truth_in_row(const InputFile& file, const PairColumns& columns,
                                 const std::vector<std::string_view>& cells) {
  Eigen::Matrix4d matrix;
  int found = 0;
  for (int i = 0; i < 16; ++i) {
    const auto column = columns.places.find(fmt::format("m{}{}", i / 4, i % 4));
    if (column == columns.places.end() || cells[column->second].empty()) continue;
    const std::string_view cell = cells[column->second];
    const std::optional<double> number =
        parse_number(cell, cell.find(',') == std::string_view::npos ? '.' : ',');
    if (!number || !std::isfinite(*number))
      file.fail_at_line(fmt::format("{} is not a number ({})", excerpt(cell), column->first));
    matrix(i / 4, i % 4) = *number;
    ++found;
  }
  if (found == 0) return std::nullopt;
  if (found < 16) file.fail_at_line(fmt::format("the true pose has {} of the 16 values m00 to m33", found));
  if (const std::string fault = fault_of_pose(matrix); !fault.empty()) file.fail_at_line(fault);
  return Pose(matrix);
}

std::optional<Tolerance> tolerance_beside(const std::filesystem::path& folder) {
  const std::filesystem::path file = folder / "set.json";
  std::error_code ignored;
  if (!std::filesystem::exists(file, ignored)) return std::nullopt;
  try {
    const Json json = Json::parse(read_text(file, 10'000));
    return Tolerance{json.at("max_degrees"), json.at("max_metres"), json.value("summed_euler", false)};
  } catch (const Json::exception& error) {
    throw InputError(file, "the tolerance cannot be read: " + cause_of(error));
  }
}

}  // namespace

PairTable read_pair_table(const std::filesystem::path& file) {
  InputFile input(file);
  const std::filesystem::path folder = std::filesystem::absolute(file).parent_path();
  const PairColumns columns = read_pair_headings(input);
  size_t width = 0;
  for (const auto& column : columns.places) width = std::max(width, column.second + 1);

  PairTable table{{}, tolerance_beside(folder)};
  std::vector<std::string_view> cells;
  while (const std::optional<std::string_view> line = input.line()) {
    if (is_filler_line(*line)) continue;
    split(*line, columns.separator, cells);
    while (cells.size() > width && cells.back().empty()) cells.pop_back();
    if (cells.size() > width)
      input.fail_at_line(fmt::format("it has {} values under {} headings", cells.size(), width));
    cells.resize(width);
    const auto scan_in = [&](const char* role) {
      std::string name(cells[columns.places.at(role)]);
      if (name.empty()) input.fail_at_line(fmt::format("the {} is missing", role));
      std::replace(name.begin(), name.end(), '\\', '/');
      return (folder / name).lexically_normal();
    };
    table.pairs.push_back({scan_in("source"), scan_in("target"), truth_in_row(input, columns, cells)});
  }
  if (table.pairs.empty()) input.fail("the table has no pairs");
  return table;
}

std::string matrix_headings() {
  std::string headings;
  for (int i = 0; i < 16; ++i) headings += fmt::format("\tm{}{}", i / 4, i % 4);
  return headings;
}

std::string matrix_cells(const Pose& pose) {
  std::string cells;
  for (int i = 0; i < 16; ++i) cells += fmt::format("\t{}", pose(i / 4, i % 4));
  return cells;
}

void write_pair_table(const PairTable& table, bool is_levelled, const std::filesystem::path& folder) {
  std::string text = "source\ttarget\toverlap" + matrix_headings() + "\n";
  for (const TablePair& pair : table.pairs) {
    text +=
        fmt::format("{}\t{}\t{:.3f}{}\n", pair.source.filename().string(), pair.target.filename().string(),
                    pair.overlap, pair.truth ? matrix_cells(*pair.truth) : "");
  }
  write_atomically(folder / "pairs.tsv", text);
  const Tolerance tolerance = table.tolerance.value_or(Tolerance());
  Json json = {{"levelled", is_levelled},
               {"max_degrees", tolerance.degrees},
               {"max_metres", tolerance.distance},
               {"peer_voxel", 0.2}};
  if (tolerance.summed_euler) json["summed_euler"] = true;
  write_atomically(folder / "set.json", json_text(json) + "\n");
}

LoadedTable load_table_scans(PairTable table, const Progress& progress) {
  LoadedTable loaded{std::move(table), {}, {}};
  for (const TablePair& pair : loaded.table.pairs)
    loaded.scans.insert({{pair.source, nullptr}, {pair.target, nullptr}});
  size_t done = 0;
  for (auto& [file, scan] : loaded.scans) {
    try {
      scan = load_for_project(file, progress.step(done++, loaded.scans.size())).front();
    } catch (const InputError& error) {
      loaded.problems.emplace_back(error.what());
    }
  }
  return loaded;
}

std::vector<ProjectPair> add_table(const LoadedTable& loaded, Project& project) {
  std::map<std::filesystem::path, Id> ids;
  for (const auto& [file, scan] : loaded.scans)
    ids[file] = scan ? project.add_scan(scan) : project.add_missing_scan(file);
  std::vector<ProjectPair> pairs;
  for (const TablePair& row : loaded.table.pairs) {
    ProjectPair pair = project.pair(ids.at(row.source), ids.at(row.target));
    if (row.truth) pair.truth = row.truth;
    project.set_pair(pair);
    pairs.push_back(pair);
  }
  project.tolerance = loaded.table.tolerance.value_or(project.tolerance);
  project.choose_source(pairs.front().source);
  if (pairs.front().target != pairs.front().source) project.choose_target(pairs.front().target);
  return pairs;
}

}  // namespace backsight
