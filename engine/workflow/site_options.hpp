#pragma once

#include "engine/compare/entrant.hpp"
#include "engine/workflow/plugins/plugin_registry.hpp"
#include "engine/workflow/survey_import.hpp"
#include "engine/workflow/write_plan.hpp"

namespace backsight {

/// What a user asks of a station job. Whatever is left empty stays as the project has it. Lengths are in
/// metres, and stations are known by their names or their files'.
struct SiteOptions {
  /// Both count from zero.
  struct Take {
    size_t join = 0;
    size_t placement = 0;
  };
  struct NewLink {
    std::array<std::string, 2> stations;
    std::optional<Entrant> method{};
  };
  struct LinkMark {
    std::array<std::string, 2> stations;
    /// None disables it.
    Mark mark = Mark::kNone;
  };

  std::optional<Entrant> method{};
  /// On top of the method's.
  Settings settings{};
  bool keeps_level = false;
  bool is_chain = false;
  bool uses_targets = true;
  std::optional<Placed> placed{};
  std::optional<double> prior_radius{};
  std::optional<double> tolerance{};

  std::filesystem::path priors{};
  std::filesystem::path control{};
  ControlHints control_hints{};
  PlaceDeviations control_deviations{};
  bool swaps_control = false;
  std::filesystem::path picks{};
  std::filesystem::path levelling{};
  /// As `system_for_project` takes it.
  std::string system{};
  JobDetails details{};

  std::vector<Take> takes{};
  std::vector<std::string> locks{};
  std::vector<std::string> unlocks{};
  std::vector<NewLink> links{};
  std::vector<LinkMark> marks{};
  /// The station that is to lie as in its file.
  std::string datum{};
  /// Places a saved job as if it were new.
  bool takes_new_frame = false;

  /// The folder for finished links; empty for none.
  std::filesystem::path cache{};
};

/// Throws a `UsageError` unless it is "no", "check" or "refine".
Placed placed_named(const std::string& name);
/// From "success", "failure" or "disabled".
Mark link_mark_named(const std::string& name);

/// What a user types of a control file. Any may be empty.
struct TypedControlHints {
  std::string columns;
  /// "east" or "north".
  std::string x_axis;
  std::string unit;
  std::string system;
  std::filesystem::path geoid;
};
ControlHints control_hints_named(const TypedControlHints& typed);

/// All that needs no scans, so that a slip shows before they are read. The tables' names are among it.
void apply_settings(const SiteOptions& options, Project& project);
/// The rest: tables, locks, the frame, and links, some of which it registers.
void apply_choices(const SiteOptions& options, const PluginRegistry& plugins, Project& project,
                   const Tell& tell, const Progress& progress);

}  // namespace backsight
