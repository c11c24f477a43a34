#pragma once

#include <tbb/collaborative_call_once.h>
#include <tbb/task_group.h>

#include <map>
#include <memory>
#include <mutex>

namespace backsight {

/// A value made on first use. Threads that ask meanwhile help to make it; after a throw the next one retries.
template <class Value>
class Lazy {
 public:
  template <class Make>
  const Value& get(const Make& make) const {
    tbb::collaborative_call_once(once_, [&] {
      // A cancel elsewhere in the caller's task tree must not cut our loops short and cache half a value.
      tbb::task_group_context own_context(tbb::task_group_context::isolated);
      tbb::task_group group(own_context);
      group.run_and_wait([&] { value_.reset(new Value(make())); });
    });
    return *value_;
  }

 private:
  mutable tbb::collaborative_once_flag once_;
  /// Built in place from what `make` returns, so that values need not be movable.
  mutable std::unique_ptr<Value> value_;
};

/// A lazy value for each key. References stay valid as long as the cache.
template <class Key, class Value>
class Cache {
 public:
  template <class Make>
  const Value& get(const Key& key, const Make& make) const {
    std::unique_lock lock(mutex_);
    const Lazy<Value>& entry = entries_[key];
    lock.unlock();
    return entry.get(make);
  }

 private:
  mutable std::mutex mutex_;
  mutable std::map<Key, Lazy<Value>> entries_;
};

}  // namespace backsight
