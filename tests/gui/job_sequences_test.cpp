#include <QApplication>
#include <QFileDialog>
#include <QLineEdit>
#include <QMessageBox>
#include <QPushButton>
#include <QTimer>
#include <set>

#include "app/desktop/shell/paths.hpp"
#include "backsight/stations.hpp"
#include "tests/gui/driver.hpp"
#include "tests/support/process.hpp"
#include "tests/support/saved_job.hpp"

namespace backsight::testing {
namespace {

/// One thing that a user does to the job, in whichever front end.
struct JobStep {
  /// Starts another job from these scans; else it goes on from the project.
  std::vector<std::filesystem::path> new_job{};
  std::filesystem::path added{};
  std::filesystem::path priors{};
  std::filesystem::path control{};
  std::string lock{};
  std::string unlock{};
  std::string datum{};
  std::filesystem::path cloud{};
  std::filesystem::path report{};
  std::filesystem::path project{};

  bool asks_for_a_frame() const { return !new_job.empty() || !control.empty() || !datum.empty(); }
  std::vector<std::filesystem::path> inputs(const JobFolder& job) const {
    std::vector<std::filesystem::path> files = new_job.empty() ? std::vector{job.project} : new_job;
    if (!added.empty()) files.push_back(added);
    return files;
  }
  /// Those that are given, by the names of their flags.
  std::map<std::string, std::string> options() const {
    std::map<std::string, std::string> all = {
        {"priors", priors}, {"control", control}, {"lock", lock}, {"unlock", unlock}, {"datum", datum}};
    std::erase_if(all, [](const auto& each) { return each.second.empty(); });
    return all;
  }
};

void step_on_command_line(const JobFolder& job, const JobStep& step) {
  std::vector<std::string> words = {"stations", "--out", step.project};
  for (const std::filesystem::path& file : step.inputs(job)) words.push_back(file);
  for (const auto& [flag, value] : step.options()) words.insert(words.end(), {"--" + flag, value});
  if (!step.cloud.empty()) words.insert(words.end(), {"--out", step.cloud});
  if (!step.report.empty()) words.insert(words.end(), {"--report", step.report});
  const Finished run = run_cli(words);
  QVERIFY2(run.status >= 0 && run.status <= 4, run.errors.c_str());
}

void step_in_library(const JobFolder& job, const JobStep& step) {
  api::SiteOptions options{.priors = step.priors, .control = step.control, .datum = step.datum};
  if (!step.lock.empty()) options.lock = {step.lock};
  if (!step.unlock.empty()) options.unlock = {step.unlock};
  error_from([&] {
    const api::Site site = api::register_stations(step.inputs(job), options);
    site.save_project(step.project);
    if (!step.cloud.empty()) site.write_clouds(step.cloud);
    if (!step.report.empty()) site.write_report(step.report);
  });
}

void step_in_python(const JobFolder& job, const JobStep& step) {
#ifdef BACKSIGHT_SANITIZED
  // Python cannot load a module that has a sanitizer.
  step_in_library(job, step);
#else
  constexpr const char* kScript = R"(
import json, sys
sys.path.insert(0, sys.argv[1])
import backsight
files, options, project, cloud, report = json.loads(sys.argv[2])
try:
    site = backsight.stations(files, **options)
    site.save(project)
    cloud and site.write(cloud)
    report and site.write_report(report)
except (backsight.InputError, backsight.UsageError):
    pass
)";
  const Finished run = run_program(
      "/usr/bin/python3",
      {"-B", "-c", kScript, built_program("../python").toStdString(),
       Json::array({step.inputs(job), step.options(), step.project, step.cloud, step.report}).dump()});
  QVERIFY2(run.status == 0, run.errors.c_str());
#endif
}

/// Says yes to every question, and gives each file dialog the same file.
class Assent {
 public:
  Assent() {
    QObject::connect(&timer_, &QTimer::timeout, &timer_,
                     [this] { answer(QApplication::activeModalWidget()); });
    timer_.start(10);
  }

  std::filesystem::path file;

