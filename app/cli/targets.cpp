#include <fmt/format.h>

#include "app/cli/file_arguments.hpp"
#include "engine/core/stopwatch.hpp"
#include "engine/core/units.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/project/survey_json.hpp"
#include "engine/report/plain_text.hpp"
#include "engine/workflow/targets.hpp"

namespace backsight {
namespace {

class TargetsCommand : public Command {
 public:
  std::string name() const override { return "targets"; }
  std::string summary() const override { return "Find the spheres and checkerboards in scans"; }

  void declare(Arguments& arguments) override {
    arguments.add("FILE", "", files_, "Scan files, or folders of them");
    arguments.add_flag("--all", lists_all_, "Also list those with too few points to be sure of");
    reading_.declare(arguments);
  }

  Answer run(const Progress& progress) const override {
    const std::vector<std::filesystem::path> files = scan_files_in({files_.begin(), files_.end()});
    reading_.check(files);
    Json json = {{"targets", Json::array()}, {"scans", Json::array()}};
    Table table{{{"station", "Station"},
                 {"kind", "Kind"},
                 {"x", "X"},
                 {"y", "Y"},
                 {"z", "Z"},
                 {"sigma", "Sigma"},
                 {"diameter", "Diameter"},
                 {"points", "Points"},
                 {"note", "Note"}},
                {}};
    for (size_t i = 0; i < files.size(); ++i) {
      const Progress own = progress.step(i, files.size());
      for (const ScanPtr& scan : load_scans(files[i], own.part(0, 0.5), {reading_.hints_for(files[i])})) {
        const Stopwatch watch;
        for (Target target : targets_of(scan, own.part(0.5, 1))) {
          if (!target.is_sure && !lists_all_) continue;
          target.centre.array() /= scan->scale.array();
          table.rows.push_back(row_of(*scan, target));
          Json& entry =
              json["targets"].emplace_back(Json{{"file", files[i].string()}, {"station", scan->name}});
          entry.update(target_to_json(target));
          for (const char* users : {"disabled", "by_hand", "name"}) entry.erase(users);
        }
        json["scans"].push_back(
            {{"file", files[i].string()}, {"station", scan->name}, {"seconds", watch.seconds()}});
      }
    }
    return {json, table.rows.empty() ? "No targets were found.\n" : table_text(table)};
  }

 private:
  static std::vector<Table::Entry> row_of(const Scan& scan, const Target& target) {
    std::vector<Table::Entry> row = {{scan.name}, {name_of(target.kind)}};
    for (const double part : target.centre) row.push_back({fmt::format("{:.4f}", part), part});
    row.insert(row.end(), {{length_text(target.sigma, scan.metres_per_unit)},
                           {target.diameter > 0 ? length_text(target.diameter, scan.metres_per_unit) : ""},
                           {std::to_string(target.points)},
                           {target.is_sure ? "" : "unsure"}});
    return row;
  }

  std::vector<std::string> files_;
  bool lists_all_ = false;
  ReadArguments reading_;
};

}  // namespace

std::unique_ptr<Command> make_targets_command() {
  return std::make_unique<TargetsCommand>();
}

}  // namespace backsight
