#pragma once

#include "app/cli/command.hpp"
#include "engine/project/project.hpp"

namespace backsight {

/// The control of a station set, its reference system, and what its report says of the job.
class SurveyArguments {
 public:
  void declare(Arguments& arguments);

  /// The files that it reads.
  std::vector<std::filesystem::path> inputs() const { return {control_, picks_, levelling_, logo_}; }
  /// All that needs no scans, so that a slip shows before they are read.
  void apply_settings(Project& project) const;
  /// Returns the warnings.
  std::vector<std::string> apply_tables(Project& project) const;

 private:
  std::string control_;
  std::string picks_;
  std::string levelling_;
  std::string columns_;
  std::string unit_;
  std::string control_system_;
  std::string deviations_;
  bool swaps_ = false;
  std::string system_;
  JobDetails details_;
  std::string logo_;
};

}  // namespace backsight