 private:
  void answer(QWidget* widget) const {
    if (auto* const box = qobject_cast<QMessageBox*>(widget)) {
      for (const auto button : {QMessageBox::Discard, QMessageBox::Yes, QMessageBox::Ok}) {
        if (box->button(button) != nullptr) return box->button(button)->click();
      }
      box->defaultButton()->click();
    } else if (auto* const dialog = qobject_cast<QFileDialog*>(widget)) {
      dialog->setOption(QFileDialog::DontConfirmOverwrite);
      dialog->findChild<QLineEdit*>("fileNameEdit")->setText(to_qstring(file));
      static_cast<QDialog*>(dialog)->accept();
    } else if (widget != nullptr) {
      widget->findChild<QDialogButtonBox*>()->button(QDialogButtonBox::Ok)->click();
    }
  }

  QTimer timer_;
};

/// The window stays open between its steps, so that the project may have changed under it.
void step_in_window(const JobFolder& job, const JobStep& step, bool opens_anew, Driver& user) {
  Assent assent;
  const auto act = [&](const char* action, const std::filesystem::path& file = {}) {
    assent.file = file;
    user.trigger(action);
    for (int follow_up = 0; follow_up < 2; ++follow_up) user.wait_for_jobs();
  };
  const auto choose = [&](const std::string& name) {
    const std::vector<ProjectScan>& scans = user.project().scans;
    const auto found = std::ranges::find(scans, name, &ProjectScan::name);
    if (found != scans.end()) user.click_row("stations", static_cast<int>(found - scans.begin()));
    return found != scans.end();
  };
  if (!step.new_job.empty()) {
    act("new");
    user.drop(step.new_job);
  } else if (opens_anew || user.window.workbench().document.file() != job.project) {
    user.drop({job.project});
  }
  if (!step.added.empty()) user.drop({step.added});
  if (!step.priors.empty()) act("import-priors", step.priors);
  act("register-all-stations");
  if (!step.control.empty()) {
    act("import-control", step.control);
    act("move-site");
  }
  if (choose(step.lock + step.unlock)) act("lock-station");
  if (choose(step.datum)) act("make-datum");
  act("save-as", step.project);
  if (!step.cloud.empty()) act("export-scans", step.cloud);
  if (!step.report.empty()) act("site-report", step.report);
}

JobStep random_step(const JobFolder& job, Random& random) {
  const auto one_of = [&]<class Value>(const std::vector<Value>& values) {
    return values[static_cast<size_t>(random.uniform(0, 1) * static_cast<double>(values.size()))];
  };
  using Paths = std::vector<std::filesystem::path>;
  const std::string station = one_of(std::vector<std::string>{"station-02", "station-03"});
  JobStep step;
  step.project = one_of(Paths{job.project, job.project, job.project, job.project, job.project,
                              job / "newer.backsight", job / "other.backsight"});
  switch (one_of(std::vector{0, 0, 0, 1, 2, 3, 4, 4, 5, 6, 7})) {
    case 0:
      step.added = one_of(Paths{job.scans[0], job.scans[3], job.in_grid});
      break;
    case 1:
      step.priors = job / "priors.csv";
      break;
    case 2:
      step.control = one_of(Paths{job.control, job / "site-control.csv"});
      break;
    case 3:
      step.lock = station;
      break;
    case 4:
      step.unlock = station;
      break;
    case 5:
      step.datum = station;
      break;
    case 6:
      step.new_job = {job.scans[2], job.scans[1], job.scans[3]};
      break;
    default:
      break;
  }
  step.cloud = one_of(Paths{
      {}, {}, {}, job / "out.ply", job / "foreign.ply", job.scans[1], job.control, job / "foreign.xyz"});
  step.report = one_of(Paths{{}, {}, {}, job / "site.csv", job / "foreign.html", job / "far.csv"});
  return step;
}

/// Whether some file of the folder holds this, under that name or as a backup of it.
bool is_kept(const std::filesystem::path& file, const std::string& content) {
  return std::ranges::any_of(std::filesystem::directory_iterator(file.parent_path()), [&](const auto& entry) {
    return entry.path().string().starts_with(file.string()) && contents_of(entry.path()) == content;
  });
}

/// What a user has put into a job, and no later step of the same job takes out.
std::set<std::string> work_in(const Project& project) {
  std::set<std::string> work;
  for (const ProjectScan& scan : project.scans) work.insert(scan.name);
  for (const ControlPoint& point : project.control) work.insert(point.name);
  for (const std::filesystem::path& table : project.tables) work.insert(table);
  return work;
}

}  // namespace

