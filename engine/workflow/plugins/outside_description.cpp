#include "engine/workflow/plugins/outside_description.hpp"

#include <fmt/format.h>
#include <yaml-cpp/yaml.h>

#include "engine/core/text.hpp"
#include "engine/io/input_file.hpp"
#include "engine/method/common_options.hpp"

namespace backsight {
namespace {

constexpr std::array kBuiltInPlaceholders = {"source", "target", "start", "poses", "voxel", "seed"};
constexpr std::string_view kKeyLetters = "abcdefghijklmnopqrstuvwxyz0123456789_";

/// Braces round anything but a key are the command's own.
std::string with_placeholders(const std::string& argument,
                              const std::function<std::string(const std::string&)>& value_of) {
  std::string text;
  for (size_t at = 0; at < argument.size(); ++at) {
    const size_t end = argument.find_first_not_of(kKeyLetters, at + 1);
    if (argument[at] == '{' && end != std::string::npos && end > at + 1 && argument[end] == '}') {
      text += value_of(argument.substr(at + 1, end - at - 1));
      at = end;
    } else {
      text += argument[at];
    }
  }
  return text;
}

void check_yaml_keys(const YAML::Node& map, const std::vector<std::string>& known, const std::string& what) {
  if (!map.IsMap()) throw UsageError(what + " must be lines of the form KEY: VALUE");
  for (const auto& entry : map) {
    if (std::ranges::count(known, entry.first.Scalar()) == 0)
      throw UsageError(fmt::format("{} has the unknown key {}; the keys are {}", what,
                                   excerpt(entry.first.Scalar()), fmt::join(known, ", ")));
  }
}

std::string yaml_text(const YAML::Node& map, const char* key, const std::string& otherwise = {}) {
  const YAML::Node value = map[key];
  if (!value || value.IsNull()) return otherwise;
  if (!value.IsScalar()) throw UsageError(fmt::format("{} must be one word, number or sentence", key));
  return valid_utf8(value.Scalar());
}

double yaml_number(const YAML::Node& map, const char* key, double otherwise) {
  const std::optional<double> number = parse_number(yaml_text(map, key, fmt::to_string(otherwise)));
  if (!number || !std::isfinite(*number)) throw UsageError(fmt::format("{} must be a number", key));
  return *number;
}

std::vector<std::string> yaml_list(const YAML::Node& list, const char* key) {
  if (!list || !list.IsSequence() || list.size() == 0)
    throw UsageError(fmt::format("{} must be a list, such as [first, second]", key));
  std::vector<std::string> entries;
  for (const auto& entry : list) {
    // YAML reads a bare {source} as a table with one empty entry.
    const bool is_placeholder = entry.IsMap() && entry.size() == 1 && entry.begin()->second.IsNull();
    if (!is_placeholder && !entry.IsScalar())
      throw UsageError(fmt::format("entry {} of {} is no text; put it in quotes", entries.size() + 1, key));
    entries.push_back(is_placeholder ? "{" + entry.begin()->first.Scalar() + "}" : entry.Scalar());
  }
  return entries;
}

Parameter described_parameter(const YAML::Node& entry) {
  check_yaml_keys(entry, {"key", "label", "help", "unit", "default", "min", "max", "whole", "choices"},
                  "a parameter");
  const std::string key = yaml_text(entry, "key");
  if (key.empty() || key.find_first_not_of(kKeyLetters) != std::string::npos)
    throw UsageError("a parameter needs a key of small letters, digits and underscores, not " + excerpt(key));
  Parameter parameter{.key = key,
                      .label = yaml_text(entry, "label", key),
                      .help = yaml_text(entry, "help"),
                      .unit = yaml_text(entry, "unit"),
                      .least = yaml_number(entry, "min", 0),
                      .most = yaml_number(entry, "max", 1e9),
                      .default_value = lower_case(yaml_text(entry, "default"))};
  if (yaml_text(entry, "whole") == "true") parameter.type = Parameter::Type::kInteger;
  if (parameter.default_value == "true" || parameter.default_value == "false")
    parameter.type = Parameter::Type::kFlag;
  if (entry["choices"]) {
    parameter.type = Parameter::Type::kChoice;
    parameter.choices = yaml_list(entry["choices"], "choices");
    if (std::ranges::any_of(parameter.choices,
                            [](const std::string& each) { return each != lower_case(each); }))
      throw UsageError("the choices of " + key + " must be in small letters");
    if (parameter.default_value.empty()) parameter.default_value = parameter.choices.front();
  }
  if (parameter.default_value.empty()) throw UsageError("the parameter " + key + " needs a default");
  parameter.parse(parameter.default_value);
  return parameter;
}

void check_placeholders(const OutsideDescription& method) {
  std::vector<std::string> known(kBuiltInPlaceholders.begin(), kBuiltInPlaceholders.end());
  for (const Parameter& each : method.parameters) {
    if (std::ranges::count(known, each.key) > 0 ||
        std::ranges::count(common_description().parameters(), each.key, &Parameter::key) > 0)
      throw UsageError("the key " + each.key + " is taken; give the parameter another");
    known.push_back(each.key);
  }
  with_placeholders(method.command.front(), [](const std::string& /*key*/) -> std::string {
    throw UsageError("the command must begin with its program, and not with a placeholder");
  });
  for (const std::string& argument : method.command) {
    with_placeholders(argument, [&](const std::string& key) {
      if (std::ranges::count(known, key) == 0)
        throw UsageError(
            fmt::format("the command has {{{}}}, which is none of {}", key, fmt::join(known, ", ")));
      return key;
    });
  }
  if (!method.mentions("source") || !method.mentions("target"))
    throw UsageError("the command must be given {source} and {target}");
}

OutsideDescription described_method(const YAML::Node& root, const std::filesystem::path& file) {
  check_yaml_keys(root, {"title", "summary", "command", kTimeLimitKey, "parameters"}, "the description");
  const std::string id = file.stem();
  if (id.find_first_not_of(std::string(kKeyLetters) + '-') != std::string::npos || id.starts_with('-'))
    throw UsageError("its name is the method's id, so it may have only small letters, digits, - and _");
  OutsideDescription method{id,
                            yaml_text(root, "title", id),
                            yaml_text(root, "summary", "An outside method."),
                            yaml_list(root["command"], "command"),
                            std::filesystem::canonical(file).parent_path(),
                            {}};
  if (const YAML::Node parameters = root["parameters"]; parameters && !parameters.IsNull()) {
    if (!parameters.IsSequence()) throw UsageError("parameters must be a list, with a dash before each");
    for (const auto& entry : parameters) method.parameters.push_back(described_parameter(entry));
  }
  const Parameter& limit = method.parameters.emplace_back(
      Parameter{.key = kTimeLimitKey,
                .label = "Time limit",
                .help = "The program is stopped after this long, and the run has failed.",
                .unit = "s",
                .least = 0.01,
                .most = 86400,
                .default_value = yaml_text(root, kTimeLimitKey, "60")});
  limit.parse(limit.default_value);
  check_placeholders(method);
  return method;
}

}  // namespace

bool OutsideDescription::mentions(const std::string& placeholder) const {
  return std::ranges::any_of(command, [&](const std::string& argument) {
    return argument.find("{" + placeholder + "}") != std::string::npos;
  });
}

std::vector<std::string> OutsideDescription::filled(const Settings& values) const {
  std::vector<std::string> arguments;
  arguments.reserve(command.size());
  for (const std::string& argument : command)
    arguments.push_back(with_placeholders(argument, [&](const std::string& key) { return values.at(key); }));
  return arguments;
}

OutsideDescription read_outside_description(const std::filesystem::path& file) {
  constexpr size_t kLongest = 1U << 16U;
  InputFile input(file);
  if (file.extension() != kOutsideMethodEnding) input.fail("the description of a method must end in .method");
  std::string text;
  while (const std::optional<std::string_view> line = input.line()) {
    text.append(*line).push_back('\n');
    if (text.size() > kLongest) input.fail("it is too long for the description of a method");
  }
  try {
    return described_method(YAML::Load(text), file);
  } catch (const YAML::Exception& error) {
    input.fail(fmt::format("line {} is no YAML: {}", error.mark.line + 1, error.msg));
  } catch (const UsageError& error) {
    input.fail(error.what());
  }
}

}  // namespace backsight
