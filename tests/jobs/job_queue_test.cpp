#include "app/desktop/shell/job_queue.hpp"

#include <QSignalSpy>
#include <QTest>

#include "engine/core/random.hpp"
#include "tests/support/runner.hpp"

namespace backsight::testing {

class JobQueueTest : public QObject {
  Q_OBJECT

  static int run_until_cancelled(const Progress& progress) {
    while (true) {
      progress.report(0.5, "waiting");
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
  }

 private Q_SLOTS:
  void jobs_run_in_order_off_this_thread_and_a_failure_costs_only_its_own() {
    JobQueue jobs;
    QSignalSpy failures(&jobs, &JobQueue::failed);
    QList<std::thread::id> threads;
    const auto where = [](const Progress& /*progress*/) { return std::this_thread::get_id(); };
    const auto note = [&](std::thread::id worker) { threads << worker << std::this_thread::get_id(); };
    jobs.submit(
        "bad", [](const Progress& /*progress*/) -> std::thread::id { throw InputError("a.ply", "no good"); },
        note);
    jobs.submit("good", where, note);
    QTRY_VERIFY(jobs.is_idle());
    QCOMPARE(failures.at(0).at(1).toString(), "a.ply: no good");
    QCOMPARE(threads.size(), 2);
    QVERIFY(threads[0] != std::this_thread::get_id() && threads[1] == std::this_thread::get_id());
  }

  void running_and_waiting_jobs_can_be_cancelled() {
    JobQueue jobs;
    QSignalSpy progress(&jobs, &JobQueue::progressed);
    QSignalSpy cancels(&jobs, &JobQueue::cancelled);
    int delivered = 0;
    for (int i = 0; i < 3; ++i)
      jobs.submit("endless", run_until_cancelled, [&](int /*result*/) { ++delivered; });
    QTRY_VERIFY(!progress.empty() && progress.back().at(2) == "waiting");
    jobs.cancel_all();
    QTRY_VERIFY(jobs.is_idle());
    QCOMPARE(cancels.size(), 3);
    QCOMPARE(delivered, 0);
  }

  /// Jobs report from threads of their own, while cancels come at random and the queue may go in mid-run.
  void every_job_ends_once_whenever_it_is_cancelled() {
    const auto work = [](const Progress& progress) {
      std::vector<int> parts(3);
      {
        std::vector<std::jthread> helpers;
        for (int& part : parts) {
          helpers.emplace_back([&progress, &part] {
            try {
              for (; part < 200; ++part) progress.report(part / 200.0, "counting");
            } catch (const Cancelled&) {
              part = -1;
            }
          });
        }
      }
      progress.throw_if_cancelled();
      return parts;
    };
    Random random(1);
    for (int round = 0; round < 40; ++round) {
      JobQueue jobs;
      QSignalSpy ends(&jobs, &JobQueue::ended);
      QSignalSpy cancels(&jobs, &JobQueue::cancelled);
      int whole = 0;
      for (int i = 0; i < 10; ++i) {
        const int id = jobs.submit("count", work, [&](const std::vector<int>& parts) {
          whole += parts == std::vector(3, 200) ? 1 : 0;
        });
        if (random.below(2) == 0) QCoreApplication::processEvents();
        if (random.below(2) == 0) jobs.cancel(1 + static_cast<int>(random.below(id)));
      }
      if (round % 2 == 0) continue;
      QTRY_VERIFY(jobs.is_idle());
      QVERIFY(ends.size() == 10 && whole + cancels.size() == 10);
    }
  }
};

BACKSIGHT_TEST(JobQueueTest);

}  // namespace backsight::testing

#include "job_queue_test.moc"
