#pragma once

#include <mutex>

#include "engine/core/progress.hpp"
#include "engine/core/stopwatch.hpp"

namespace backsight {

/// Turns Ctrl+C, SIGTERM and SIGHUP into a cancel, so that drafts of files are removed. Call before any
/// thread starts.
std::stop_token stop_on_interrupt();

/// A line of progress on standard error, if that is a terminal and the work takes a while.
class ProgressLine {
 public:
  ProgressLine() = default;
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine();

  void show(double fraction, std::string_view step);

 private:
  std::mutex mutex_;
  Stopwatch since_shown_;
  bool is_shown_ = false;
};

}  // namespace backsight
