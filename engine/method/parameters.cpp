#include "engine/method/parameters.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/core/error.hpp"
#include "engine/core/text.hpp"

namespace backsight {

double Parameter::parse(const std::string& value) const {
  const auto refuse = [&](const std::string& rule) {
    return UsageError(fmt::format("{} = {}: it must be {}", key, excerpt(value), rule));
  };
  const std::string text = lower_case(trimmed(value));
  if (type == Type::kFile || (may_be_automatic() && text == kAutomatic)) return std::nan("");
  if (type == Type::kFlag) {
    if (text == "true" || text == "on" || text == "yes" || text == "1") return 1;
    if (text == "false" || text == "off" || text == "no" || text == "0") return 0;
    throw refuse("true or false");
  }
  if (type == Type::kChoice) {
    const auto found = std::find(choices.begin(), choices.end(), text);
    if (found == choices.end()) throw refuse(fmt::format("one of {}", fmt::join(choices, ", ")));
    return static_cast<double>(found - choices.begin());
  }
  const double number = parse_number(text).value_or(std::nan(""));
  if (!(number >= least && number <= most) || (type == Type::kInteger && number != std::floor(number))) {
    throw refuse(fmt::format("a {}number from {} to {}{}", type == Type::kInteger ? "whole " : "", least,
                             most, may_be_automatic() ? ", or auto" : ""));
  }
  return number;
}

void validate(const Settings& settings, const std::vector<Parameter>& parameters) {
  for (const auto& setting : settings) {
    const auto found = std::find_if(parameters.begin(), parameters.end(),
                                    [&](const Parameter& each) { return each.key == setting.first; });
    if (found == parameters.end()) {
      std::vector<std::string> keys;
      keys.reserve(parameters.size());
      for (const Parameter& each : parameters) keys.push_back(each.key);
      throw UsageError(fmt::format("unknown parameter {}; this method has {}", excerpt(setting.first),
                                   fmt::join(keys, ", ")));
    }
    found->parse(setting.second);
  }
}

void assign_setting(const std::string& assignment, Settings& settings) {
  const size_t sign = assignment.find('=');
  if (sign == std::string::npos) throw UsageError(excerpt(assignment) + " is not of the form KEY=VALUE");
  settings[std::string(trimmed(assignment.substr(0, sign)))] = trimmed(assignment.substr(sign + 1));
}

}  // namespace backsight
