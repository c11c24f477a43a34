#include <QSignalSpy>
#include <QThread>
#include <atomic>

#include "app/host/job_queue.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

class HostTest : public QObject {
  Q_OBJECT

  static int run_until_cancelled(const Progress& progress) {
    while (true) {
      progress.report(0.5, "waiting");
      QThread::msleep(1);
    }
  }

 private Q_SLOTS:
  void jobs_run_in_order_off_this_thread_and_a_failure_costs_only_its_own() {
    JobQueue jobs;
    QSignalSpy failures(&jobs, &JobQueue::failed);
    QList<QThread*> threads;
    const auto where = [](const Progress& /*progress*/) { return QThread::currentThread(); };
    const auto note = [&](QThread* worker) { threads << worker << QThread::currentThread(); };
    jobs.submit(
        "bad", [](const Progress& /*progress*/) -> QThread* { throw InputError("a.ply", "no good"); }, note);
    jobs.submit("good", where, note);
    QTRY_VERIFY(jobs.is_idle());
    QCOMPARE(failures.at(0).at(1).toString(), "a.ply: no good");
    QCOMPARE(threads.size(), 2);
    QVERIFY(threads[0] != thread() && threads[1] == thread());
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

  void broken_modules_are_reported_and_the_others_work() {
    const Scratch scratch;
    scratch.write("junk.so", "not a library");
    std::filesystem::copy_file(plugins().entries().front().file, scratch / "a.so");
    std::filesystem::copy_file(plugins().entries().front().file, scratch / "twin.so");
    const PluginRegistry registry({scratch.folder()});
    QCOMPARE(registry.entries().size(), 1);
    VERIFY_CONTAINS(registry.problems().at(0), "junk.so: skipped");
    VERIFY_CONTAINS(registry.problems().at(1), "another plugin has the id auto");

    const auto is_loaded = [&] {
      QFile maps("/proc/self/maps");
      return maps.open(QIODevice::ReadOnly) && maps.readAll().contains((scratch / "a.so").c_str());
    };
    QVERIFY(!is_loaded());
    QVERIFY(!registry.pair_method("auto").summary().empty());
    QVERIFY(is_loaded());
  }

  void every_parameter_is_described_once_and_its_default_is_valid() {
    for (const PluginEntry& entry : plugins().entries()) {
      Settings defaults;
      const std::vector<Parameter> parameters = plugins().method(entry.id).parameters();
      for (const Parameter& parameter : parameters) {
        QVERIFY2(!parameter.label.empty() && !parameter.help.empty(), parameter.key.c_str());
        QVERIFY2(defaults.emplace(parameter.key, parameter.default_value).second, parameter.key.c_str());
      }
      QCOMPARE(error_from([&] { validate(defaults, parameters); }), "no error");
    }
  }
};

BACKSIGHT_TEST(HostTest);

}  // namespace backsight::testing

#include "host_test.moc"
