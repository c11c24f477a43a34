#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace backsight {

/// Values by key, as a user types them. A key that is absent has its default.
using Settings = std::map<std::string, std::string>;

/// The value that leaves a parameter to the data.
inline constexpr const char* kAutomatic = "auto";
/// The unit of parameters that are in the scans' own length unit.
inline constexpr const char* kLengthUnit = "length";

/// One field of an options struct, as the panel, `--set`, the project file and the reference page see it.
struct Parameter {
  enum class Type : uint8_t { kFlag, kInteger, kNumber, kChoice, kFile };

  std::string key{};
  std::string label{};
  std::string help{};
  std::string unit{};
  bool advanced = false;

  Type type = Type::kNumber;
  double least = 0;
  double most = 0;
  std::vector<std::string> choices{};
  /// `kAutomatic` for parameters that may be left to the data.
  std::string default_value{};

  bool may_be_automatic() const { return default_value == kAutomatic && type != Type::kChoice; }

  /// A flag as 0 or 1, a choice as its index, `kAutomatic` and a file as not-a-number. Throws a `UsageError`
  /// with the key, the value and the limit that it breaks.
  double parse(const std::string& value) const;
};

/// Throws a `UsageError` for an unknown key or a bad value.
void validate(const Settings& settings, const std::vector<Parameter>& parameters);

/// Adds one `KEY=VALUE`.
void assign_setting(const std::string& assignment, Settings& settings);

}  // namespace backsight
