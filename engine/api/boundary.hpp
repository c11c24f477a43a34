#pragma once

#include "backsight/types.hpp"
#include "engine/core/progress.hpp"
#include "engine/verdict/judge.hpp"

namespace backsight::api {

inline Progress progress_for(const Monitor& monitor) {
  return Progress(monitor.stop, monitor.on_progress);
}

inline Verdict public_verdict(backsight::Verdict verdict) {
  return static_cast<Verdict>(verdict);
}

inline std::vector<Reason> public_reasons(const std::vector<backsight::Reason>& reasons) {
  std::vector<Reason> copies;
  copies.reserve(reasons.size());
  for (const backsight::Reason& reason : reasons) copies.push_back({reason.code, reason.text});
  return copies;
}

/// Runs `work`, and turns the engine's exceptions into an `Error`.
template <class Work>
auto with_public_errors(const Work& work) {
  try {
    return work();
  } catch (const Cancelled& error) {
    throw Error(Error::Kind::kCancelled, error.what());
  } catch (const UsageError& error) {
    throw Error(Error::Kind::kBadUsage, error.what());
  } catch (const std::runtime_error& error) {
    throw Error(Error::Kind::kBadInput, error.what());
  }
}

}  // namespace backsight::api
