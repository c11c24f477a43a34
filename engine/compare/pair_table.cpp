#include "engine/compare/pair_table.hpp"

#include <fmt/format.h>

#include "engine/io/atomic_file.hpp"
#include "engine/io/tables/table_file.hpp"
#include "engine/project/json.hpp"

namespace backsight {
namespace {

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
  TableFile input(file, {[](const std::string& heading) { return heading; },
                         {{"source", "target"}},
                         {},
                         "not a table of pairs: no line has the headings source and target"});
  const std::filesystem::path folder = std::filesystem::absolute(file).parent_path();
  PairTable table{{}, tolerance_beside(folder)};
  while (input.next()) {
    const auto scan_in = [&](const char* role) {
      std::string name = input.text(role);
      if (name.empty()) input.fail_at_row(fmt::format("the {} is missing", role));
      std::replace(name.begin(), name.end(), '\\', '/');
      return (folder / name).lexically_normal();
    };
    table.pairs.push_back({scan_in("source"), scan_in("target"), input.pose()});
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

}  // namespace backsight
