#pragma once

#include "engine/method/method.hpp"
#include "engine/verdict/judge.hpp"

namespace backsight {

/// Makes an aligned pose doubtful if the source fits as cleanly a bay, a room or a storey away. It may share
/// far less there: true neighbours mostly share less than twins do. Notes the objects that came or went,
/// which it counts for that.
void look_for_repeats(const PairInput& input, const Case& at_hand, Judgement& judgement);

/// Makes beforehand what that may need, on a core that would be idle.
void prepare_for_repeats(const PreparedPair& pair, const Contender& chosen);

}  // namespace backsight
