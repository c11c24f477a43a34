#include <tbb/global_control.h>

#include <future>

#include "app/python/bindings.hpp"

namespace backsight::python {

void run_watched(const Watch& watch, const std::function<void(const api::Monitor&)>& work) {
  std::optional<tbb::global_control> thread_limit;
  if (watch.threads) thread_limit.emplace(tbb::global_control::max_allowed_parallelism, *watch.threads);
  std::mutex mutex;
  std::pair<double, std::string> latest(0, "Starting");
  std::stop_source stop;
  const api::Monitor monitor{stop.get_token(), [&](double fraction, std::string_view step) {
                               const std::scoped_lock lock(mutex);
                               latest = {std::max(fraction, latest.first), std::string(step)};
                             }};
  const auto latest_news = [&] {
    const std::scoped_lock lock(mutex);
    return latest;
  };
  const auto tell = [&](const std::pair<double, std::string>& news) {
    if (!watch.progress.is_none()) watch.progress(news.first, to_python(news.second));
  };
  std::future<void> done = std::async(std::launch::async, work, std::cref(monitor));
  const auto ends_soon = [&] {
    const py::gil_scoped_release released;
    return done.wait_for(std::chrono::milliseconds(50)) == std::future_status::ready;
  };
  try {
    while (!ends_soon()) {
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      tell(latest_news());
    }
  } catch (const py::error_already_set&) {
    stop.request_stop();
    const py::gil_scoped_release released;
    done.wait();
    throw;
  }
  done.get();
  tell({1, "Done"});
}

}  // namespace backsight::python
