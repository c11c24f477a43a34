#include "engine/compare/pair_table.hpp"
#include "engine/core/text.hpp"
#include "engine/io/input_file.hpp"
#include "engine/io/scan_file.hpp"
#include "tests/support/process.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

/// A guard on recall and false greens. The whole benchmark is `./dev bench`.
class RealScansTest : public QObject {
  Q_OBJECT

  enum class Frames : uint8_t { kTurned, kTilted, kMoved };

  struct Score {
    int pairs = 0;
    int right = 0;
    int right_greens = 0;
    int false_greens = 0;

    std::string text() const {
      return fmt::format("{} pairs, {} right, {} of them green, {} false greens", pairs, right, right_greens,
                         false_greens);
    }
  };

  static PairTable table_of(const std::string& set) {
    return read_pair_table(shared_folder() / "data" / set / "pairs.tsv");
  }

  static Score score(const std::vector<std::string>& sets, size_t every, Frames frames,
                     const std::string& method = "auto") {
    Score score;
    Random random(1);
    const auto frame = [&] {
      const Pose turn =
          frames == Frames::kTilted ? random_pose(random, 180, 0) : turn_about_z(random.uniform(-3.14, 3.14));
      return frames == Frames::kMoved
                 ? translation_by({random.uniform(2e5, 8e5), random.uniform(4e6, 6e6), 400}) * turn
                 : turn;
    };
    for (const std::string& set : sets) {
      const PairTable table = table_of(set);
      for (size_t i = 0; i < table.pairs.size(); i += every) {
        const TablePair& pair = table.pairs[i];
        const Pose source_frame = frame();
        const Pose target_frame = frame();
        const PairResult result = run_method(method, {moved_scan(*load_scan(pair.source), source_frame),
                                                      moved_scan(*load_scan(pair.target), target_frame)});
        const PoseError error =
            pose_error(target_frame.inverse() *
                           result.target_from_source.value_or(translation_by({1e9, 0, 0})) * source_frame,
                       pair.truth.value());
        const bool is_right = error.degrees <= table.tolerance.value().degrees &&
                              error.distance <= table.tolerance.value().distance;
        const bool is_green = result.judgement.verdict == Verdict::kAligned;
        ++score.pairs;
        score.right += is_right ? 1 : 0;
        score.right_greens += is_right && is_green ? 1 : 0;
        score.false_greens += !is_right && is_green ? 1 : 0;
      }
    }
    qInfo("%s", score.text().c_str());
    return score;
  }

  const std::vector<std::string> stations_ = {"eth-tls-office", "eth-tls-courtyard", "garage-stations",
                                              "imm-stations-a", "pcl-room"};

 private Q_SLOTS:
  void initTestCase() { SKIP_WITHOUT_SHARED_DATA(); }

  void survey_stations_and_mobile_lidar_are_right_and_green() {
    for (const auto& sets :
         {stations_, {"kitti-00", "nclt-seq-a", "lpm-car", "small-gicp-pair", "ouster-os1-128-3frames"}}) {
      const Score found = score(sets, 2, Frames::kTurned);
      QCOMPARE(found.right, found.pairs);
      QVERIFY(found.right_greens >= 0.95 * found.right);
    }
  }

  void tilted_and_georeferenced_stations_stay_right() {
    for (const Frames frames : {Frames::kTilted, Frames::kMoved}) {
      const Score found = score(stations_, 3, frames);
      QVERIFY(found.right >= found.pairs - 1);
      QCOMPARE(found.false_greens, 0);
    }
  }

  void low_overlap_is_mostly_right_and_never_falsely_green() {
    const Score found = score({"eth-tls-office-low"}, 1, Frames::kTurned);
    QVERIFY(found.right >= 13 && found.right_greens >= 0.9 * found.right);
    QCOMPARE(found.false_greens, 0);
  }

  void fragments_and_objects_are_mostly_right() {
    const Score fragments = score(
        {"3dmatch-redkitchen", "3dmatch-hotel1", "3dmatch-home-at", "3dmatch-mit-lab"}, 4, Frames::kTilted);
    QVERIFY(fragments.right >= 0.9 * fragments.pairs && fragments.right_greens >= 0.85 * fragments.right);
    QCOMPARE(fragments.false_greens, 0);
    const Score bunny = score({"stanford-bunny"}, 1, Frames::kTilted);
    QVERIFY(bunny.right >= 30 && bunny.right_greens >= 0.9 * bunny.right);
    QCOMPARE(bunny.false_greens, 0);
  }

