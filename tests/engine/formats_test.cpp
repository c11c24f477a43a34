#include <sys/resource.h>

#include <QProcess>
#include <clocale>
#include <csignal>

#include "engine/core/text.hpp"
#include "engine/core/units.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/formats/las/point_layout.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/io/scan_units.hpp"
#include "engine/project/project_file.hpp"
#include "engine/project/result_json.hpp"
#include "engine/workflow/open.hpp"
#include "tests/support/cloud_files.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

class FormatsTest : public QObject {
  Q_OBJECT

  const std::vector<std::string> endings_ = {".e57", ".las", ".laz", ".ptx", ".ply",
                                             ".pcd", ".xyz", ".csv", ".tsv", ".pts"};
  const std::string floats_ =
      "<cartesianX type='Float'/><cartesianY type='Float'/><cartesianZ type='Float'/>";

  static std::string table_of(Random& random, size_t count, const Eigen::Vector3d& centre, double size) {
    std::string text = "x y z intensity red green blue nx ny nz label\n";
    for (size_t i = 0; i < count; ++i) {
      Eigen::Vector3d place = centre;
      for (double& part : place) part += random.uniform(-size, size);
      text += fmt::format("{} {} {} {} {} {} 255 0 0.6 0.8 {}\n", place.x(), place.y(), place.z(),
                          static_cast<double>(random.below(65)) / 64, random.below(256), random.below(256),
                          static_cast<int>(random.below(2000)) - 1000);
    }
    return text;
  }

