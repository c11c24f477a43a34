#pragma once

#include <tbb/blocked_range.h>
#include <tbb/parallel_for.h>
#include <tbb/parallel_reduce.h>

#include <cstddef>

namespace backsight {

/// Calls `work(begin, end)` on stretches of 0..count of about `grain` items or more.
template <class Work>
void for_each_range(size_t count, size_t grain, const Work& work) {
  if (count <= grain) {
    work(size_t{0}, count);
    return;
  }
  tbb::parallel_for(tbb::blocked_range<size_t>(0, count, grain),
                    [&](const tbb::blocked_range<size_t>& range) { work(range.begin(), range.end()); });
}

template <class Work>
void for_each_index(size_t count, size_t grain, const Work& work) {
  for_each_range(count, grain, [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) work(i);
  });
}

/// Adds up `part(begin, end)` with `+=`, in an order that does not depend on the number of threads.
template <class Sum, class Part>
Sum sum_over_ranges(size_t count, size_t grain, const Part& part) {
  if (count <= grain) return part(size_t{0}, count);
  return tbb::parallel_deterministic_reduce(
      tbb::blocked_range<size_t>(0, count, grain), Sum{},
      [&](const tbb::blocked_range<size_t>& range, Sum sum) {
        sum += part(range.begin(), range.end());
        return sum;
      },
      [](Sum left, const Sum& right) {
        left += right;
        return left;
      });
}

}  // namespace backsight
