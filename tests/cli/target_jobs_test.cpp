#include <fmt/format.h>

#include <set>

#include "engine/io/grey_image.hpp"
#include "engine/simulate/props.hpp"
#include "engine/simulate/sites.hpp"
#include "engine/workflow/demos/simulated_survey.hpp"
#include "tests/support/cloud_files.hpp"
#include "tests/support/process.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

/// Jobs with targets, and their cleaned clouds and pictures.
class TargetJobsTest : public QObject {
  Q_OBJECT

  static Solid sphere_at(const Eigen::Vector3d& centre) {
    return {Solid::Shape::kEllipsoid, centre, Eigen::Vector3d::Constant(0.0725), 0, 0.85};
  }

  static bool has_code(const Json& answer, const char* code) {
    return std::ranges::count(answer["reason_codes"], Json(code)) > 0;
  }

 private Q_SLOTS:
  void a_lined_tunnel_is_tied_by_its_spheres_and_goes_onto_unpicked_control() {
    const Scratch scratch;
    Site site = make_site("lined-tunnel", 9000, 4);
    set_out_targets({Target::Kind::kSphere}, 9000, site);
    const auto files = write_survey(site, {.rays = 3'000'000}, scratch.folder());
    const Finished run = run_cli({"stations", "--json", "--no-cache", scratch.folder(), "--control",
                                  scratch / "control-penzd.txt", "--control-columns", "PENZD"});
    QVERIFY2(run.status == 0, (run.errors + run.output).c_str());
    for (size_t i = 0; i < files.size(); ++i) {
      const Pose found = pose_from_json(run.json()["stations"][i]["world_from_scan"]);
      VERIFY_BELOW(
          (found.translation() - site.stations[i].translation() - Eigen::Vector3d(1000, 5000, 100)).norm(),
          0.003);
    }

    const Json pair = run_cli({"register", "--json", files[1], files[0]}).json();
    QVERIFY2(pair["verdict"] == "aligned" && has_code(pair, "targets"), pair.dump().c_str());
    VERIFY_BELOW((pose_from_json(pair["target_from_source"]).translation() -
                  site.stations[0].inverse() * site.stations[1].translation())
                     .norm(),
                 0.003);
    // Scanner on scanner, the rings fit best.
    for (size_t i = 1; i < files.size(); ++i)
      QVERIFY(run_cli({"register", "--no-targets", files[i], files[i - 1]}).status >= 3);
    QVERIFY(run_cli({"targets", "--json", files[0]}).json()["targets"].size() >= 3);
  }

  void a_target_that_was_moved_is_named_and_bends_nothing() {
    const Scratch scratch;
    Site site = make_site("symmetric-room", 2, 2);
    set_out_targets({Target::Kind::kSphere}, 2, site);
    const Eigen::Vector3d between = (site.stations[0].translation() + site.stations[1].translation()) / 2;
    site.visitors = {{sphere_at(between + Eigen::Vector3d(0, 0, 0.8))},
                     {sphere_at(between + Eigen::Vector3d(0.04, 0, 0.8))}};
    write_survey(site, {.rays = 1'500'000}, scratch.folder());
    const Finished run = run_cli({"stations", "--json", "--no-cache", scratch.folder()});
    VERIFY_CONTAINS(run.json()["notes"].dump(), "was moved by");
    VERIFY_BELOW((pose_from_json(run.json()["stations"][1]["world_from_scan"]).translation() -
                  site.stations[0].inverse() * site.stations[1].translation())
                     .norm(),
                 0.001);
  }

  void a_symmetric_layout_is_called_ambiguous() {
    const Scratch scratch;
    Site site{{{Solid::Shape::kBox, {0, 0, -0.5}, {40, 40, 0.5}}},
              {translation_by({-1, 0.5, 1.6}), translation_by({1.5, 0.2, 1.5}) * turn_about_z(1)}};
    for (const double x : {-3, 3}) {
      for (const double y : {-2, 2}) site.solids.push_back(sphere_at({x, y, 1}));
    }
    const auto files = write_survey(site, {.rays = 2'000'000}, scratch.folder());
    const Json answer = run_cli({"register", "--json", files[1], files[0]}).json();
    QVERIFY2(answer["verdict"] == "doubtful" && has_code(answer, "targets_ambiguous"), answer.dump().c_str());
  }

  void people_are_left_out_and_a_slice_is_placed_by_its_world_file() {
    const Scratch scratch;
    Site site = make_site("room", 8, 3);
    const auto empty = write_survey(site, {.rays = 400'000}, scratch / "empty");
    add_people(2, 8, site);
    const auto files = write_survey(site, {.rays = 400'000}, scratch / "site");
    const Finished run =
        run_cli({"stations", "--json", "--no-cache", scratch / "site", "--remove-moving", "--each", "--out",
                 scratch / "clean.ply", "--moving-out", scratch / "gone.ply", "--picture",
                 scratch / "slice.png", "--slice", "0.9,0.1", "--pixel", "0.02"});
    QVERIFY2(run.status == 0, (run.errors + run.output).c_str());
    // The first station stays where it is, and both sites are scanned with the same noise.
    const auto key_of = [](const Eigen::Vector3d& place) {
      return std::array{place.x(), place.y(), place.z()};
    };
    std::set<std::array<double, 3>> still;
    for (const Eigen::Vector3d& place : read_valid(empty[0]).positions) still.insert(key_of(place));
    const auto count_in = [&](const std::filesystem::path& file) {
      std::array<double, 2> counts{};
      for (const Eigen::Vector3d& place : read_valid(file).positions) ++counts[still.count(key_of(place))];
      return counts;
    };
    const std::array before = count_in(files[0]);
    const std::array after = count_in(scratch / "clean-station-01.ply");
    QVERIFY(before[0] > 1000);
    VERIFY_BELOW(after[0], 0.05 * before[0]);
    VERIFY_BELOW(0.995 * before[1], after[1]);
    QCOMPARE(read_valid(scratch / "gone-station-01.ply").positions.size(),
             static_cast<size_t>(before[0] + before[1] - after[0] - after[1]));

    std::array<double, 6> world{};
    std::istringstream lines(scratch.read("slice.pgw"));
    for (double& number : world) lines >> number;
    QVERIFY(world[0] == 0.02 && world[1] == 0 && world[2] == 0 && world[3] == -0.02);
    const GreyImage image = read_grey_image(scratch / "slice.png");
    std::array<double, 2> inked{};
    for (const auto& [x, y, z] : still) {
      if (std::abs(z - 0.9) > 0.04) continue;
      const auto column = static_cast<size_t>(std::lround((x - world[4]) / world[0]));
      const auto row = static_cast<size_t>(std::lround((y - world[5]) / world[3]));
      ++inked[image.pixels.at(row * image.width + column) < 250 ? 1 : 0];
    }
    VERIFY_BELOW(inked[0], 0.01 * inked[1]);
    VERIFY_BELOW(std::ranges::count_if(image.pixels, [](uint8_t grey) { return grey < 250; }),
                 0.1 * std::ssize(image.pixels));
  }
};

BACKSIGHT_TEST(TargetJobsTest);

}  // namespace backsight::testing

#include "target_jobs_test.moc"
