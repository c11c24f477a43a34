#include "engine/compare/presets.hpp"

#include "app/cli/command.hpp"
#include "engine/workflow/plugins/plugin_registry.hpp"

namespace backsight {
namespace {

class PresetsCommand : public Command {
 public:
  std::string name() const override { return "presets"; }
  std::string summary() const override {
    return "List, save or delete named settings; the window shares them";
  }

  void declare(Arguments& arguments) override {
    arguments.add("--save", "NAME", saved_, "Save the method and settings below under this name");
    arguments.add("--method", "ID", method_, "The method to save (default: auto)");
    arguments.add("--set", "KEY=VALUE", settings_, "A setting to save; may be repeated");
    arguments.add("--delete", "NAME", deleted_, "Delete this preset");
  }

  Answer run(const Progress& /*progress*/) const override {
    const std::filesystem::path file = user_presets_file();
    if (saved_.empty() && !(method_.empty() && settings_.empty()))
      throw UsageError("--method and --set need --save NAME");
    if (!saved_.empty()) {
      Entrant entrant{method_.empty() ? "auto" : method_};
      for (const std::string& setting : settings_) assign_setting(setting, entrant.settings);
      save_preset(file, saved_, installed_plugins().line_up({entrant}, {}).front());
    }
    if (!deleted_.empty()) delete_preset(file, deleted_);

    Answer answer{{{"file", file.string()}, {"presets", Json::array()}}, ""};
    for (const auto& [name, entrant] : read_presets(file)) {
      answer.json["presets"].push_back(
          {{"name", name}, {"method", entrant.method}, {"settings", entrant.settings}});
      answer.text += name + "\n  " + entrant.label() + "\n";
    }
    if (answer.text.empty()) answer.text = "No presets.\n";
    return answer;
  }

 private:
  std::string saved_;
  std::string method_;
  std::vector<std::string> settings_;
  std::string deleted_;
};

}  // namespace

std::unique_ptr<Command> make_presets_command() {
  return std::make_unique<PresetsCommand>();
}

}  // namespace backsight
