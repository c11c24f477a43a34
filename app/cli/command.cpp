#include "app/cli/command.hpp"

#include "engine/verdict/judge.hpp"

namespace backsight {

ExitStatus status_of(Verdict verdict) {
  if (verdict == Verdict::kAligned) return ExitStatus::kDone;
  return verdict == Verdict::kDoubtful ? ExitStatus::kDoubtful : ExitStatus::kFailed;
}

}  // namespace backsight
