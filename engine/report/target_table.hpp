#pragma once

#include "engine/project/project.hpp"
#include "engine/report/table.hpp"

namespace backsight {

/// A target as one station saw it.
struct TargetRow {
  Id scan = 0;
  size_t index = 0;
  const Target* target = nullptr;
  /// The solution's name for it, else the user's, else empty.
  std::string name{};
  /// The stations that the solution has it in, and how far this one has it from the control or from their
  /// mean.
  size_t stations = 0;
  std::optional<Eigen::Vector3d> residual{};
  bool is_set_aside = false;
  bool is_control = false;
};

/// By name, and without those that are unsure and that no other station bears out. They point into the
/// project.
std::vector<TargetRow> listed_targets(const Project& project);
Table targets_table(const Project& project);

}  // namespace backsight
