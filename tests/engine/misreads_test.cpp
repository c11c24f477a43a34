#include <sys/wait.h>
#include <unistd.h>

#include "engine/core/text.hpp"
#include "engine/core/units.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/io/formats/e57/extras.hpp"
#include "engine/io/formats/las/point_layout.hpp"
#include "engine/io/photograph.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/network/tables/control_file.hpp"
#include "tests/support/cloud_files.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

/// Files that could be taken for what they are not, and exports that could lose something unsaid.
class MisreadsTest : public QObject {
  Q_OBJECT

  const Scratch scratch_;
  std::vector<Eigen::Vector3d> places_;

  /// A line for each place, made by `line(number, "x y z")`.
  std::filesystem::path cloud(const std::function<std::string(size_t, const std::string&)>& line,
                              std::string text = "") const {
    for (size_t i = 0; i < places_.size(); ++i)
      text += line(i, fmt::format("{} {} {}", places_[i].x(), places_[i].y(), places_[i].z())) + "\n";
    return scratch_.write("cloud.txt", text);
  }

  std::filesystem::path timed_las(const std::string& name, int format, uint16_t encoding,
                                  int version = 2) const {
    LasHeader las;
    las.version = version;
    las.encoding = encoding;
    las.time_offset = 1400;
    las.point_format = format;
    las.record_size = kLasRecordSizes.at(format) + 2;
    las.points = 1;
    std::string entry = extra_bytes_entry("echo width", ScalarType::kUint16);
    entry[3] = 9;
    entry.replace(40, 8, bytes_of(uint64_t{65535})).replace(112, 8, bytes_of(0.5)).replace(160, 5, "in ns");
    las.records = {make_las_record("LASF_Spec", 4, entry)};
    std::string record = bytes_of(1, 2, 3);
    record.resize(format < 6 ? 20 : 22);
    record += bytes_of(1234.5);
    record.resize(las.record_size - 2);
    return scratch_.write(name, las_header_bytes(las, 0) + record + bytes_of(uint16_t{7}));
  }

 private Q_SLOTS:
  void initTestCase() {
    Random random(1);
    for (const Point& point : random_points(random, 3000, 9)) places_.emplace_back(point.cast<double>());
  }

  void leading_columns_are_told_from_coordinates_and_the_guess_is_said() {
    const std::vector<std::pair<std::string, std::function<std::string(size_t)>>> leads = {
        {"row, column", [](size_t i) { return fmt::format("{} {}", i / 72, i % 72); }},
        {"row, column", [](size_t i) { return fmt::format("{} {}", i / 1000 + 1, 1000 - i % 1000); }},
        {"column, row", [](size_t i) { return fmt::format("{} {}", i % 72, i / 72); }},
        {"number", [](size_t i) { return std::to_string(i * 1237 % 9001); }},
        {"time", [](size_t i) { return fmt::format("1700000000.{:06}", i); }},
        {"number, time", [](size_t i) { return fmt::format("{} 1700000000.{:06}", i, i); }},
        {"name, name", [](size_t i) { return fmt::format("2026-01-02 10:00:{:02}", i % 60); }}};
    for (const auto& lead : leads) {
      for (const char* tail : {"", " 0.53", " 120 130 140"}) {
        const auto file =
            cloud([&](size_t i, const std::string& xyz) { return lead.second(i) + " " + xyz + tail; });
        QVERIFY2(read_valid(file).positions == places_, lead.first.c_str());
        VERIFY_CONTAINS(load_scan(file)->remarks.at(0), "read as " + lead.first + ", x, y, z");
      }
    }
  }

  void columns_that_may_be_either_are_asked_about() {
    const std::vector<std::function<std::string(size_t)>> leads = {
        [](size_t i) { return fmt::format("{}.{:04}", 345600 + i / 1000, i % 1000); },
        [](size_t i) { return std::to_string(i % 16); },
        [](size_t i) { return fmt::format("{} {}", i * 7 % 640, i * 13 % 480); }};
    for (const auto& lead : leads) {
      const auto file = cloud([&](size_t i, const std::string& xyz) { return lead(i) + " " + xyz; });
      VERIFY_CONTAINS(error_from([&] { load_scan(file); }), "name the columns");
    }
  }

