#pragma once

#include <QObject>
#include <QTimer>
#include <deque>
#include <functional>
#include <memory>
#include <thread>

#include "engine/core/progress.hpp"

namespace backsight {

/// Runs long work off the interface thread, one job at a time: each job uses every core, and timings stay
/// fair.
class JobQueue : public QObject {
  Q_OBJECT

 public:
  explicit JobQueue(QObject* parent = nullptr);
  /// Cancels everything and waits. No result is delivered any more.
  ~JobQueue() override;

  /// `work(progress)` runs on the worker; `deliver(result)` on this object's thread, unless the job fails or
  /// ends by its cancel. Returns the job's id.
  template <class Work, class Deliver>
  int submit(const QString& title, Work work, Deliver deliver) {
    return enqueue(
        title, [work = std::move(work), deliver = std::move(deliver)](const Progress& progress) -> Delivery {
          return [deliver, result = work(progress)] { deliver(result); };
        });
  }

  void cancel(int id);
  void cancel_all();
  bool is_idle() const { return jobs_.empty(); }

 Q_SIGNALS:
  void queued(int id, const QString& title);
  void progressed(int id, double fraction, const QString& step);
  /// One of these three ends each job.
  void succeeded(int id);
  void cancelled(int id);
  void failed(int id, const QString& message);
  /// After any of them.
  void ended(int id);

 private:
  using Delivery = std::function<void()>;
  using Task = std::function<Delivery(const Progress&)>;
  struct Job;

  int enqueue(const QString& title, Task task);
  void start_next();
  Q_INVOKABLE void finish_first();
  void poll();

  /// The first is running.
  std::deque<std::shared_ptr<Job>> jobs_;
  int next_id_ = 1;
  QTimer poll_timer_;
  /// A thread for each job: starting and joining it orders all that the two threads share.
  std::jthread worker_;
};

}  // namespace backsight
