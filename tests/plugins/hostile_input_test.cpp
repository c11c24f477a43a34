#include <sys/resource.h>

#include "engine/io/atomic_file.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/odometry/odometry_run.hpp"
#include "engine/odometry/reference.hpp"
#include "engine/workflow/demos/simulated_drive.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

/// Every installed method must end with a verdict or a clear error. CTest's time limit is the bound on time;
/// `./dev bench cancel` measures how soon each answers a cancel.
class HostileInputTest : public QObject {
  Q_OBJECT

  Scratch scratch_;

  static std::vector<std::string> ids_of(const std::string& kind) {
    std::vector<std::string> ids;
    for (const PluginEntry& entry : plugins().entries()) {
      if (entry.kind == kind) ids.push_back(entry.id);
    }
    return ids;
  }

  static std::map<std::string, Points> degenerate_clouds() {
    Random random(1);
    std::map<std::string, Points> clouds = {{"empty", {}},
                                            {"one", {{1, 2, 3}}},
                                            {"tiny", random_points(random, 5, 1)},
                                            {"speck", random_points(random, 60, 1)},
                                            {"coincident", Points(500, {1, 2, 3})},
                                            {"not finite", Points(500, Point::Constant(NAN))}};
    for (const Point& point : random_points(random, 2000, 1)) {
      clouds["collinear"].emplace_back(point.x(), 2 * point.x(), 1 + point.x());
      clouds["planar"].emplace_back(point.x(), point.y(), 1);
      clouds["upright"].emplace_back(1, point.y(), point.z());
      clouds["vast"].emplace_back(1e7F * point.x(), 1e7F * point.y(), 1e7F);
      clouds["partly infinite"].emplace_back(point.x(), point.y(), point.z() > 0 ? 1 : INFINITY);
    }
    return clouds;
  }

  /// Through a file, as users' points come.
  std::filesystem::path write(const std::string& name, const Points& points) const {
    return scratch_.write(
        name + ".ply",
        fmt::format("ply\nformat binary_little_endian 1.0\nelement vertex {}\nproperty float x\nproperty "
                    "float y\nproperty float z\nend_header\n",
                    points.size()) +
            std::string(reinterpret_cast<const char*>(points.data()), sizeof(Point) * points.size()));
  }

  /// Only our own two kinds of error count as clear; any other fails the test.
  static void unless_refused(const std::function<void()>& run) {
    try {
      run();
    } catch (const InputError& error) {
      QVERIFY(std::strlen(error.what()) > 20);
    } catch (const UsageError& error) {
      QVERIFY(std::strlen(error.what()) > 20);
    }
  }

  /// Both ends of each number. Effort is not raised, since that only takes as much longer as was asked for.
  static std::vector<Settings> extremes_of(const std::vector<Parameter>& parameters) {
    const bool has_time_limit = std::ranges::count(parameters, "time_limit", &Parameter::key) > 0;
    std::vector<Settings> all;
    for (const Parameter& parameter : parameters) {
      for (const double value : {parameter.least, parameter.most}) {
        const bool is_effort =
            parameter.key == "steps" || parameter.key == "batch" || parameter.key == "time_limit";
        if (parameter.least == parameter.most || (value == parameter.most && is_effort)) continue;
        all.push_back({{parameter.key, fmt::to_string(value)}});
        if (has_time_limit) all.back().try_emplace("time_limit", "0.2");
      }
    }
    return all;
  }

  static void check_trajectory(const Trajectory& trajectory) {
    for (const FrameOutcome& frame : trajectory.frames)
      QVERIFY(frame.world_from_scan.matrix().allFinite() &&
              (frame.verdict == Verdict::kAligned || !frame.reasons.empty()));
  }

 private Q_SLOTS:
  void cleanup() {
#ifndef BACKSIGHT_SANITIZED
    rusage usage{};
    ::getrusage(RUSAGE_SELF, &usage);
    VERIFY_BELOW(usage.ru_maxrss, 1'500'000);
#endif
  }

