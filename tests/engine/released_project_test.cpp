#include <fstream>

#include "engine/project/json.hpp"
#include "engine/project/project_file.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

/// On a station set as the command line of release 93440aa saved it.
class ReleasedProjectTest : public QObject {
  Q_OBJECT

  static constexpr const char* kStored = BACKSIGHT_SOURCE_DIR "/tests/fixtures/format-3-site.backsight";

 private Q_SLOTS:
  void it_opens_with_its_locks_control_targets_marks_and_priors() {
    const Project project = read_project(kStored);
    QVERIFY(project.is_solved());
    QCOMPARE(project.scans.size(), 3);
    QCOMPARE(project.control.size(), 12);
    QVERIFY(project.scans[0].locked && !project.scans[1].locked);
    for (const ProjectScan& scan : project.scans) QVERIFY(scan.prior && !scan.targets.value().empty());
    QCOMPARE(project.result(project.link_between(2, 1))->mark, Mark::kSuccess);
    QCOMPARE(std::ranges::count(project.links, true, &ProjectResult::is_disabled), 1);
    QCOMPARE(project.details.client, "A client");
  }

  void saving_it_again_keeps_every_value() {
    const Scratch scratch;
    std::filesystem::copy_file(kStored, scratch / "site.backsight");
    save_project(read_project(scratch / "site.backsight"), scratch / "again.backsight");
    // A later format may add keys.
    for (const Json& change :
         Json::diff(Json::parse(std::ifstream(kStored)), Json::parse(scratch.read("again.backsight")))) {
      const auto path = change.at("path").get<std::string>();
      QVERIFY2(change.at("op") == "add" || path == "/version" || path.ends_with("/absolute_file"),
               change.dump().c_str());
    }
  }
};

BACKSIGHT_TEST(ReleasedProjectTest);

}  // namespace backsight::testing

#include "released_project_test.moc"
