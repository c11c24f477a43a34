#pragma once

#include <string>

#include "engine/simulate/site_builder.hpp"

namespace backsight {

struct SiteKind {
  std::string name;
  std::string summary;
  int default_stations;
  void (*build)(SiteBuilder& site, int stations);
};

const std::vector<SiteKind>& site_kinds();

/// Each seed gives another site of the kind. Throws a `UsageError` that lists the kinds.
Site make_site(const std::string& kind, uint64_t seed, std::optional<int> stations = {});

}  // namespace backsight