  void no_pair_method_calls_a_degenerate_cloud_aligned() {
    const ScanPtr room = simulated_pair("room", 1, 5000).target;
    std::vector<std::string> ids = ids_of("pair");
    for (const std::string& sampler : ids_of("sampler")) ids.push_back("icp+" + sampler);
    for (const auto& [name, points] : degenerate_clouds()) {
      for (const std::string& id : ids) {
        const Settings settings =
            plugins().has_parameter(id, "time_limit") ? Settings{{"time_limit", "0.1"}} : Settings();
        unless_refused([&, &name = name, &points = points] {
          const ScanPtr scan = points.empty() ? scan_of({}) : load_scan(write(name, points));
          for (const TestPair& pair : {TestPair{scan, scan}, TestPair{scan, room}, TestPair{room, scan}}) {
            const Judgement judgement = run_method(id, pair, settings).judgement;
            QVERIFY2(judgement.verdict != Verdict::kAligned && !judgement.reasons.empty(),
                     (id + " " + name).c_str());
          }
        });
      }
    }
  }

  void no_odometry_calls_a_degenerate_sequence_aligned() {
    for (const auto& [name, points] : degenerate_clouds()) {
      const std::filesystem::path file = write(name, points);
      for (const std::string& id : ids_of("odometry")) {
        for (const char* sampler : {"", "image-keypoints", "uniform"}) {
          unless_refused([&] {
            const Trajectory trajectory = run_odometry(open_sequence({file, file, file}),
                                                       plugins().odometry_request(joint_id(id, sampler), {}));
            check_trajectory(trajectory);
            QVERIFY2(trajectory.frames.back().verdict != Verdict::kAligned,
                     (id + " " + file.string()).c_str());
          });
        }
      }
    }
  }

  void pair_methods_survive_the_ends_of_each_range() {
    const TestPair pair = simulated_pair("room", 2, 1500);
    for (const std::string& id : ids_of("pair")) {
      std::vector<Parameter> parameters = plugins().method(id).parameters();
      // The pipeline reads the common ones, so one method tests them.
      if (id != "icp") parameters.resize(parameters.size() - common_description().parameters().size());
      for (const Settings& settings : extremes_of(parameters)) {
        qInfo("%s", Entrant{id, settings}.label().c_str());
        unless_refused([&] {
          const PairResult result = run_method(id, pair, settings, pair.truth);
          QVERIFY(!result.judgement.reasons.empty() &&
                  result.target_from_source.value_or(Pose::Identity()).matrix().allFinite());
          QVERIFY(result.judgement.verdict != Verdict::kAligned || error_of(result).distance < 0.3);
        });
      }
    }
    VERIFY_CONTAINS(error_from([&] { run_method("figra", pair, {{"voxel", "1e-6"}}); }),
                    "would exhaust the memory");
  }

  void odometry_and_samplers_survive_the_ends_of_each_range() {
    write_drive({make_drive("lab", 1, 1), kLidarRangeNoise, 1, 32, 512}, 3, scratch_ / "walk.pcap");
    const Sequence walk = open_sequence({scratch_ / "walk.pcap"});
    for (const char* id : {"kiss-icp+image-keypoints", "ndt-odometry+uniform", "kiss-icp"}) {
      const OdometryRequest usual = plugins().odometry_request(id, {});
      for (const Settings& settings : extremes_of(joint_parameters(*usual.method, usual.sampler)))
        unless_refused(
            [&] { check_trajectory(run_odometry(walk, plugins().odometry_request(id, settings))); });
    }
    VERIFY_CONTAINS(
        error_from([&] { run_odometry(walk, plugins().odometry_request("kiss-icp", {{"voxel", "0.001"}})); }),
        "would exhaust the memory");
  }

  void a_cancel_unwinds_every_method() {
    const TestPair pair = simulated_pair("room", 3, 20'000);
    const PreparedScan source(pair.source);
    const PreparedScan target(pair.target);
    const PreparedPair prepared(source, target, {});
    std::stop_source stop;
    stop.request_stop();
    for (const std::string& id : ids_of("pair"))
      QCOMPARE(error_from([&] {
                 plugins().pair_method(id).propose({prepared, pair.truth, {}, Progress(stop.get_token())},
                                                   {});
               }),
               "cancelled");
    const Sequence walk = open_sequence(
        {write("a", pair.source->points), write("b", pair.source->points), write("c", pair.source->points)});
    for (const char* id : {"kiss-icp", "ndt-odometry+image-keypoints", "icp"}) {
      std::stop_source later;
      const Progress progress(later.get_token(), [&](double fraction, std::string_view /*step*/) {
        if (fraction > 0) later.request_stop();
      });
      QCOMPARE(error_from([&] { run_odometry(walk, plugins().odometry_request(id, {}), progress); }),
               "cancelled");
    }
  }
};

BACKSIGHT_TEST(HostileInputTest);

}  // namespace backsight::testing

#include "hostile_input_test.moc"
