#pragma once

#include "engine/network/assembly/assembly.hpp"
#include "engine/network/assembly/audit.hpp"

namespace backsight {

/// Where the last pass of an assembly has come to.
struct LastPass {
  const StationSet& stations;
  const std::vector<Claim>& claims;
  const Layout& layout;
  const SiteTraits& traits;
  const Weigher& weigher;
  const std::vector<bool>& overruled;
};

/// In each group the largest part that sure ties hold is taken for right, and every other station has a
/// doubt.
Assembly conclude_assembly(const LastPass& pass, std::vector<Finding> findings, const Progress& progress);

}  // namespace backsight
