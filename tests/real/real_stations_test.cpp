#include "engine/io/scan_file.hpp"
#include "engine/io/tables/table_file.hpp"
#include "engine/network/network_run.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

/// Each set shuffled and turned, as the outside scorer does it.
class RealStationsTest : public QObject {
  Q_OBJECT

  static void check(const std::string& set, const std::string& method, double most_degrees,
                    double most_metres, bool with_priors) {
    const std::filesystem::path folder = shared_folder() / "data" / set;
    TableFile table(folder / "poses.tsv",
                    {[](const std::string& heading) { return heading; }, {{"file"}}, {}, "no poses"});
    std::vector<std::pair<std::string, Pose>> rows;
    while (table.next()) rows.emplace_back(table.text("file"), table.pose().value());
    Random random(rows.size());
    random.shuffle(rows);
    NetworkRequest request;
    for (auto& [file, truth] : rows) {
      const Pose turn = turn_about_z(random.uniform(0, 7));
      request.stations.push_back(
          {file, std::make_shared<PreparedScan>(moved_scan(*load_scan(folder / file), turn))});
      truth = truth * turn.inverse();
      if (with_priors)
        request.stations.back().prior = {truth.translation() +
                                         0.3 * random_pose(random, 180, 0).linear().col(0)};
    }
    request.search = [&](const PairToSearch& ends, const PairRequest& pair, const Progress& progress) {
      return register_pair(ends.source_scan, ends.target_scan, plugins().pair_method(method), pair, progress);
    };
    std::vector<Link> links;
    const NetworkOutcome outcome = register_network(request, links);
    QCOMPARE(outcome.groups.size(), 1);
    // Real links are measured, so no loop of them closes exactly.
    for (const Loop& loop : outcome.loops) QVERIFY(loop.misclosure.distance > 1e-6);
    // In the frame of whichever station suits the others best.
    double least_excess = std::numeric_limits<double>::infinity();
    for (size_t anchor = 0; anchor < rows.size(); ++anchor) {
      QVERIFY2(outcome.stations[anchor].verdict == Verdict::kAligned,
               outcome.stations[anchor].reasons.front().text.c_str());
      double excess = 0;
      for (size_t i = 0; i < rows.size(); ++i) {
        const PoseError error =
            pose_error(rows[anchor].second * outcome.stations[anchor].world_from_scan.inverse() *
                           outcome.stations[i].world_from_scan,
                       rows[i].second);
        excess = std::max({excess, error.degrees / most_degrees, error.distance / most_metres});
      }
      least_excess = std::min(least_excess, excess);
    }
    VERIFY_BELOW(least_excess, 1);
  }

 private Q_SLOTS:
  void initTestCase() { SKIP_WITHOUT_SHARED_DATA(); }
  void the_office() { check("eth-tls-office", "auto", 0.5, 0.1, false); }
  void the_office_by_wall_planes_with_rough_positions() {
    check("eth-tls-office", "wall-planes", 0.5, 0.1, true);
  }
  void the_garage() { check("garage-stations", "auto", 1, 0.2, false); }
  void the_outdoor_set() { check("imm-stations-a", "auto", 2, 0.6, false); }
};

BACKSIGHT_TEST(RealStationsTest);

}  // namespace backsight::testing

#include "real_stations_test.moc"