  void canopies_clutter_and_a_design_model_are_right_and_green() {
    const Score found =
        score({"amsterdam-epochs", "forest-air-to-ground", "forest-als-strips", "ship-scan-to-cad"}, 2,
              Frames::kTurned);
    QVERIFY(found.right >= found.pairs - 1 && found.right_greens >= found.right - 1);
    QCOMPARE(found.false_greens, 0);
  }

  void a_garage_turned_end_for_end_is_no_clutter() {
    const std::filesystem::path folder = shared_folder() / "data/garage-stations";
    const Pose source_frame = translation_by({691380.4733349228, 5829184.163833336, 277.5107925147245}) *
                              turn_about_z(-0.8028369250932256);
    const Pose target_frame = translation_by({367722.5259743298, 5895001.591936031, 577.7087925900732});
    const PairResult result = run_method(
        "auto",
        {moved_scan(*load_scan(folder / "scan008.pcd"), source_frame),
         moved_scan(*load_scan(folder / "scan004.pcd"), target_frame),
         target_frame * table_of("garage-stations").pairs.at(23).truth.value() * source_frame.inverse()});
    QVERIFY2(result.judgement.verdict != Verdict::kAligned || error_of(result).degrees < 1,
             verdict_text(result).c_str());
  }

  void a_corner_of_a_hotel_room_is_not_found_in_a_garage() {
    const std::filesystem::path data = shared_folder() / "data";
    const PairResult result = run_method("auto", {load_scan(data / "garage-stations/scan011.pcd"),
                                                  load_scan(data / "3dmatch-hotel1/cloud_bin_26.ply")});
    QVERIFY2(result.judgement.verdict != Verdict::kAligned, verdict_text(result).c_str());
  }

  void scans_of_different_sites_are_never_aligned() {
    std::vector<ScanPtr> scans;
    for (const char* set : {"eth-tls-office", "garage-stations", "pcl-room", "kitti-00", "nclt-seq-a",
                            "3dmatch-hotel1", "3dmatch-mit-lab", "stanford-bunny"}) {
      scans.push_back(load_scan(table_of(set).pairs.front().source));
    }
    for (size_t first = 0; first < scans.size(); ++first) {
      for (size_t second = 0; second < first; ++second) {
        const PairResult result = run_method("auto", {scans[first], scans[second]});
        QVERIFY2(result.judgement.verdict != Verdict::kAligned, verdict_text(result).c_str());
      }
    }
  }

  void the_papers_feature_methods_hold_their_recall() {
    for (const auto& [method, office, kitti] :
         {std::tuple("figra", 8, 13), std::tuple("teaser", 8, 13), std::tuple("fgr", 5, 10)}) {
      const Score indoors = score({"eth-tls-office"}, 1, Frames::kTurned, method);
      const Score outdoors = score({"kitti-00"}, 1, Frames::kTurned, method);
      QVERIFY2(indoors.right >= office && outdoors.right >= kitti, method);
      QCOMPARE(indoors.false_greens + outdoors.false_greens, 0);
    }
  }

  void figra_passes_the_synthetic_test_of_osipov_et_al() {
    const Scratch scratch;
    const std::filesystem::path scan = table_of("eth-tls-office").pairs.front().source;
    run_cli({"make-pairs", scan, scratch.folder(), "--set", "count=20", "--set", "seed=1"});
    QVERIFY(run_cli({"compare", scratch / "pairs.tsv", "--method", "figra", "--json"})
                .json()
                .at("summary")
                .at(0)
                .at("right") == 20);
  }

  void files_from_other_software_have_their_known_counts_and_bounds() {
    InputFile expected(shared_folder() / "formats/expected.tsv");
    std::vector<std::string_view> cells;
    int checked = 0;
    while (const std::optional<std::string_view> line = expected.line()) {
      split(*line, '\t', cells);
      const std::filesystem::path file = cells[0];
      if (file == "file") continue;
      ScanSummary summary;
      const std::vector<ScanSummary> scans = summarise_file(shared_folder() / "formats" / file);
      for (const ScanSummary& scan : scans) {
        summary.points += scan.points;
        summary.bounds.extend(scan.bounds);
      }
      QCOMPARE(scans.size(), parse_count(cells[1]).value());
      QCOMPARE(summary.points, parse_count(cells[2]).value());
      for (int axis = 0; summary.points > 0 && axis < 3; ++axis) {
        VERIFY_NEAR(summary.bounds.min()[axis], parse_number(cells[3 + axis]).value(),
                    parse_number(cells.back()).value());
        VERIFY_NEAR(summary.bounds.max()[axis], parse_number(cells[6 + axis]).value(),
                    parse_number(cells.back()).value());
      }
      ++checked;
    }
    QVERIFY(checked >= 70);
  }
};

BACKSIGHT_TEST(RealScansTest);

}  // namespace backsight::testing

#include "real_scans_test.moc"
