#include "app/desktop/shell/job_queue.hpp"

#include <sys/resource.h>
#include <unistd.h>
#include <mutex>
#include <optional>

namespace backsight {

struct JobQueue::Job {
  int id = 0;
  Task task;
  std::stop_source stop;

  /// Polled, so that a talkative job cannot flood the event loop.
  std::mutex progress_mutex;
  double fraction = 0;
  std::string step;

  Delivery delivery;
  std::optional<QString> error;

  void run() {
    const Progress progress(stop.get_token(), [this](double now, std::string_view doing) {
      const std::scoped_lock lock(progress_mutex);
      fraction = now;
      step = doing;
    });
    try {
      progress.throw_if_cancelled();
      delivery = task(progress);
    } catch (const Cancelled&) {
      delivery = nullptr;
    } catch (const std::bad_alloc&) {
      error = JobQueue::tr("There is not enough memory.");
    } catch (const std::exception& exception) {
      error = QString::fromUtf8(exception.what());
    }
  }
};

JobQueue::JobQueue(QObject* parent) : QObject(parent) {
  // Without a graphics card, each step of a progress bar costs a frame of the whole window.
  poll_timer_.setInterval(250);
  connect(&poll_timer_, &QTimer::timeout, this, &JobQueue::poll);
}

JobQueue::~JobQueue() {
  for (const std::shared_ptr<Job>& job : jobs_) job->stop.request_stop();
  if (worker_.joinable()) worker_.join();
}

int JobQueue::enqueue(const QString& title, Task task) {
  const auto job = std::make_shared<Job>();
  job->id = next_id_++;
  job->task = std::move(task);
  jobs_.push_back(job);
  if (jobs_.size() == 1) start_next();
  Q_EMIT queued(job->id, title);
  return job->id;
}

void JobQueue::start_next() {
  if (jobs_.empty()) {
    poll_timer_.stop();
    return;
  }
  poll_timer_.start();
  worker_ = std::jthread([this, job = jobs_.front().get()] {
    // So that drawing and input come first. The threads that this one starts take after it.
    ::setpriority(PRIO_PROCESS, ::gettid(), 5);
    job->run();
    QMetaObject::invokeMethod(this, "finish_first", Qt::QueuedConnection);
  });
}

void JobQueue::finish_first() {
  worker_.join();
  const std::shared_ptr<Job> job = jobs_.front();
  jobs_.pop_front();
  start_next();
  if (job->error) {
    Q_EMIT failed(job->id, *job->error);
  } else if (job->delivery) {
    job->delivery();
    Q_EMIT succeeded(job->id);
  } else {
    Q_EMIT cancelled(job->id);
  }
  Q_EMIT ended(job->id);
}

void JobQueue::cancel(int id) {
  const auto found = std::find_if(jobs_.begin(), jobs_.end(),
                                  [id](const std::shared_ptr<Job>& job) { return job->id == id; });
  if (found == jobs_.end()) return;
  (*found)->stop.request_stop();
  if (found == jobs_.begin()) return;
  jobs_.erase(found);
  Q_EMIT cancelled(id);
  Q_EMIT ended(id);
}

void JobQueue::cancel_all() {
  while (jobs_.size() > 1) cancel(jobs_.back()->id);
  if (!jobs_.empty()) cancel(jobs_.front()->id);
}

void JobQueue::poll() {
  if (jobs_.empty()) return;
  Job& job = *jobs_.front();
  std::unique_lock lock(job.progress_mutex);
  const double fraction = job.fraction;
  const QString step = QString::fromStdString(job.step);
  lock.unlock();
  Q_EMIT progressed(job.id, fraction, step);
}

}  // namespace backsight

#include "moc_job_queue.cpp"
