#include "engine/workflow/targets.hpp"

#include "engine/io/scan_file.hpp"
#include "engine/simulate/props.hpp"
#include "engine/simulate/sites.hpp"
#include "engine/targets/layouts.hpp"
#include "engine/workflow/demos/simulated_survey.hpp"
#include "tests/support/cloud_files.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

class TargetsTest : public QObject {
  Q_OBJECT

  static double gap_to_nearest(const Targets& targets, const Eigen::Vector3d& place) {
    double least = std::numeric_limits<double>::infinity();
    for (const Target& each : targets) least = std::min(least, (each.centre - place).norm());
    return least;
  }

  static Targets sure_targets_in(const std::filesystem::path& file) {
    Targets found = targets_of(load_scan(file));
    std::erase_if(found, [](const Target& each) { return !each.is_sure; });
    return found;
  }

  static std::vector<LayoutMatch> matches_of(const std::vector<Eigen::Vector3d>& first,
                                             const std::vector<Eigen::Vector3d>& second) {
    return match_layouts({first, second, [](size_t /*first*/, size_t /*second*/) { return 0.004; }});
  }

 private Q_SLOTS:
  void spheres_and_boards_are_found_among_lamps_pipe_ends_heads_and_tiles() {
    for (const char* kind : {"garage", "lined-tunnel"}) {
      const Scratch scratch;
      Site site = make_site(kind, 31, 2);
      add_decoys(31, site);
      set_out_targets({Target::Kind::kSphere, Target::Kind::kCheckerboard}, 31, site);
      site.stations.resize(1);
      const Pose& pose = site.stations[0];
      Targets found = sure_targets_in(
          write_survey(site, {.rays = 8'000'000, .mixed_share = 0.3}, scratch.folder()).front());
      for (Target& each : found) {
        each.centre = pose * each.centre;
        VERIFY_BELOW(gap_to_nearest(site.targets, each.centre), std::max(0.001, 5 * each.sigma));
      }
      for (const Target& truth : site.targets) {
        const double range = (truth.centre - pose.translation()).norm();
        // An upright board's edges may lie anywhere between two lines of the scan, which are 1.2 mrad apart.
        const double limit = truth.kind == Target::Kind::kSphere ? 0.001 : 0.0006 * range;
        if (range < 9) VERIFY_BELOW(gap_to_nearest(found, truth.centre), limit);
      }
      QVERIFY(found.size() >= 2);
    }
  }

  void real_checkerboards_lie_at_their_published_centres() {
    SKIP_WITHOUT_SHARED_DATA();
    const std::filesystem::path folder = shared_folder() / "data/targets/checker-kit";
    const std::map<std::string, Targets> found = {{"SP1", sure_targets_in(folder / "SP1.ply")},
                                                  {"SP2", sure_targets_in(folder / "SP2.ply")}};
    QVERIFY(found.at("SP1").size() == 4 && found.at("SP2").size() == 4);
    std::istringstream rows(contents_of(folder / "centres.tsv"));
    std::string station;
    std::string rest;
    std::getline(rows, rest);
    int count = 0;
    for (Eigen::Vector3d centre;
         rows >> station >> rest >> centre.x() >> centre.y() >> centre.z() >> rest >> rest; ++count)
      VERIFY_BELOW(gap_to_nearest(found.at(station), centre), 0.002);
    QCOMPARE(count, 8);
  }

  void real_spheres_are_fitted_whatever_their_size() {
    SKIP_WITHOUT_SHARED_DATA();
    const std::filesystem::path folder = shared_folder() / "data/targets/spheres";
    VERIFY_BELOW(
        gap_to_nearest(sure_targets_in(folder / "SP1_Scan002.txt"), {-66820.7623, 214342.881, 362.5956}),
        0.01);
    VERIFY_BELOW(
        gap_to_nearest(sure_targets_in(folder / "SP1_Scan003.txt"), {-66810.372, 214334.3904, 362.8505}),
        0.01);
  }

  void layouts_match_without_labels_among_strays() {
    for (uint64_t seed = 0; seed < 30; ++seed) {
      Random random(seed);
      const Pose pose = random_pose(random, 180, 50);
      std::vector<Eigen::Vector3d> first;
      std::vector<Eigen::Vector3d> second;
      for (const Point& point : random_points(random, 11, 12)) first.emplace_back(point.cast<double>());
      for (size_t i = 10; i >= 4; --i)
        second.emplace_back(pose * first[i] + Eigen::Vector3d::Constant(random.normal(0.0005)));
      first.resize(8);
      const std::vector<LayoutMatch> matches = matches_of(first, second);
      QVERIFY(!matches.empty() && matches[0].pairs.size() == 4);
      for (const auto& [i, k] : matches[0].pairs) QCOMPARE(i + k, size_t{10});
    }
  }

  void a_symmetric_layout_matches_in_several_ways_and_a_mirror_image_in_none() {
    const std::vector<Eigen::Vector3d> oblong = {{0, 0, 0}, {6, 0, 0}, {6, 4, 0}, {0, 4, 0}};
    QCOMPARE(matches_of(oblong, oblong).size(), size_t{4});
    const std::vector<LayoutMatch> mirrored = matches_of({{0, 0, 0}, {6, 0, 0}, {5, 4, 0}, {1, 3, 2}},
                                                         {{0, 0, 0}, {6, 0, 0}, {5, 4, 0}, {1, 3, -2}});
    QVERIFY(std::ranges::all_of(mirrored, [](const LayoutMatch& each) { return each.pairs.size() < 4; }));
  }
};

BACKSIGHT_TEST(TargetsTest);

}  // namespace backsight::testing

#include "targets_test.moc"
