#pragma once

#include "app/cli/command.hpp"
#include "engine/project/project.hpp"

namespace backsight {

/// A solved station set for programs and for people. `given_names` are the files as the user wrote them.
Answer stations_answer(const Project& project,
                       const std::map<std::filesystem::path, std::string>& given_names);

}  // namespace backsight
