#pragma once

#include "app/cli/command.hpp"
#include "engine/workflow/site_options.hpp"

namespace backsight {

/// The control of a station set, its reference system, and what its report says of the job.
class SurveyArguments {
 public:
  void declare(Arguments& arguments);

  void fill_in(SiteOptions& options) const;

 private:
  std::string control_;
  std::string picks_;
  std::string levelling_;
  std::string columns_;
  std::string x_axis_;
  std::string unit_;
  std::string control_system_;
  std::string geoid_;
  std::string deviations_;
  bool swaps_ = false;
  std::string system_;
  JobDetails details_;
  std::string logo_;
};

}  // namespace backsight