  void a_terrain_model_on_whole_metres_is_no_raster() {
    for (const char* tail : {"", " 0.5", " 1 2 3", " 0.6 0.48 0.64"}) {
      const auto file = cloud([&](size_t i, const std::string& /*xyz*/) {
        return fmt::format("{} {} {}{}", i / 60, i % 60, places_[i].z(), tail);
      });
      QVERIFY2(read_valid(file).positions.back() == Eigen::Vector3d(49, 59, places_.back().z()), tail);
    }
  }

  void colmap_points_are_read_without_their_tracks() {
    const auto file = cloud(
        [](size_t i, const std::string& xyz) {
          return fmt::format("{} {} 90 91 92 0.7 3 41{}", i * 1237 % 9001, xyz, i % 3 == 0 ? " 4 2 5 6" : "");
        },
        "# 3D point list\n#   POINT3D_ID, X, Y, Z, R, G, B, ERROR, TRACK[] as (IMAGE_ID, POINT2D_IDX)\n");
    QVERIFY(read_valid(file).positions == places_);
    QCOMPARE(read_valid(file).attributes.at("blue").back(), 92);
    VERIFY_CONTAINS(convert({file}, scratch_ / "colmap.ply"), "Not kept: the tracks");
  }

  void units_rows_typeset_signs_and_missing_values_are_read() {
    const Contents feet = read_valid(scratch_.write("a.csv", "Name;X;Y;Z\n;[ft];[ft];[ft]\nA;−1,5;2;–3\n"));
    QVERIFY(feet.positions.at(0) == Eigen::Vector3d(-1.5, 2, -3) && feet.header.metres_per_unit == kFoot);
    const auto file = cloud(
        [](size_t i, const std::string& xyz) { return i % 1000 == 0 ? "1.5 n/a 2.5" : xyz; }, "x y z\n");
    QCOMPARE(load_scan(file)->points.size(), places_.size() - 3);
    VERIFY_CONTAINS(load_scan(file)->remarks.at(0), "3 of its 3000 rows lack a coordinate");
    VERIFY_CONTAINS(convert({file}, scratch_ / "gaps.ply"), "the first is line 2");

    const ControlTable control = read_control(
        scratch_.write("c.csv", "name,x,y,z\n,ft,ft,ft\nA,−1,2,3\nB,n/a,n/a,n/a\nC,4,,6\nD,4,5,n/a\n"), {});
    QVERIFY(control.points.size() == 2 && control.points[0].world.x() == -1 &&
            control.metres_per_unit == kFoot);
    QVERIFY(control.points[1].has_plan && !control.points[1].has_height);
    QVERIFY(QString::fromStdString(control.warnings.at(0)).contains(QRegularExpression("left out:.*B.*C")));
    QCOMPARE(read_control(scratch_.write("d.csv", "name,longitude,latitude,z\nA,−3.5,40,7\n"), {})
                 .points[0]
                 .world.x(),
             -3.5);
  }

  void messages_quote_any_alphabet() {
    VERIFY_CONTAINS(error_from([&] { load_scan(scratch_.write("a.csv", "x,y,z\n1.5,2,3\n1,Höhe 点,3\n")); }),
                    "'Höhe 点'");
    QCOMPARE(excerpt("H\xF6he\x1B"), "'Höhe?'");
    QCOMPARE(excerpt(std::string(39, 'a') + "点点"), "'" + std::string(39, 'a') + "点...'");
  }

