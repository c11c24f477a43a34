#include "engine/pipeline/timed_run.hpp"

#include <condition_variable>
#include <thread>

#include "engine/core/stopwatch.hpp"

namespace backsight {
namespace {

/// Passes a cancel on to `stop`, and triggers it too when the time is up.
void watch_over(const std::stop_token& done, const Progress& outer, double time_limit,
                std::stop_source& stop) {
  const Stopwatch watch;
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any sleeper;
  try {
    while (!done.stop_requested() && watch.seconds() < time_limit) {
      outer.throw_if_cancelled();
      sleeper.wait_for(lock, done, std::chrono::duration<double>(std::min(0.05, time_limit)),
                       [] { return false; });
    }
  } catch (const Cancelled&) {  // NOLINT(bugprone-empty-catch): the run hears of it below
  }
  stop.request_stop();
}

}  // namespace

PairResult timed_run(const ScanPtr& source, const ScanPtr& target,
                     const std::function<const PairMethod&()>& method, const PairRequest& request,
                     double time_limit, const Progress& progress) {
  PairResult failure;
  failure.start = request.start;
  Stopwatch watch;
  try {
    if (!source || !target) throw InputError("a scan of this pair could not be read");
    const PairMethod& loaded = method();
    std::stop_source stop;
    watch.lap();
    const std::jthread watcher(
        [&](const std::stop_token& done) { watch_over(done, progress, time_limit, stop); });
    const Progress inner(stop.get_token(),
                         [&](double fraction, std::string_view step) { progress.report(fraction, step); });
    return register_pair(PreparedScan(source), PreparedScan(target), loaded, request, inner);
  } catch (const Cancelled&) {
    progress.throw_if_cancelled();
    failure.judgement.reasons.push_back(
        {"timeout", fmt::format("Stopped at the time limit of {:g} s.", time_limit)});
  } catch (const std::exception& error) {
    failure.judgement.reasons.push_back(
        {"error", fmt::format("The run ended with an error: {}.", error.what())});
  }
  failure.seconds.propose = watch.seconds();
  return failure;
}

void warm_up(const ScanPtr& source, const ScanPtr& target, const Progress& progress) {
  if (!source || !target) return;
  const PreparedScan from(source);
  const PreparedScan onto(target);
  const PreparedPair pair(from, onto, {}, progress);
}

}  // namespace backsight
