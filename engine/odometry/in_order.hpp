#pragma once

#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>

#include <memory>

namespace backsight {

/// Calls `take(index, make(index))` in order, while other threads make the next few.
template <class Make, class Take>
void stream_in_order(size_t count, const Make& make, const Take& take) {
  using Made = std::pair<size_t, std::shared_ptr<decltype(make(0))>>;
  size_t next = 0;
  const auto number = [&](tbb::flow_control& flow) {
    if (next == count) flow.stop();
    return next++;
  };
  const auto maker = [&](size_t index) {
    return Made(index, std::make_shared<decltype(make(0))>(make(index)));
  };
  // Isolated, or a wait inside would start on a later frame and hold all of them up.
  const auto taker = [&](const Made& made) {
    tbb::this_task_arena::isolate([&] { take(made.first, std::move(*made.second)); });
  };
  tbb::parallel_pipeline(std::min(2 + tbb::this_task_arena::max_concurrency(), 12),
                         tbb::make_filter<void, size_t>(tbb::filter_mode::serial_in_order, number) &
                             tbb::make_filter<size_t, Made>(tbb::filter_mode::parallel, maker) &
                             tbb::make_filter<Made, void>(tbb::filter_mode::serial_in_order, taker));
}

}  // namespace backsight
