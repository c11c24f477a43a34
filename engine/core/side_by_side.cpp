#include "engine/core/side_by_side.hpp"

#include <fmt/format.h>
#include <tbb/task_arena.h>

#include <atomic>

#include "engine/core/parallel.hpp"

namespace backsight {

void side_by_side(size_t count, std::string_view step, const Progress& progress,
                  const std::function<void(size_t index, const Progress& quiet)>& job) {
  std::atomic<size_t> next = 0;
  std::exception_ptr first_error;
  std::atomic<bool> has_failed = false;
  const auto work = [&](size_t /*thread*/) {
    for (size_t i = next++; i < count && !has_failed; i = next++) {
      // Caught here, so that the scheduler does not cut the other jobs' loops short under them.
      try {
        const double fraction = static_cast<double>(i) / static_cast<double>(count);
        progress.report(fraction, fmt::format("{} {} of {}", step, i + 1, count));
        // Isolated, or a job that waits would start another, and hold the memory and the clock of both.
        tbb::this_task_arena::isolate([&] { job(i, progress.silent()); });
      } catch (...) {
        if (!has_failed.exchange(true)) first_error = std::current_exception();
      }
    }
  };
  for_each_index(std::min<size_t>(count, tbb::this_task_arena::max_concurrency()), 1, work);
  if (first_error) std::rethrow_exception(first_error);
}

}  // namespace backsight
