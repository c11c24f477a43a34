#include "engine/planar/planar_poses.hpp"
#include "plugins/ars/anisotropic.hpp"
#include "plugins/ars/backends.hpp"
#include "plugins/ars/bessel.hpp"
#include "plugins/ars/pair_sum.hpp"
#include "tests/support/hard_pairs.hpp"

namespace backsight::testing {

// The literal figures are SciPy's, and quadratures of the definition.
class SpectraTest : public QObject {
  Q_OBJECT

  const PlanPoints triangle_ = {{0, 0}, {2, 0}, {0.5F, 1}};

  static PlanPoints placed(PlanPoints points, double degrees, const PlanPoint& shift) {
    for (PlanPoint& point : points)
      point = Eigen::Rotation2Df(static_cast<float>(to_radians(degrees))) * point + shift;
    return points;
  }

  static ScanPtr flat_scan(const PlanPoints& plan) {
    Points points;
    for (const PlanPoint& point : plan) points.emplace_back(point.x(), point.y(), 0);
    return scan_of(points);
  }

 private Q_SLOTS:
  void bessel_functions_hold_over_the_whole_range() {
    for (const auto& [x, first, second, last] :
         std::vector<std::array<double, 4>>{{1, 0.9315192152, 0.4158208307, 6.559846072e-46},
                                            {10, 0.2556666743, 0.2425253628, 1.699811879e-17},
                                            {1000, 0.02523448091, 0.02522186051, 0.01511970531},
                                            {1e5, 0.002523135676, 0.002523123060, 0.002510250172}}) {
      std::vector<double> values(33);
      ars::scaled_bessels(x, values);
      VERIFY_BELOW(
          Eigen::Vector3d(values[0] / first - 1, values[1] / second - 1, values[32] / last - 1).norm(), 2e-9);
    }
  }

  void the_spectrum_of_three_points() {
    const Spectrum spectrum = ars::scalar_spectrum(triangle_, 0.5, 32);
    VERIFY_NEAR(spectrum[0], 0.344447744, 1e-9);
    VERIFY_NEAR(spectrum[1], std::complex(-0.048679526, 0.015457010), 1e-9);
    VERIFY_NEAR(spectrum[2], std::complex(0.007265155, -0.020837390), 1e-9);
    VERIFY_NEAR(value_at(spectrum, 0.3), 0.294656170151, 1e-11);
    VERIFY_NEAR(value_at(spectrum, std::numbers::pi / 2), 0.405684768064, 1e-11);
    const TurnPeak peak =
        best_turns(correlation_of(spectrum, ars::scalar_spectrum(placed(triangle_, 30, {4, 5}), 0.5, 32)),
                   to_radians(0.5), 1)
            .at(0);
    VERIFY_NEAR(to_degrees(peak.radians), 30, 1e-4);
    VERIFY_NEAR(peak.height, 1, 1e-9);
  }

  void the_anisotropic_kernel_and_its_merging() {
    const Eigen::Matrix2d half = (Eigen::Matrix2d() << 0.25, 0.05, 0.05, 0.1).finished();
    const std::array<ars::Gaussian, 2> pair = {{{1, {0, 0}, half}, {1, {1, 2}, half}}};
    const Spectrum both = ars::anisotropic_spectrum(pair, 512, 1);
    const Spectrum one = ars::anisotropic_spectrum(std::span(pair).first(1), 512, 1);
    VERIFY_NEAR(both[0] / 2.0 - one[0], 0.146603739, 1e-8);
    VERIFY_NEAR(both[1] / 2.0 - one[1], std::complex(0.169819184, -0.178672814), 1e-8);
    const PlanPoints room = room_plan(2000, 1);
    const std::vector<ars::Gaussian> mixture = ars::merged_gaussians(room, 0.05, 0.1);
    VERIFY_BELOW(5 * mixture.size(), room.size());
    VERIFY_BELOW(
        ars::difference_of(ars::anisotropic_spectrum(mixture, 400, 32), ars::vector_spectrum(room, 0.05, 32)),
        0.05);
  }

