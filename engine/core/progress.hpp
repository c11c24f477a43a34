#pragma once

#include <functional>
#include <stop_token>
#include <string_view>
#include <utility>

#include "engine/core/error.hpp"

namespace backsight {

/// How a long call hears of a cancel and tells how far it is. The default does neither.
class Progress {
 public:
  /// May be called from several threads at once.
  using Listener = std::function<void(double fraction, std::string_view step)>;

  Progress() = default;
  explicit Progress(std::stop_token stop, Listener listener = {})
      : stop_(std::move(stop)), listener_(std::move(listener)) {}

  void throw_if_cancelled() const {
    if (stop_.stop_requested()) throw Cancelled();
  }

  void report(double fraction, std::string_view step) const {
    throw_if_cancelled();
    if (listener_) listener_(begin_ + fraction * length_, step);
  }

  /// For a callee whose whole work is the stretch `from`..`to` of ours.
  Progress part(double from, double to) const {
    Progress inner = *this;
    inner.begin_ = begin_ + from * length_;
    inner.length_ = (to - from) * length_;
    return inner;
  }

  /// For a callee that is one of many: it hears a cancel, and tells nothing.
  Progress silent() const { return Progress(stop_); }

  /// For the `index`th of `count` equal steps.
  Progress step(size_t index, size_t count) const {
    return part(static_cast<double>(index) / static_cast<double>(count),
                static_cast<double>(index + 1) / static_cast<double>(count));
  }

 private:
  std::stop_token stop_;
  Listener listener_;
  double begin_ = 0;
  double length_ = 1;
};

}  // namespace backsight
