#pragma once

#include "engine/project/json.hpp"
#include "engine/project/project.hpp"

namespace backsight {

/// A solved station set for programs. `given_names` are the files as the user wrote them.
Json site_answer(const Project& project,
                 const std::map<std::filesystem::path, std::string>& given_names = {});

}  // namespace backsight