class JobSequencesTest : public QObject {
  Q_OBJECT

  /// By front end.
  std::array<int, 4> saves_{};

 private Q_SLOTS:
  void no_sequence_loses_a_file_or_moves_a_saved_station_data() {
    QTest::addColumn<int>("seed");
    const int seeds =
        qEnvironmentVariableIsSet("BACKSIGHT_SEEDS") ? qEnvironmentVariableIntValue("BACKSIGHT_SEEDS") : 3;
    for (int seed = 1; seed <= seeds; ++seed) QTest::addRow("seed %d", seed) << seed;
  }

  void no_sequence_loses_a_file_or_moves_a_saved_station() {
    constexpr int kSteps = 20;
    QFETCH(int, seed);
    Random random(seed);
    const JobFolder job(4, 30'000);
    job.write("site-control.csv", contents_of(job.control));
    job.write("newer.backsight", R"({"format": "backsight-project", "version": 99})");
    for (const char* name : {"foreign.ply", "foreign.xyz", "foreign.html", "other.backsight"})
      job.write(name, std::string("The user's ") + name);
    std::map<std::filesystem::path, std::string> users_files;
    for (const auto& entry : std::filesystem::directory_iterator(job.folder()))
      users_files[entry.path()] = contents_of(entry.path());
    QCOMPARE(run_cli({"stations", job.scans[1], job.scans[2], "--out", job.project}).status, 0);

    Driver user;
    for (int number = 0; number < kSteps; ++number) {
      const JobStep step = random_step(job, random);
      const auto front_end = static_cast<int>(random.uniform(0, 4));
      const std::string text_before = contents_of(job.project);
      const Project before = read_project(job.project);
      // A job that is not this one may replace this one's tables, and keeps them as backups.
      std::map<std::filesystem::path, std::string> inputs = {{job.scans[1], {}},
                                                             {job / "newer.backsight", {}}};
      const bool opens_anew = random.uniform(0, 1) < 0.7;
      if (step.new_job.empty() && (front_end < 3 || opens_anew)) {
        for (const std::filesystem::path& table : before.tables) inputs[table];
      }
      for (auto& [file, content] : inputs) content = contents_of(file);
      if (front_end == 0) step_on_command_line(job, step);
      if (front_end == 1) step_in_library(job, step);
      if (front_end == 2) step_in_python(job, step);
      if (front_end == 3) step_in_window(job, step, opens_anew, user);

      const std::string context = fmt::format("step {} in front end {}: {} ", number, front_end,
                                              Json::array({step.inputs(job), step.options()}).dump());
      for (const auto& [file, content] : users_files)
        QVERIFY2(is_kept(file, content), (context + file.string()).c_str());
      for (const auto& [file, content] : inputs)
        QVERIFY2(contents_of(file) == content, (context + file.string()).c_str());
      const Project after = read_project(job.project);
      saves_.at(front_end) += contents_of(job.project) != text_before ? 1 : 0;
      QVERIFY2(std::ranges::includes(work_in(after), work_in(before)) || is_kept(job.project, text_before),
               context.c_str());
      if (!step.asks_for_a_frame())
        QVERIFY2(largest_move(poses_in(before), poses_in(after)) < 0.005, context.c_str());
    }
  }

  /// Refusing everything would lose nothing either.
  void every_front_end_has_changed_the_project() { QVERIFY(std::ranges::min(saves_) >= 3); }
};

BACKSIGHT_TEST(JobSequencesTest);

}  // namespace backsight::testing

#include "job_sequences_test.moc"
