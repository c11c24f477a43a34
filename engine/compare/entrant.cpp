#include "engine/compare/entrant.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/core/error.hpp"
#include "engine/core/text.hpp"

namespace backsight {

std::string Entrant::label() const {
  std::string text = method;
  char separator = ':';
  for (const auto& [key, value] : settings)
    text += fmt::format("{}{}={}", std::exchange(separator, ','), key, value);
  return text;
}

Entrant parse_entrant(const std::string& text) {
  const size_t colon = text.find(':');
  Entrant entrant{text.substr(0, colon)};
  if (colon == std::string::npos) return entrant;
  std::vector<std::string_view> assignments;
  split(std::string_view(text).substr(colon + 1), ',', assignments);
  for (const std::string_view assignment : assignments)
    assign_setting(std::string(assignment), entrant.settings);
  return entrant;
}

Sweep parse_sweep(const std::string& key, const std::string& values) {
  constexpr double kMostSteps = 200;
  const auto refusal = [&] {
    return UsageError(fmt::format(
        "cannot sweep {} over {}: give numbers as 0.1,0.2,0.5, or as FROM:TO:COUNT with a count from 2 to {}",
        key, excerpt(values), kMostSteps));
  };
  const bool is_range = values.find(':') != std::string::npos;
  std::vector<std::string_view> cells;
  split(values, is_range ? ':' : ',', cells);
  std::vector<double> numbers;
  for (const std::string_view cell : cells) {
    numbers.push_back(parse_number(cell).value_or(std::nan("")));
    if (!std::isfinite(numbers.back())) throw refusal();
  }
  if (is_range) {
    if (numbers.size() != 3 || numbers[2] < 2 || numbers[2] > kMostSteps ||
        numbers[2] != std::floor(numbers[2]))
      throw refusal();
    const double first = numbers[0];
    const double step = (numbers[1] - first) / (numbers[2] - 1);
    numbers.resize(static_cast<size_t>(numbers[2]));
    for (size_t i = 0; i < numbers.size(); ++i) numbers[i] = first + step * static_cast<double>(i);
  }
  Sweep sweep{key, {}};
  for (const double number : numbers) sweep.values.push_back(fmt::format("{:.9g}", number));
  return sweep;
}

std::vector<Entrant> swept(const Entrant& entrant, const std::vector<Parameter>& parameters,
                           const Sweep& sweep) {
  validate(entrant.settings, parameters);
  const auto found = std::find_if(parameters.begin(), parameters.end(),
                                  [&](const Parameter& each) { return each.key == sweep.key; });
  if (found == parameters.end()) return {entrant};
  if (found->type != Parameter::Type::kInteger && found->type != Parameter::Type::kNumber)
    throw UsageError(sweep.key + " is not a number, and cannot be swept");
  std::vector<Entrant> variants;
  for (std::string value : sweep.values) {
    if (found->type == Parameter::Type::kInteger)
      value = fmt::format("{:.0f}", parse_number(value).value_or(0));
    found->parse(value);
    Entrant variant = entrant;
    variant.settings[sweep.key] = value;
    if (std::find(variants.begin(), variants.end(), variant) == variants.end()) variants.push_back(variant);
  }
  return variants;
}

}  // namespace backsight