  void every_back_end_equals_the_reference_at_awkward_sizes() {
    for (const auto& [count, order] : std::vector<std::pair<size_t, int>>{
             {0, 8}, {1, 8}, {2, 2}, {17, 64}, {255, 32}, {256, 5}, {257, 32}, {513, 20}, {770, 64}}) {
      PlanPoints points = placed(room_plan(count, count), 25, {100, -40});
      if (count > 2) points[1] = points[2];
      const Spectrum reference = ars::scalar_spectrum(points, 0.05, order);
      VERIFY_BELOW(ars::difference_of(ars::vector_spectrum(points, 0.05, order), reference), 2e-4);
      const Spectrum tiled = ars::tiled_spectrum(ars::run_tiles_on_host, points, 0.05, order);
      VERIFY_BELOW(ars::difference_of(tiled, reference), 2e-4);
      for (const int chunk : {1, 4})
        QVERIFY(ars::tiled_spectrum(ars::run_tiles_on_host, points, 0.05, order, {}, chunk) == tiled);
      if (count > 250)
        VERIFY_BELOW(ars::difference_of(spectrum_by_projection(points, 0.05, order), reference), 1e-3);
    }
  }

  void tiles_are_numbered_without_a_gap_up_to_two_billion_points() {
    for (const int64_t second : {0, 1, 2, 15, 16, 4095, 46'340, 8'388'607}) {
      for (const int64_t first : {int64_t{0}, second / 2, second}) {
        const ars::TilePlace place = ars::place_of_tile(second * (second + 1) / 2 + first);
        QVERIFY(place.first == first && place.second == second);
      }
    }
  }

  void a_device_is_checked_and_a_bad_one_gives_way_with_a_notice() {
    ars::TileRunner* const skips_a_tile = [](const ars::TileJob& job, int64_t first, int tiles, float* rows) {
      return ars::run_tiles_on_host(job, first, tiles - 1, rows);
    };
    ars::TileRunner* const fails = [](const ars::TileJob&, int64_t, int, float*) -> const char* {
      return "out of memory";
    };
    const PlanPoints points = room_plan(300, 1);
    for (const auto& [device, said] : std::vector<std::pair<ars::Device, std::string>>{
             {ars::checked_device(ars::run_tiles_on_host), "on CUDA."},
             {ars::checked_device(*skips_a_tile), "could not be used: in a test"},
             {ars::checked_device(*fails), "could not be used: out of memory"},
             {{fails}, "could not be used: out of memory"}}) {
      const ars::BackendRun run = ars::isotropic_spectrum(ars::Backend::kCuda, points, 0.05, 32, {},
                                                          [found = device] { return found; });
      VERIFY_CONTAINS(run.note, said);
      VERIFY_BELOW(ars::difference_of(run.spectrum, ars::scalar_spectrum(points, 0.05, 32)), 2e-4);
    }
  }

  void a_real_device_equals_the_reference() {
    const ars::Device& device = ars::cuda_device();
    QVERIFY2(!device.problem.starts_with("in a test"), device.problem.c_str());
    if (device.run == nullptr) QSKIP(("no CUDA device: " + device.problem).c_str());
    for (const size_t count : {1, 255, 257, 4097, 20'000}) {
      const PlanPoints points = room_plan(count, 2);
      VERIFY_BELOW(ars::difference_of(ars::tiled_spectrum(*device.run, points, 0.05, 32),
                                      ars::vector_spectrum(points, 0.05, 32)),
                   2e-4);
    }
  }

  void branch_and_bound_finds_what_a_dense_scan_finds() {
    for (uint64_t seed = 0; seed < 20; ++seed) {
      Random random(seed);
      Spectrum series(33);
      for (size_t k = 1; k < series.size(); ++k)
        series[k] = std::polar(random.uniform(), 7.0 * static_cast<double>(seed * k * k));
      double densest = 0;
      for (int step = 0; step < 20'000; ++step)
        densest = std::max(densest, value_at(series, step * std::numbers::pi / 20'000));
      QVERIFY(best_turns(series, to_radians(0.05), 1).at(0).height > densest - 1e-3);
    }
    PlanPoints part = room_plan(600, 3);
    std::erase_if(part, [](const PlanPoint& point) { return point.x() > 8; });
    const PlanPoses found =
        best_shifts(placed(part, 0, {-30, 7}), room_plan(3000, 4), std::array{std::numbers::pi, 0.0}, {0.1F});
    QVERIFY(found.is_optimal && found.matched_share > 0.99);
    VERIFY_BELOW(pose_error(found.poses.at(0), translation_by({30, -7, 0})).distance, 0.1);
  }

  void planar_scans_are_refined_and_judged_in_their_plane() {
    for (const double degrees : {20, 200, 290}) {
      const Pose truth = translation_by({3, -2, 0}) * turn_about_z(to_radians(degrees));
      const TestPair pair{moved_scan(*flat_scan(room_plan(1500, 1)), truth.inverse()),
                          flat_scan(room_plan(1500, 2)), truth};
      for (const auto& [id, settings] :
           std::vector<std::pair<std::string, Settings>>{{"ars", {}},
                                                         {"ars", {{"spectrum", "anisotropic"}}},
                                                         {"ars", {{"backend", "cuda"}}},
                                                         {"hough-spectrum", {}},
                                                         {"auto", {}}}) {
        const PairResult result = run_method(id, pair, settings);
        VERIFY_VERDICT(result, Verdict::kAligned);
        VERIFY_BELOW(error_of(result).distance, 0.005);
        QVERIFY(result.target_from_source->translation().z() == 0 && result.fit.precision.has_value());
        QVERIFY(id == "auto" || result.explanation.plots.size() == 2);
        if (id == "ars") VERIFY_CONTAINS(result.explanation.notes.at(0), "Back end");
      }
    }
  }

  void a_rectangle_has_a_rival_and_a_corridor_slides() {
    PlanPoints walls;
    for (int i = 0; i <= 600; ++i) walls.insert(walls.end(), {{i / 50.0, 1}, {i / 50.0, 4}});
    for (const char* reason : {"slides", "rival"}) {
      const PairResult result = run_method("ars", {flat_scan(placed(walls, 40, {1, 1})), flat_scan(walls)});
      QVERIFY2(result.judgement.verdict == Verdict::kDoubtful && has_reason(result, reason),
               verdict_text(result).c_str());
      for (int i = 50; i < 200; ++i) walls.insert(walls.end(), {{0, i / 50.0}, {12, i / 50.0}});
    }
  }

  void levelled_scans_go_by_their_walls() {
    for (const char* id : {"ars", "hough-spectrum"}) {
      const PairResult result = run_method(id, simulated_pair("room", 3));
      VERIFY_VERDICT(result, Verdict::kAligned);
      VERIFY_BELOW(error_of(result).distance, 0.005);
    }
  }

  // The paper's test: the turn alone, up to a half turn, with a point width of pixels.
  void shapes_survive_noise_occlusion_and_clutter() {
    const Settings published = {{"refine", "false"}, {"peaks", "1"}, {"sigma", "2"}};
    for (const ShapeDamage& damage : {ShapeDamage{5}, ShapeDamage{0, 0.2}, ShapeDamage{0, 0, 3}}) {
      for (uint64_t seed = 0; seed < 3; ++seed) {
        const TestPair pair = shape_pair(seed, damage);
        VERIFY_BELOW(std::abs(std::remainder(error_of(run_method("ars", pair, published)).degrees, 180)), 1);
        const PairResult by_default = run_method("ars", pair);
        // Among three times as much clutter as shape, the default point width fails, and says so.
        const bool may_fail = damage.clutter > 0 && by_default.judgement.verdict != Verdict::kAligned;
        if (!may_fail) VERIFY_BELOW(error_of(by_default).degrees, 1);
      }
    }
  }
};

BACKSIGHT_TEST(SpectraTest);

}  // namespace backsight::testing

#include "spectra_test.moc"