  void a_pcd_is_not_moved_twice_and_loads_as_floats() {
    const auto ptx = scratch_.write("a.ptx", ptx_scan(translation_by({10, 20, 1})));
    convert({ptx}, scratch_ / "a.pcd");
    VERIFY_CONTAINS(scratch_.read("a.pcd"), "VIEWPOINT 0 0 0 1 0 0 0");
    const ScanPtr ours = load_scan(scratch_ / "a.pcd");
    QVERIFY(ours->scanner == Eigen::Vector3d(10, 20, 1) && ours->remarks.empty());
    VERIFY_CONTAINS(convert({ptx}, scratch_ / "far.pcd", translation_by({5e5, 5e6, 0})),
                    "PCL and CloudCompare round");
    VERIFY_CONTAINS(scratch_.read("far.pcd"), "SIZE 4 4 4");
    const ScanPtr theirs = load_scan(scratch_.write(
        "b.pcd",
        "FIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nWIDTH 1\nVIEWPOINT 0 0 0 0.6 0 0 0.8\nDATA ascii\n1 2 3\n"));
    VERIFY_CONTAINS(theirs->remarks.at(0), "VIEWPOINT");
  }

  void pts_intensities_are_whole_and_within_their_range() {
    convert({scratch_.write("a.txt", "x y z intensity\n1 2 3 0\n1 2 4 1\n")}, scratch_ / "a.pts");
    QCOMPARE(scratch_.read("a.pts"), "2\n1 2 3 -2048\n1 2 4 2047\n");
    convert({scratch_.write("b.pts", "2\n1 2 3 -900\n1 2 4 17\n")}, scratch_ / "c.pts");
    QCOMPARE(scratch_.read("c.pts"), scratch_.read("b.pts"));
  }

  void merged_las_keeps_its_kind_of_time_and_its_descriptions_and_numbers_the_stations() {
    const auto first = timed_las("1.las", 1, 1);
    for (const auto& second :
         {timed_las("2.las", 1, 1), timed_las("3.las", 3, 1), timed_las("4.las", 6, 81, 5)}) {
      convert({first, second}, scratch_ / "all.las");
      const Contents all = read_valid(scratch_ / "all.las");
      QCOMPARE(all.header.gps_time_origin, 1e9);
      QCOMPARE(all.attributes.at("gps_time"),
               (std::vector{1234.5, 1234.5 + read_valid(second).header.gps_time_origin.value() - 1e9}));
      QCOMPARE(all.attributes.at("station"), (std::vector{1.0, 2.0}));
      QCOMPARE(all.attributes.at("echo width"), (std::vector{3.5, 3.5}));
      QCOMPARE(all.header.fields[all.header.find("echo width").value()].las_entry,
               read_valid(first).header.fields.back().las_entry);
    }
    VERIFY_CONTAINS(convert({first, timed_las("week.las", 1, 0)}, scratch_ / "all.las"), "within a week");
    VERIFY_CONTAINS(convert({first}, scratch_ / "a.ply"), "no-data values");
    convert({scratch_ / "4.las"}, scratch_ / "new.las");
    QCOMPARE(read_valid(scratch_ / "new.las").header.gps_time_origin, 1.4e9);
    QCOMPARE(scratch_.read("new.las").substr(375, 18), bytes_of(1234.5, 1234.5, uint16_t{1400}));
  }

