#pragma once

#include <string>

#include "engine/survey/survey_net.hpp"

namespace backsight {

/// The work of `solve_survey`, in the module that holds Ceres. `failure` stays empty if it succeeds.
extern "C" void backsight_solve_survey(SurveyNet& net, std::string& failure);

}  // namespace backsight
