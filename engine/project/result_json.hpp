#pragma once

#include "engine/pipeline/pair_result.hpp"
#include "engine/project/json.hpp"

namespace backsight {

/// What the command line prints. The project file stores the same, with the drawings.
Json result_to_json(const PairResult& result);
/// Layers, plots and contradicting points, which are bulky.
Json drawings_to_json(const PairResult& result);

/// `drawings` may be null.
PairResult result_from_json(const Json& stored, const Json& drawings);

}  // namespace backsight
