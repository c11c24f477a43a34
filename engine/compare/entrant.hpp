#pragma once

#include "engine/method/parameters.hpp"

namespace backsight {

/// The id of our own method, which is the default.
inline constexpr const char* kOwnMethod = "auto";

/// A method with its settings: one contestant of a comparison.
struct Entrant {
  std::string method;
  Settings settings{};

  bool operator==(const Entrant&) const = default;

  /// `figra:descriptor=whi36,voxel=0.2`, which `parse_entrant` reads back.
  std::string label() const;
};

Entrant parse_entrant(const std::string& text);

/// One parameter at several values.
struct Sweep {
  std::string key;
  std::vector<std::string> values;
};

/// `values` is `0.1,0.2,0.5`, or `FROM:TO:COUNT` for even steps.
Sweep parse_sweep(const std::string& key, const std::string& values);

/// The entrant once for each value; or just once, if its method has no such parameter. Validates the
/// settings.
std::vector<Entrant> swept(const Entrant& entrant, const std::vector<Parameter>& parameters,
                           const Sweep& sweep);

}  // namespace backsight
