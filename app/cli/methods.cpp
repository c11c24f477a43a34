#include <fmt/format.h>

#include "app/cli/command.hpp"
#include "engine/method/odometry_method.hpp"
#include "engine/workflow/plugins/plugin_registry.hpp"

namespace backsight {
namespace {

Json parameter_json(const Parameter& parameter) {
  constexpr std::array kTypes = {"flag", "integer", "number", "choice", "file"};
  Json json = {{"key", parameter.key},
               {"label", parameter.label},
               {"help", parameter.help},
               {"unit", parameter.unit},
               {"type", kTypes.at(static_cast<size_t>(parameter.type))},
               {"default", parameter.default_value},
               {"advanced", parameter.advanced}};
  if (parameter.type == Parameter::Type::kChoice) {
    json["choices"] = parameter.choices;
  } else if (parameter.type != Parameter::Type::kFlag && parameter.type != Parameter::Type::kFile) {
    json.update(Json{{"min", parameter.least}, {"max", parameter.most}});
  }
  return json;
}

std::string allowed_values(const Parameter& parameter) {
  if (parameter.type == Parameter::Type::kFlag) return "true, false";
  if (parameter.type == Parameter::Type::kFile) return "a file";
  if (parameter.type == Parameter::Type::kChoice) return fmt::to_string(fmt::join(parameter.choices, ", "));
  const std::string unit = parameter.unit == kLengthUnit ? "file units" : parameter.unit;
  return fmt::format("{:g} to {:g}{}{}", parameter.least, parameter.most, unit.empty() ? "" : " ", unit);
}

class MethodsCommand : public Command {
 public:
  std::string name() const override { return "methods"; }
  std::string summary() const override { return "List the methods and their parameters"; }
  void declare(Arguments& arguments) override {
    arguments.add_flag("--markdown", markdown_, "Print the reference page");
    arguments.add("--install", "FILE", description_, "Install an outside method from its .method file");
    arguments.add("--remove", "ID", removed_, "Remove an installed outside method");
  }

  Answer run(const Progress& /*progress*/) const override {
    if (!description_.empty() || !removed_.empty()) return change_installed();
    Answer answer{{{"methods", Json::array()}},
                  markdown_ ? "# Methods\n\nWritten by `backsight-cli methods --markdown`.\n" : ""};
    for (const PluginEntry& entry : installed_plugins().entries()) {
      if (markdown_ && entry.is_outside) continue;
      try {
        describe(entry, installed_plugins().method(entry.id), answer);
      } catch (const InputError& error) {
        fmt::print(stderr, "backsight-cli: {}\n", error.what());
      }
    }
    answer.text += section("Every pair method", "", common_description().parameters());
    answer.text += section("Every odometry method", "", tracking_description().parameters());
    return answer;
  }

 private:
  Answer change_installed() const {
    if (!description_.empty() && !removed_.empty()) throw UsageError("give --install or --remove, not both");
    PluginRegistry plugins;
    if (!removed_.empty()) {
      plugins.remove(removed_);
      return {{{"removed", removed_}}, "Removed " + removed_ + ".\n"};
    }
    const PluginEntry entry = plugins.install(description_);
    return {{{"installed", entry.id}},
            fmt::format("Installed {}. Choose it with --method {}.\n", entry.title, entry.id)};
  }

  void describe(const PluginEntry& entry, const Method& method, Answer& answer) const {
    std::vector<Parameter> common;
    if (entry.kind == "pair") common = common_description().parameters();
    if (entry.kind == "odometry") common = tracking_description().parameters();
    Json parameters = Json::array();
    std::vector<Parameter> own;
    for (const Parameter& parameter : method.parameters()) {
      parameters.push_back(parameter_json(parameter));
      if (std::none_of(common.begin(), common.end(),
                       [&](const Parameter& each) { return each.key == parameter.key; }))
        own.push_back(parameter);
    }
    answer.json["methods"].push_back({{"id", entry.id},
                                      {"kind", entry.kind},
                                      {"title", entry.title},
                                      {"outside", entry.is_outside},
                                      {"summary", method.summary()},
                                      {"about", entry.about},
                                      {"parameters", parameters}});
    const std::string about = markdown_ && !entry.about.empty() ? "\n\n" + entry.about : "";
    answer.text += section(
        fmt::format("{}: {}{}", entry.id, entry.title, entry.kind == "pair" ? "" : " (" + entry.kind + ")"),
        method.summary() + about, own);
  }

  std::string section(const std::string& heading, const std::string& summary,
                      const std::vector<Parameter>& parameters) const {
    std::string text = markdown_ ? "\n## " + heading + "\n\n" : heading + "\n";
    if (!summary.empty()) text += markdown_ ? summary + "\n\n" : "  " + summary + "\n";
    if (markdown_) text += "| Key | Default | Values | Meaning |\n| --- | --- | --- | --- |\n";
    for (const Parameter& each : parameters) {
      text += markdown_ ? fmt::format("| `{}` | {} | {} | {} |\n", each.key, each.default_value,
                                      allowed_values(each), each.help)
                        : fmt::format("  {}={}  ({})\n      {}\n", each.key, each.default_value,
                                      allowed_values(each), each.help);
    }
    return markdown_ ? text : text + "\n";
  }

  bool markdown_ = false;
  std::string description_;
  std::string removed_;
};

}  // namespace

std::unique_ptr<Command> make_methods_command() {
  return std::make_unique<MethodsCommand>();
}

}  // namespace backsight