  void an_e57_keeps_its_photographs_with_their_station_and_all_else_or_says_so() {
    const std::string floats =
        "<cartesianX type='Float'/><cartesianY type='Float'/><cartesianZ type='Float'/>";
    const std::vector streams = {bytes_of(1.0), bytes_of(2.0), bytes_of(3.0)};
    const std::string picture(3001, 'p');
    write_handmade_e57(
        scratch_ / "in.e57",
        {{floats, 1, streams, "<guid type='String'>a</guid>"},
         {floats, 1, streams,
          "<guid type='String'>b</guid><sensorModel type='String'>S7</sensorModel><pointGroupingSchemes "
          "type='Structure'><groups type='CompressedVector'/></pointGroupingSchemes>"}},
        {{"<associatedData3DGuid type='String'>b</associatedData3DGuid><sphericalRepresentation><pngImage "
          "BLOB/>"
          "<imageWidth>20</imageWidth><imageHeight>10</imageHeight><pixelWidth>0.314</pixelWidth>"
          "<pixelHeight>0.314</pixelHeight></sphericalRepresentation>",
          picture}});
    Random random(2);
    const Pose pose = random_pose(random, 180, 1e5);
    QCOMPARE(convert({scratch_ / "in.e57"}, scratch_ / "out.e57", pose), "Not kept: the groups of points.");
    QVERIFY(read_photographs({scratch_ / "out.e57", 0, 0, {}}).empty());
    const Photograph before = read_photographs({scratch_ / "in.e57", 1, 0, {}}).at(0);
    const Photograph after = read_photographs({scratch_ / "out.e57", 1, 0, {}}).at(0);
    const Eigen::Vector3d place(1, 2, 3);
    QVERIFY(after.bytes == picture && after.share_at(pose * place)->isApprox(*before.share_at(place), 1e-8));
    VERIFY_CONTAINS(read_valid(scratch_ / "out.e57", 1).header.e57_notes, "S7</sensorModel><originalGuids");
    const std::string said = convert({scratch_ / "in.e57"}, scratch_ / "out.las");
    VERIFY_CONTAINS(said, "no place for the photographs");
    VERIFY_CONTAINS(said, "no place for E57's notes");
  }

  void a_killed_export_leaves_nothing() {
    const Scratch folder;
    const pid_t child = ::fork();
    if (child == 0) {
      AtomicFile file(folder / "out.las");
      file.write("half");
      ::kill(::getpid(), SIGKILL);
    }
    ::waitpid(child, nullptr, 0);
    folder.write(".backsight-1-0.part", "of a file system where drafts need names");
    for (const auto& entry : std::filesystem::directory_iterator(folder.folder()))
      std::filesystem::last_write_time(entry, entry.last_write_time() - std::chrono::hours(1));
    folder.write(".backsight-2-0.part", "still being written");
    convert({scratch_.write("a.xyz", "1.5 2 3\n")}, folder / "out.ply");
    QVERIFY(folder.file_count() == 2 && std::filesystem::exists(folder / ".backsight-2-0.part"));
  }

  void a_map_is_placed_by_any_form_of_yaml() {
    scratch_.write("map.pgm", "P2 2 1 255 0 255\n");
    for (const char* origin : {"origin: [-10, -20.0, 0]", "\"origin\":\n- -10.0\n- -2e1 # south\n- 0.0"}) {
      scratch_.write("map.yaml", std::string("---\nresolution: 0.5\n") + origin);
      VERIFY_BELOW(worst_gap({{-9.75, -19.75, 0}}, read_valid(scratch_ / "map.pgm").positions), 1e-9);
    }
    scratch_.write("map.yaml", "resolution: 0.5\norigin: [1, 2");
    VERIFY_CONTAINS(error_from([&] { load_scan(scratch_ / "map.pgm"); }), "map.yaml: line ");
  }

  void files_of_other_programs_open() {
    SKIP_WITHOUT_SHARED_DATA();
    const std::filesystem::path folder = shared_folder() / "formats";
    QCOMPARE(read_valid(folder / "faults/v15.las").header.las->version, 5);
    for (const char* profile : {"NIR16_RGB16", "ZONE16_DUAL"})
      QVERIFY(
          load_scans(folder / fmt::format("faults/RNG19_RFL8_SIG16_{}.pcap", profile)).at(0)->points.size() >
          1000);
    for (const char* name : {"tiny_pc_and_images.e57", "pumpAVisualReferenceImage.e57"}) {
      convert({folder / "e57" / name}, scratch_ / "copy.e57");
      const auto count = [](const std::filesystem::path& file) {
        return QString::fromStdString(read_valid(file).header.e57->images).count("\"Blob\"");
      };
      QVERIFY(count(scratch_ / "copy.e57") > 0 &&
              count(scratch_ / "copy.e57") == count(folder / "e57" / name));
    }
  }
};

BACKSIGHT_TEST(MisreadsTest);

}  // namespace backsight::testing

#include "misreads_test.moc"
