#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>

#include "engine/method/parameters.hpp"

namespace backsight {

/// Ties the fields of an options struct to parameters. Types and defaults come from the struct itself; a
/// `std::optional` field is automatic until set.
template <class Options>
class Description {
 public:
  Description& flag(bool Options::* field, Parameter parameter) {
    parameter.type = Parameter::Type::kFlag;
    parameter.default_value = fmt::to_string(defaults_.*field);
    flags_.emplace_back(field, parameter.key);
    return add(std::move(parameter),
               [field](Options& options, double value) { options.*field = value != 0; });
  }

  template <class Number>
  Description& number(Number Options::* field, double least, double most, Parameter parameter) {
    parameter.default_value = fmt::to_string(defaults_.*field);
    return add_number<Number>(field, least, most, std::move(parameter));
  }

  template <class Number>
  Description& number(std::optional<Number> Options::* field, double least, double most,
                      Parameter parameter) {
    parameter.default_value = kAutomatic;
    return add_number<Number>(field, least, most, std::move(parameter));
  }

  /// `names` are in lower case, in the order of the enumerators.
  template <class Enum>
  Description& choice(Enum Options::* field, std::vector<std::string> names, Parameter parameter) {
    parameter.type = Parameter::Type::kChoice;
    parameter.default_value = names.at(static_cast<size_t>(defaults_.*field));
    parameter.choices = std::move(names);
    return add(std::move(parameter), [field](Options& options, double index) {
      options.*field = static_cast<Enum>(static_cast<int>(index));
    });
  }

  /// A path, empty until it is set.
  Description& file(std::string Options::* field, Parameter parameter) {
    parameter.type = Parameter::Type::kFile;
    files_.emplace_back(parameter.key,
                        [field](Options& options, const std::string& path) { options.*field = path; });
    return add(std::move(parameter), {});
  }

  const std::vector<Parameter>& parameters() const { return parameters_; }

  /// Keys that are not ours are passed over.
  Options read(const Settings& settings) const {
    Options options = defaults_;
    for (size_t i = 0; i < parameters_.size(); ++i) {
      const auto found = settings.find(parameters_[i].key);
      if (found == settings.end()) continue;
      if (const double value = parameters_[i].parse(found->second); !std::isnan(value))
        setters_[i](options, value);
    }
    for (const auto& [key, set] : files_) {
      if (settings.contains(key)) set(options, settings.at(key));
    }
    return options;
  }

  /// Sets a flag in settings that will be stored or shown, as a user would have.
  void write(bool Options::* field, bool value, Settings& settings) const {
    for (const auto& [flag, key] : flags_) {
      if (flag == field) settings[key] = fmt::to_string(value);
    }
  }

  /// Whether the user has set that flag.
  bool is_set(bool Options::* field, const Settings& settings) const {
    return std::ranges::any_of(
        flags_, [&](const auto& flag) { return flag.first == field && settings.contains(flag.second); });
  }

 private:
  using Setter = std::function<void(Options&, double)>;

  template <class Number, class Field>
  Description& add_number(Field field, double least, double most, Parameter parameter) {
    parameter.type = std::is_integral_v<Number> ? Parameter::Type::kInteger : Parameter::Type::kNumber;
    parameter.least = least;
    parameter.most = most;
    return add(std::move(parameter),
               [field](Options& options, double value) { options.*field = static_cast<Number>(value); });
  }

  Description& add(Parameter parameter, Setter setter) {
    parameters_.push_back(std::move(parameter));
    setters_.push_back(std::move(setter));
    return *this;
  }

  Options defaults_{};
  std::vector<Parameter> parameters_;
  std::vector<Setter> setters_;
  std::vector<std::pair<bool Options::*, std::string>> flags_;
  std::vector<std::pair<std::string, std::function<void(Options&, const std::string&)>>> files_;
};

}  // namespace backsight