  /// Three points, with one extra attribute of 64 bits, three undescribed bytes, and records of the user's.
  static std::string las_with_records(int version, int format, const std::string& wkt = {}) {
    LasHeader las;
    las.version = version;
    las.point_format = format;
    las.record_size = kLasRecordSizes.at(format) + 11;
    las.points = 3;
    las.scale.setConstant(0.001);
    las.records = {make_las_record("LASF_Spec", 4, extra_bytes_entry("serial", ScalarType::kUint64)),
                   make_las_record("firm", 7, "before")};
    if (!wkt.empty()) las.records.push_back(make_las_record("LASF_Projection", 2112, wkt));
    if (version == 4)
      las.extended_records = {make_las_record("firm", 8, "after"),
                              make_las_record("firm", 9, std::string(70'000, 'w'))};
    std::string points;
    for (int i = 0; i < 3; ++i) {
      points += bytes_of(1000 * i, 2000, 3000 + i);
      while (points.size() % las.record_size != 0) points += static_cast<char>(37 * points.size() % 61);
    }
    std::string bytes = las_header_bytes(las, las_header_bytes(las, 0).size() + points.size()) + points;
    for (const LasRecord& record : las.extended_records)
      bytes += las_record_heading(record, true) + record.data;
    return bytes;
  }

 private Q_SLOTS:
  void random_clouds_come_back_from_every_format() {
    const Scratch scratch;
    for (uint64_t seed = 0; seed < 6; ++seed) {
      Random random(seed);
      const size_t count = std::array<size_t, 3>{1, 700, 9000}[seed % 3];
      const Eigen::Vector3d centre =
          seed < 3 ? Eigen::Vector3d(277000, 4414000, 120) : Eigen::Vector3d(1, 2, 3);
      const std::filesystem::path input =
          scratch.write("in.txt", table_of(random, count, centre, seed == 4 ? 0.05 : 60));
      const Contents before = read_valid(input);
      const Pose pose = seed % 2 == 0 ? Pose::Identity() : random_pose(random, 180, 30);
      for (const std::string& ending : endings_) {
        const std::string said = convert({input}, scratch / ("out" + ending), pose);
        const Contents after = read_valid(scratch / ("out" + ending));
        QVERIFY2(worst_gap(before.positions, after.positions, pose) < 1e-4, ending.c_str());
        const bool is_las = ending.starts_with(".la");
        for (size_t i = 0; i < count; ++i) {
          QCOMPARE(after.attributes.at("green")[i], before.attributes.at("green")[i] * (is_las ? 257 : 1));
          const char* const exact =
              after.attributes.contains("source_intensity") ? "source_intensity" : "intensity";
          const double intensity = before.attributes.at("intensity")[i];
          if (ending == ".pts") VERIFY_NEAR(after.attributes.at(exact)[i], 4095 * intensity - 2048, 0.501);
          if (ending != ".pts") QCOMPARE(after.attributes.at(exact)[i], intensity);
        }
        if (ending == ".ptx" || ending == ".pts") {
          VERIFY_CONTAINS(said, "has no place for nx, ny, nz, label");
          continue;
        }
        QCOMPARE(after.attributes.at("label"), before.attributes.at("label"));
        VERIFY_NEAR(after.attributes.at("nx").back(), (pose.linear() * Eigen::Vector3d(0, 0.6, 0.8)).x(),
                    1e-6);
      }
    }
  }

  void las_chooses_its_offset_and_scale_anew() {
    const Scratch scratch;
    const std::filesystem::path far = scratch.write("far.xyz", "207628.825 7691239.553 0\n");
    for (int version = 0; version <= 5; ++version) {
      convert({far}, scratch / "far.las", Pose::Identity(), {.las_version = version});
      QCOMPARE(read_valid(scratch / "far.las").header.las->version, version);
      VERIFY_BELOW(worst_gap(read_valid(far).positions, read_valid(scratch / "far.las").positions), 1e-6);
    }
    const std::filesystem::path local = scratch.write("local.las", las_with_records(2, 1));
    const ScanPtr target =
        load_scan(scratch.write("utm.las", las_with_records(4, 6, "PROJCS[\"UTM 33\",UNIT[\"metre\",1]]")));
    const Pose pose = translation_by({5e5, 7.7e6, 100}) * turn_about_z(1);
    ExportPlan({{exported(*load_scan(local), pose)}, scratch / "moved.las", {}, exported(*target)}).write();
    const Contents moved = read_valid(scratch / "moved.las");
    VERIFY_BELOW(worst_gap(read_valid(local).positions, moved.positions, pose), 1e-4);
    VERIFY_CONTAINS(moved.header.reference_system, "UTM 33");
    VERIFY_CONTAINS(convert({scratch.write("wide.xyz", "0.5 0 0\n900000.5 0 0\n")}, scratch / "wide.las"),
                    "only to 1.0 mm");
  }

  void every_las_field_and_record_survives_a_move() {
    const Scratch scratch;
    for (int format = 0; format <= 10; ++format) {
      const std::filesystem::path input =
          scratch.write("in.las", las_with_records(format < 4 ? 2 : 4, format));
      const Contents before = read_valid(input);
      for (const char* name : {"out.las", "out.laz"}) {
        const Pose pose = translation_by({4e5, 5e6, 7});
        QCOMPARE(convert({input}, scratch / name, pose), "");
        const Contents after = read_valid(scratch / name);
        const LasHeader& las = *after.header.las;
        VERIFY_BELOW(worst_gap(before.positions, after.positions, pose), 1e-4);
        QCOMPARE(las.point_format, format);
        for (size_t place = 0; place < before.records.size(); place += las.record_size)
          QCOMPARE(after.records.substr(place + 12, las.record_size - 12),
                   before.records.substr(place + 12, las.record_size - 12));
        QCOMPARE(las.find("firm", 7)->data, "before");
        if (format < 4) continue;
        QCOMPARE(las.find("firm", 8)->data, "after");
        QCOMPARE(contents_of(scratch / name).substr(las.find("firm", 9)->place), std::string(70'000, 'w'));
      }
    }
  }

  void stations_keep_their_poses_names_grids_and_normals() {
    const Scratch scratch;
    Random random(3);
    const std::array poses = {random_pose(random, 180, 50),
                              translation_by({3e5, 5e6, 0}) * random_pose(random, 180, 50)};
    const Pose motion = random_pose(random, 180, 100);
    const std::filesystem::path input =
        scratch.write("site ]]>.ptx", ptx_scan(poses[0]) + ptx_scan(poses[1]));
    QCOMPARE(convert({input}, scratch / "moved.e57", motion), "");
    convert({scratch / "moved.e57"}, scratch / "again.ptx");
    for (size_t scan = 0; scan < 2; ++scan) {
      const Contents first = read_valid(input, scan);
      QCOMPARE(first.positions.size(), 11);
      VERIFY_BELOW((first.positions.back() - poses[scan] * Eigen::Vector3d(5, 2, 3)).norm(), 1e-8);
      for (const char* name : {"moved.e57", "again.ptx"}) {
        const Contents later = read_valid(scratch / name, scan);
        VERIFY_BELOW(worst_gap(first.positions, later.positions, motion), 1e-5);
        VERIFY_BELOW(pose_error(later.header.pose.value(), motion * poses[scan]).distance, 1e-8);
        VERIFY_BELOW(pose_error(later.header.pose.value(), motion * poses[scan]).degrees, 1e-6);
        QVERIFY(later.header.grid->rows == 4 && later.header.grid->columns == 3);
        for (const char* field : {"row", "column", "red"})
          QCOMPARE(later.attributes.at(field), first.attributes.at(field));
      }
      const Contents e57 = read_valid(scratch / "moved.e57", scan);
      QCOMPARE(e57.header.name, fmt::format("site ]]>-{}", scan + 1));
      VERIFY_NEAR(e57.attributes.at("ny")[0], -(motion * poses[scan])(1, 0), 1e-6);
      const ScanPtr loaded = load_scans(scratch / "moved.e57").at(scan);
      VERIFY_BELOW((loaded->scanner.value() - (motion * poses[scan]).translation()).norm(), 1e-8);
    }
    // PCD wants rows where PTX has columns.
    convert({scratch.write("near.ptx", ptx_scan(poses[0]))}, scratch / "grid.pcd");
    convert({scratch / "grid.pcd"}, scratch / "back.ptx");
    VERIFY_BELOW(
        worst_gap(read_valid(scratch / "near.ptx").positions, read_valid(scratch / "back.ptx").positions),
        1e-4);
  }

  void stations_merge_split_thin_and_give_their_poses() {
    const Scratch scratch;
    const Pose second = translation_by({0.01, 0, 0});
    const std::filesystem::path input =
        scratch.write("=a.ptx", ptx_scan(Pose::Identity()) + ptx_scan(second));
    VERIFY_CONTAINS(convert({input}, scratch / "all.ply"), "become one cloud");
    const std::vector<double> numbers = read_valid(scratch / "all.ply").attributes.at("station");
    QVERIFY(numbers.size() == 22 && numbers.front() == 1 && numbers.back() == 2);
    convert({input}, scratch / "thin.las", Pose::Identity(), {.spacing = 0.3});
    const size_t left = read_valid(scratch / "thin.las").positions.size();
    QVERIFY(left >= 11 && left < 16);
    convert({input}, scratch / "each.xyz", turn_about_z(1), {.file_per_station = true, .with_poses = true});
    QCOMPARE(read_valid(scratch / "each-=a-2.xyz").positions.size(), 11);
    QVERIFY(read_matrix(scratch / "each-=a-2-matrix.txt").isApprox(turn_about_z(1)));
    VERIFY_CONTAINS(scratch.read("each-poses.csv"), "\"'=a-2\"");
    VERIFY_CONTAINS(error_from([&] { convert({scratch / "each-=a-1.xyz"}, scratch / "each-=a-1.xyz"); }),
                    "will not be overwritten");
  }

  void unusual_e57_scans_open() {
    const Scratch scratch;
    const HandmadeScan spherical{
        "<sphericalRange type='Float'/><sphericalAzimuth type='Float' "
        "precision='single'/><sphericalElevation type='Float'/>"
        "<sphericalInvalidState type='Integer' minimum='0' maximum='2'/>",
        2,
        {bytes_of(2.0, 9.0), bytes_of(0.F, 1.F), bytes_of(std::numbers::pi / 6, 0.0), "\x04"}};
    // Three bits each for x, none for y and the intensity.
    const HandmadeScan packed{
        "<cartesianX type='ScaledInteger' minimum='-2' maximum='5' scale='0.5' offset='10'/>"
        "<cartesianY type='Integer' minimum='7' maximum='7'/><cartesianZ type='Float'/><intensity "
        "type='Integer' minimum='3' maximum='3'/>",
        3,
        {"\xF8\x01", "", bytes_of(1.0, 2.0, 3.0), ""}};
    write_handmade_e57(scratch / "odd.e57", {spherical, {floats_, 0, {"", "", ""}}, packed});
    VERIFY_BELOW(worst_gap({{std::sqrt(3.0), 0, 1}}, read_valid(scratch / "odd.e57", 0).positions), 1e-12);
    VERIFY_BELOW(
        worst_gap({{9, 7, 1}, {12.5, 7, 2}, {12.5, 7, 3}}, read_valid(scratch / "odd.e57", 2).positions),
        1e-12);
    QCOMPARE(read_valid(scratch / "odd.e57", 2).attributes.at("intensity").back(), 3);
    QCOMPARE(load_scans(scratch / "odd.e57").size(), 2);
    convert({scratch / "odd.e57"}, scratch / "copy.e57");
    QCOMPARE(summarise_file(scratch / "copy.e57").at(1).points, 0);
    QCOMPARE(summarise_file(scratch / "copy.e57").at(2).points, 3);
  }

  // PCD's doubles and padding are in the tests of the basic readers.
  void colours_of_either_depth_and_nuscenes_have_the_right_values() {
    const Scratch scratch;
    for (const int factor : {1, 256, 257}) {
      LasHeader las;
      las.point_format = 2;
      las.record_size = 26;
      las.points = 1;
      const auto channel = [&](int value) { return static_cast<uint16_t>(factor * value); };
      convert({scratch.write("a.las", las_header_bytes(las, 0) +
                                          bytes_of(1, 2, 3, 0.0, channel(255), channel(128), channel(1)))},
              scratch / "a.ply");
      const Contents ply = read_valid(scratch / "a.ply");
      QVERIFY(ply.attributes.at("red")[0] == 255 && ply.attributes.at("green")[0] == 128 &&
              ply.attributes.at("blue")[0] == 1);
    }
    const std::string sweep = bytes_of(1.F, 2.F, 3.F, 40.F, 5.F);
    const Contents nuscenes = read_valid(scratch.write("a.pcd.bin", sweep + sweep + sweep + sweep));
    QVERIFY(nuscenes.positions.size() == 4 && nuscenes.positions[3].z() == 3 &&
            nuscenes.attributes.at("ring")[3] == 5);
    const Contents mesh =
        read_valid(scratch.write("a.obj", "# head\nv 1 2 3 1 0 0.5\nvn 0 0 1\nv 4 5 6 0 1 0\nf 1 2 1\n"));
    QVERIFY(mesh.positions.size() == 2 && mesh.attributes.at("blue")[0] == 0.5);
  }

  void units_are_read_and_degrees_refused() {
    const Scratch scratch;
    const auto scan_with = [&](const std::string& wkt) {
      return load_scan(scratch.write("a.las", las_with_records(4, 6, wkt)));
    };
    const std::string earth = "GEOGCS[\"WGS 84\",UNIT[\"degree\",0.01745]]";
    QCOMPARE(scan_with("PROJCS[\"a\"," + earth + ",UNIT[\"foot\",0.3048]]")->metres_per_unit, kFoot);
    QCOMPARE(
        scan_with("PROJCRS[\"a\",CS[Cartesian,2],AXIS[\"X\",east,LENGTHUNIT[\"US survey foot\",0.3048006]]]")
            ->metres_per_unit,
        kUsSurveyFoot);
    const ScanPtr mixed =
        scan_with("COMPD_CS[\"a\",PROJCS[\"a\",UNIT[\"metre\",1]],VERT_CS[\"h\",UNIT[\"foot\",0.3048]]]");
    VERIFY_NEAR(mixed->points[0].z(), 3 * kFoot, 1e-6);
    VERIFY_CONTAINS(convert({scratch / "a.las"}, scratch / "a.e57"), "holds metres");
    VERIFY_NEAR(read_valid(scratch / "a.e57").positions[0].z(), 3 * kFoot, 1e-6);
    QCOMPARE(scan_with("PROJECTEDCRS[\"a\",LENGTHUNIT[\"foot\",0.3048]]")->metres_per_unit, kFoot);
    QVERIFY(scan_with("GEODCRS[\"a\",CS[ellipsoidal,2]]")->is_in_degrees);
    const ScanPtr degrees = scan_with(earth);
    VERIFY_CONTAINS(error_from([&] { run_method("auto", {degrees, degrees}); }), "degrees of longitude");
    QCOMPARE(load_scan(scratch.write("a.csv", "Easting (ft),Northing (ft),Height (ft)\n1.5,2,3\n"))
                 ->metres_per_unit,
             kFoot);
  }

  void a_pair_in_two_units_gets_a_matrix_for_its_files() {
    const Scratch scratch;
    const TestPair pair = simulated_pair("room", 4, 40'000);
    const auto write = [&](const char* name, const Scan& scan, float units) {
      std::string text;
      for (const Point& point : scan.points)
        text += fmt::format("{} {} {}\n", units * point.x(), units * point.y(), units * point.z());
      return scratch.write(name, text);
    };
    std::array scans = {load_scan(write("m.xyz", *pair.target, 1)),
                        load_scan(write("mm.xyz", *pair.source, 1000), {}, {{0.001}})};
    unify_units(scans);
    const PairResult result = run_method("auto", {scans[1], scans[0]});
    VERIFY_VERDICT(result, Verdict::kAligned);
    const Json json = result_to_json(result);
    const Eigen::Vector3d last = pair.source->points.back().cast<double>();
    VERIFY_BELOW(
        (pose_from_json(json["target_from_source"]) * (1000 * last).eval() - pair.truth * last).norm(),
        0.003);
    QVERIFY(result_from_json(json, {}).target_from_source->isApprox(*result.target_from_source));
    ExportPlan(
        {{exported(*scans[1], *result.target_from_source)}, scratch / "out.las", {}, exported(*scans[0])})
        .write();
    VERIFY_BELOW((read_valid(scratch / "out.las").positions.back() - pair.truth * last).norm(), 0.003);
  }

  void a_german_locale_and_foreign_names_make_no_difference() {
    const Scratch scratch;
    Random random(5);
    const std::filesystem::path input =
        scratch.write("in.txt", table_of(random, 2000, {277000, 4414000, 0}, 9));
    const auto write_all = [&](const std::string& name) {
      std::filesystem::create_directory(scratch / name);
      Project project;
      for (const char* ending : {".ptx", ".pts", ".xyz", ".csv", ".pcd", ".ply"}) {
        convert({input}, scratch / (name + "/a" + ending), turn_about_z(0.1), {.with_poses = true});
        project.add_scan(load_for_project(scratch / (name + "/a" + ending)).front());
      }
      project.set_pair({1, 2, translation_by({1234.5, 0.25, 0}), {}});
      save_project(project, scratch / (name + "/a.backsight"));
    };
    write_all("plain");
    QCOMPARE(QProcess::execute("localedef", {"-i", "de_DE", "-f", "UTF-8",
                                             QString::fromStdString(scratch / "de_DE.UTF-8")}),
             0);
    qputenv("LOCPATH", scratch.folder().c_str());
    const auto restore = qScopeGuard([] { std::locale::global(std::locale::classic()); });
    std::locale::global(std::locale("de_DE.UTF-8"));
    QCOMPARE(std::to_string(0.5), "0,500000");
    write_all("Straße 点云");
    for (const char* name :
         {"a.ptx", "a.pts", "a.xyz", "a.csv", "a.pcd", "a.ply", "a-poses.csv", "a-in-matrix.txt"})
      QVERIFY2(scratch.read(std::string("Straße 点云/") + name) == scratch.read(std::string("plain/") + name),
               name);
    Project project = read_project(scratch / "Straße 点云/a.backsight");
    QVERIFY(load_project_scans(project).empty());
    QCOMPARE(project.pair(1, 2).start->translation().x(), 1234.5);
    QVERIFY(project.loaded(3)->scan->points == load_scan(scratch / "plain/a.xyz")->points);
  }

  // Both were found by fuzzing: what was written did not open again.
  void whole_numbers_in_pts_and_a_new_point_format_in_an_old_las() {
    const Scratch scratch;
    for (const char* xs : {"1 43 34 4", "1 2 3 4"}) {
      std::string text = "x y z intensity\n";
      for (const std::string_view x : words(xs)) text += fmt::format("{} 3.5 0.25 7\n", x);
      convert({scratch.write("in.txt", text)}, scratch / "out.pts");
      VERIFY_BELOW(
          worst_gap(read_valid(scratch / "in.txt").positions, read_valid(scratch / "out.pts").positions),
          1e-9);
    }
    LasHeader las;
    las.version = 0;
    las.point_format = 6;
    las.record_size = kLasRecordSizes.at(6);
    las.points = 2;
    las.scale.setOnes();
    convert(
        {scratch.write("old.las", las_header_bytes(las, 0) + std::string(size_t{2} * las.record_size, '\1'))},
        scratch / "copy.las");
    QCOMPARE(read_valid(scratch / "copy.las").positions.size(), 2);
  }

  void las_follows_the_small_print_of_its_standard() {
    const Scratch scratch;
    LasHeader las;
    las.record_size = kLasRecordSizes[0] + 2;
    las.points = 1;
    las.records = {make_las_record("LASF_Spec", 4,
                                   extra_bytes_entry("wide", ScalarType::kDouble) +
                                       extra_bytes_entry("narrow", ScalarType::kUint8)),
                   make_las_record("LASF_Projection", 2112, "PROJCS[\"a\",UNIT[\"metre\",1]]"),
                   make_las_record("LASF_Projection", 34735,
                                   bytes_of(std::array<uint16_t, 8>{1, 1, 0, 1, 3076, 0, 1, 9002}))};
    for (const bool holds_wkt : {false, true}) {
      las.encoding = holds_wkt ? LasHeader::kWktBit : 0;
      const Contents read =
          read_valid(scratch.write("a.las", las_header_bytes(las, 0) + std::string(las.record_size, '\1')));
      QCOMPARE(read.header.metres_per_unit, holds_wkt ? 1 : kFoot);
      QVERIFY(!read.attributes.contains("narrow") && read.attributes.contains("extra_byte_2"));
    }
    const std::filesystem::path plain = scratch.write("a.txt", "x y z label\n1.5 2 3 4\n");
    convert({plain}, scratch / "new.las");
    QCOMPARE(read_valid(scratch / "new.las").header.las->encoding, 8 + LasHeader::kWktBit);
    convert({plain}, scratch / "old.las", Pose::Identity(), {.las_version = 0});
    QCOMPARE(contents_of(scratch / "old.las").substr(227, 2), "\xBB\xAA");
  }

  void unclear_columns_are_asked_about() {
    const Scratch scratch;
    const std::filesystem::path file =
        scratch.write("a.txt", "17 1.5 2.5 3.5\n4 1.6 2.6 3.6\n90 1.7 2.7 3.7\n23 1.8 2.8 3.8\n");
    VERIFY_CONTAINS(error_from([&] { load_scan(file); }), "may be x or a point number");
    VERIFY_BELOW((read_valid(file, 0, {{}, {"-", "Northing", "easting", "z"}}).positions[0] -
                  Eigen::Vector3d(2.5, 1.5, 3.5))
                     .norm(),
                 1e-12);
    VERIFY_CONTAINS(error_from([&] { read_valid(file, 0, {{}, {"x", "y"}}); }), "no z coordinate");
  }

  void damage_is_named_with_its_place_and_limits_hold() {
    const Scratch scratch;
    Random random(6);
    const std::filesystem::path input = scratch.write("in.txt", table_of(random, 3000, {0, 0, 0}, 5));
    const auto refusal = [&](const std::string& name, const std::string& bytes) {
      return error_from([&] { load_scans(scratch.write(name, bytes)); });
    };
    const std::map<std::string, std::string> places = {
        {".e57", "ends at byte"}, {".las", "at byte"}, {".laz", "cannot be unpacked"},
        {".ptx", "line "},        {".ply", "at byte"}, {".pcd", "at byte"}};
    for (const auto& [ending, place] : places) {
      convert({input}, scratch / ("whole" + ending));
      const std::string whole = scratch.read("whole" + ending);
      VERIFY_CONTAINS(refusal("cut" + ending, whole.substr(0, whole.size() / 2)), place);
    }
    std::string e57 = scratch.read("whole.e57");
    VERIFY_CONTAINS(
        refusal("a.e57", std::string(e57).replace(5 * 1024 + 9, 1, 1, static_cast<char>(~e57[5 * 1024 + 9]))),
        "page 5, at byte 5120");
    VERIFY_CONTAINS(refusal("a.las", scratch.read("whole.las").replace(247, 8, bytes_of(uint64_t{1} << 50U))),
                    "over 100000000000 points");
    VERIFY_CONTAINS(refusal("a.las", scratch.read("whole.las").replace(100, 4, bytes_of(~0U))),
                    "over 100000 variable-length");
    VERIFY_CONTAINS(refusal("a.ptx", "4000000000\n4000000000" + ptx_scan(Pose::Identity()).substr(3)),
                    "ends sooner");
    VERIFY_CONTAINS(refusal("a.obj", "v 1 2 3\n" + std::string(2'000'000, 'v')),
                    "line 2 is over 1048576 bytes");
    const auto e57_refusal = [&](const HandmadeScan& scan) {
      write_handmade_e57(scratch / "b.e57", {scan});
      return error_from([&] { load_scans(scratch / "b.e57"); });
    };
    std::string nested;
    for (int depth = 0; depth < 200; ++depth) nested = "<a>" + nested + "</a>";
    VERIFY_CONTAINS(e57_refusal({floats_, 0, {}, nested}), "nested more than 64 deep");
    VERIFY_CONTAINS(e57_refusal({floats_, 0, {}, std::string(size_t{65} << 20U, ' ')}),
                    "the limit is 67108864");
    VERIFY_CONTAINS(e57_refusal({floats_, 4'000'000'000, {"", "", ""}}), "more than its section holds");
  }

  void a_full_disk_or_a_cancel_leaves_the_old_file() {
    const Scratch scratch;
    Random random(7);
    const std::filesystem::path input = scratch.write("in.txt", table_of(random, 20'000, {0, 0, 0}, 5));
    for (const std::string& ending : endings_) {
      const ExportPlan plan({{{source_at(input)}}, scratch.write("out" + ending, "old")});
      std::stop_source stop;
      VERIFY_CONTAINS(
          error_from([&] {
            plan.write(Progress(stop.get_token(), [&](double fraction, std::string_view /*step*/) {
              if (fraction > 0.5) stop.request_stop();
            }));
          }),
          "cancelled");
      // A limit on the size of files fails a write just as a full disk does.
      rlimit limit{};
      getrlimit(RLIMIT_FSIZE, &limit);
      const rlimit small{50'000, limit.rlim_max};
      std::signal(SIGXFSZ, SIG_IGN);
      setrlimit(RLIMIT_FSIZE, &small);
      const std::string message = error_from([&] { plan.write(); });
      setrlimit(RLIMIT_FSIZE, &limit);
      VERIFY_CONTAINS(message, "out" + ending + ": cannot be written");
      QCOMPARE(scratch.read("out" + ending), "old");
    }
    QCOMPARE(scratch.file_count(), endings_.size() + 1);
  }

  void without_the_codec_the_message_says_what_to_install() {
    const Scratch scratch;
    qputenv("BACKSIGHT_LAZ_PYTHON", "/nonexistent");
    const std::string message =
        error_from([&] { convert({scratch.write("a.xyz", "1.5 2 3\n")}, scratch / "a.laz"); });
    qunsetenv("BACKSIGHT_LAZ_PYTHON");
    VERIFY_CONTAINS(message, "backsight-cli set-up-laz");
    QCOMPARE(scratch.file_count(), 1);
  }
};

BACKSIGHT_TEST(FormatsTest);

}  // namespace backsight::testing

#include "formats_test.moc"
