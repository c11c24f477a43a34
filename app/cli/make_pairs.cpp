#include "app/cli/command.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/workflow/comparison.hpp"

namespace backsight {
namespace {

class MakePairsCommand : public Command {
 public:
  std::string name() const override { return "make-pairs"; }
  std::string summary() const override {
    return "Cut test pairs with known poses from one cloud, for `compare`";
  }

  void declare(Arguments& arguments) override {
    std::string keys;
    for (const Parameter& each : test_pair_description().parameters())
      keys += (keys.empty() ? "Defaults: " : ", ") + each.key + "=" + each.default_value;
    arguments.add("CLOUD", "", cloud_, "The cloud to cut");
    arguments.add("FOLDER", "", folder_, "Where to write the parts and pairs.tsv");
    arguments.add("--set", "KEY=VALUE", settings_, keys);
  }

  Answer run(const Progress& progress) const override {
    Settings settings;
    for (const std::string& setting : settings_) assign_setting(setting, settings);
    validate(settings, test_pair_description().parameters());
    const std::string file = (std::filesystem::path(folder_) / "pairs.tsv").string();
    Json json = {{"table", file}};
    const PairTable table =
        make_test_pairs(*load_scan(cloud_, progress), test_pair_description().read(settings), folder_, {},
                        report_backups_in(json), progress);
    json["pairs"] = table.pairs.size();
    return {json, fmt::format("{} pairs are listed in {}\n", table.pairs.size(), file)};
  }

 private:
  std::string cloud_;
  std::string folder_;
  std::vector<std::string> settings_;
};

}  // namespace

std::unique_ptr<Command> make_make_pairs_command() {
  return std::make_unique<MakePairsCommand>();
}

}  // namespace backsight
