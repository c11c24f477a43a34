#include <cstring>

#include "engine/io/atomic_file.hpp"
#include "engine/io/export/export.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/scan_builder.hpp"
#include "engine/io/scan_file.hpp"
#include "tests/support/cloud_files.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

class IoTest : public QObject {
  Q_OBJECT

  static std::string ply_header(const std::string& format, const std::string& count) {
    return "ply\nformat " + format + " 1.0\nelement vertex " + count +
           "\nproperty float x\nproperty float y\nproperty float z\nend_header\n";
  }

  static std::string pcd_header(const std::string& count, const std::string& data) {
    return "VERSION 0.7\nFIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nCOUNT 1 1 1\nWIDTH " + count +
           "\nHEIGHT 1\nPOINTS " + count + "\nDATA " + data + "\n";
  }

  static std::string utf16(const std::string& ascii, bool big_endian) {
    std::string wide = big_endian ? "\xFE\xFF" : "\xFF\xFE";
    for (const char c : ascii) wide += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
    return wide;
  }

 private Q_SLOTS:
  void text_is_read_as_people_save_it() {
    const std::string clean = "277000.125 4414000.5 3.25\n277001.5 4414002.75 -4.5\n";
    const std::vector<std::string> forms = {
        clean,
        "\xEF\xBB\xBF" + clean,
        utf16(clean, false),
        utf16(clean, true),
        "277000.125,4414000.5,3.25\r\n277001.5 , 4414002.75 , -4.5",
        "277000.125 4414000.5 3.25\r277001.5 4414002.75 -4.5\r",
        "277000,125;4414000,5;3,25\n;;\n277001,5;4414002,75;-4,5\n",
        "277000,125\t4414000,5\t3,25\n277001,5\t4414002,75\t-4,5\n",
        "277000,125 4414000,5 3,25\n277001,5 4414002,75 -4,5\n",
        "Site 12, day 3\n# exported\n\n2\n" + clean,
        "1 277000.125 4414000.5 3.25\n2 277001.5 4414002.75 -4.5\n",
        "P1,277000.125,4414000.5,3.25\nP2,277001.5,4414002.75,-4.5\n",
        "//Z,Y,X\n3.25,4414000.5,277000.125\n-4.5,4414002.75,277001.5\n",
        ("\"Name\";\"Northing (m)\";\"Easting (m)\";\"Height "
         "(m)\"\n\"a;b\";4414000.5;277000.125;3.25\nc;4414002.75;277001.5;-4.5\n"),
    };
    const Scratch scratch;
    const std::vector<Eigen::Vector3d> expected = {{277000.125, 4414000.5, 3.25},
                                                   {277001.5, 4414002.75, -4.5}};
    for (const std::string& form : forms)
      QVERIFY2(read_valid(scratch.write("points.csv", form)).positions == expected, form.c_str());
  }

  void binary_layouts_are_decoded() {
    const Scratch scratch;
    const std::vector<Eigen::Vector3d> expected = {{1, -2, 0.5}};
    const std::string big_endian("\x3F\x80\0\0\xC0\0\0\0\x3F\0\0\0", 12);
    QVERIFY(read_valid(scratch.write("a.ply", ply_header("binary_big_endian", "1") + big_endian)).positions ==
            expected);

    const Contents kitti = read_valid(scratch.write("a.bin", bytes_of(1.F, -2.F, 0.5F, 0.25F)));
    QVERIFY(kitti.positions == expected);
    QCOMPARE(kitti.attributes.at("intensity").at(0), 0.25);

    const std::string header =
        "FIELDS x _ y z rgb _\nSIZE 8 1 4 4 4 1\nTYPE F U F F U U\nCOUNT 1 2 1 1 1 1\nWIDTH 1\nHEIGHT "
        "1\nDATA ";
    for (const std::string& data : {"binary\n" + bytes_of(1.0, uint16_t{9}, -2.F, 0.5F, 0x102030U, 'x'),
                                    std::string("ascii\n1 9 9 -2 0.5 1056816 0\n")}) {
      const Contents pcd = read_valid(scratch.write("a.pcd", header + data));
      QVERIFY(pcd.positions == expected);
      QCOMPARE(pcd.attributes.at("red").at(0), 0x10);
      QCOMPARE(pcd.attributes.at("blue").at(0), 0x30);
    }

    // One literal run of LZF, holding x x y y z z.
    const std::string packed = bytes_of(25U, 24U, char{23}, 1.F, 4.F, 2.F, 5.F, 3.F, 6.F);
    QVERIFY(read_valid(scratch.write("b.pcd", pcd_header("2", "binary_compressed") + packed)).positions ==
            (std::vector<Eigen::Vector3d>{{1, 2, 3}, {4, 5, 6}}));
  }

  void bad_files_are_refused_with_their_name_and_the_cause() {
    const std::string point = bytes_of(1.F, 2.F, 3.F);
    const std::vector<std::array<std::string, 3>> cases = {
        {"empty.ply", "", "empty"},
        {"picture.ply", "\x89PNG....", "not a PLY file"},
        {"picture.pcd", "\x89PNG\r\n....", "not a PCD file"},
        {"picture.xyz", std::string("\x89PNG\0\0\0\rIHDR", 12), "binary data"},
        {"letter.txt", "Dear Sir,\nthank you.\n", "no line with three coordinates"},
        {"letter.bin", "Dear Sir, thanks", "not a KITTI scan"},
        {"scan.doc", "x", "cannot read this type"},
        {"cut.ply", "ply\nformat ascii 1.0\nelement ver", "does not belong"},
        {"cut.ply", ply_header("binary_little_endian", "2") + point + "x",
         "declares 2 points, but the file ends after 1"},
        {"liar.ply", ply_header("binary_little_endian", "18446744073709551615") + point,
         "the file ends after 1"},
        {"liar.ply", ply_header("binary_little_endian", "1") + point + point, "more data follows"},
        {"liar.ply", ply_header("ascii", "3") + "1 2 3\n", "the file ends after 1"},
        {"liar.ply", ply_header("ascii", "-3"), "not a count"},
        {"word.ply", ply_header("ascii", "1") + "1 two 3\n", "line 8: 'two' is not a number"},
        {"void.ply", ply_header("ascii", "1") + "nan nan nan\n", "no valid points"},
        {"liar.pcd", pcd_header("4000000000", "binary") + point, "the file ends after 1"},
        {"liar.pcd", pcd_header("300000000", "binary_compressed") + bytes_of(4U, 3600000000U, 0U),
         "does not match"},
        {"corrupt.pcd", pcd_header("1", "binary_compressed") + bytes_of(2U, 12U) + "\xFF\xFF", "corrupt"},
        {"cut.bin", point, "not a whole number"},
        {"cut.xyz", "1.5 2 3\n4.5 5 6\n7.5 8", "line 3"},
        {"sheet.csv", "x,y,z\n1.5,2,3\n#N/A,2,3\n", "line 3: '#N/A' is not a number"},
        {"liar.pts", "5\n1.5 2 3\n", "declares 5 points, but the file holds 1"},
        {"commas.csv", "x,y,z\n1,5,2,5,3,5\n", "decimal commas"},
    };
    const Scratch scratch;
    for (const auto& each : cases) {
      const std::string message = error_from([&] { load_scan(scratch.write(each[0], each[1])); });
      VERIFY_CONTAINS(message, each[0]);
      VERIFY_CONTAINS(message, each[2]);
    }
    VERIFY_CONTAINS(error_from([&] { load_scan(scratch / "missing.ply"); }), "missing.ply: no such file");
    VERIFY_CONTAINS(error_from([&] { load_scan(scratch.folder()); }), "is a folder");
  }

  void export_moves_points_turns_normals_and_keeps_attributes() {
    const Scratch scratch;
    Random random(1);
    const Points points = random_points(random, 20'000, 100);
    std::string text = "x y z nx ny nz red label\nnan 0 0 0 0 0 0 0\n";
    for (size_t i = 0; i < points.size(); ++i)
      text += fmt::format("{} {} {} 0 1 0 {} {}\n", 277000.0 + points[i].x(), 4414000.0 + points[i].y(),
                          points[i].z(), i % 256, i);
    const std::filesystem::path input = scratch.write("Straße 点云.xyz", text);
    const Pose pose = random_pose(random, 180, 1e6);
    QCOMPARE(export_scan(load_scan(input)->source, pose, scratch / "out.ply"), points.size());

    const Contents before = read_valid(input);
    const Contents after = read_valid(scratch / "out.ply");
    const ScanPtr loaded = load_scan(scratch / "out.ply");
    for (size_t i = 0; i < points.size(); ++i) {
      VERIFY_BELOW((after.positions[i] - pose * before.positions[i]).norm(), 1e-8);
      VERIFY_BELOW((loaded->origin + loaded->points[i].cast<double>() - after.positions[i]).norm(), 5e-5);
      VERIFY_NEAR(after.attributes.at("nz")[i], pose(2, 1), 1e-12);
      QCOMPARE(after.attributes.at("red")[i], i % 256);
      QCOMPARE(after.attributes.at("label")[i], i);
    }
  }

  void a_refused_or_cancelled_export_loses_nothing() {
    const Scratch scratch;
    const std::filesystem::path input = scratch.write("in.ply", ply_header("ascii", "1") + "1 2 3\n");
    const ScanSource source = load_scan(input)->source;
    const std::filesystem::path output = scratch.write("out.ply", "old");
    std::stop_source stop;
    stop.request_stop();
    VERIFY_CONTAINS(
        error_from([&] { export_scan(source, Pose::Identity(), output, Progress(stop.get_token())); }),
        "cancelled");
    VERIFY_CONTAINS(error_from([&] { export_scan(source, Pose::Identity(), input); }),
                    "will not be overwritten");
    VERIFY_CONTAINS(error_from([&] { export_scan(source, Pose::Identity(), scratch / "no/out.ply"); }),
                    "folder does not exist");
    scratch.write("in.ply", ply_header("ascii", "2") + "1 2 3\n");
    VERIFY_CONTAINS(error_from([&] { export_scan(source, Pose::Identity(), output); }),
                    "changed since it was opened");
    VERIFY_CONTAINS(error_from([&] { export_scan(source_at(input), Pose::Identity(), output); }),
                    "truncated");
    QCOMPARE(scratch.read("out.ply"), "old");
    QCOMPARE(scratch.file_count(), 2);
  }

  void matrices_survive_exactly_and_bad_ones_are_refused() {
    const Scratch scratch;
    Random random(2);
    for (int trial = 0; trial < 20; ++trial) {
      const Pose pose = random_pose(random, 180, 5e6);
      write_matrix(scratch / "m.txt", pose);
      QVERIFY(read_matrix(scratch / "m.txt").matrix() == pose.matrix());
    }
    for (const char* form :
         {"1;0;0;2,5\n0;1;0;0\n0;0;1;0\n0;0;0;1", "# pose\n1,0,0,2.5\n0, 1, 0, 0\n0,0,1,0\n0,0,0,1\n",
          "1 0 0 2.5 0 1 0 0 0 0 1 0 0 0 0 1"}) {
      QVERIFY(read_matrix(scratch.write("m.txt", form)).isApprox(translation_by({2.5, 0, 0})));
    }
    const auto refusal = [&](const char* text) {
      return error_from([&] { read_matrix(scratch.write("m.txt", text)); });
    };
    VERIFY_CONTAINS(refusal("1 0 0 0 0 1 0 0 0 0 1 0"), "12 numbers");
    VERIFY_CONTAINS(refusal("2 0 0 0 0 2 0 0 0 0 2 0 0 0 0 1"), "not a rigid motion");
    VERIFY_CONTAINS(refusal("1 0 0 0 0 1 0 0 0 0 1 0 5 6 7 1"), "by columns");
  }

  void a_large_scan_is_thinned_evenly_as_it_streams() {
    const Points points = simulated_pair("room", 1).source->points;
    ScanBuilder builder(20'000);
    for (const Point& point : points) builder.add(std::array{Eigen::Vector3d(point.cast<double>())});
    const Scan scan = std::move(builder).finish();
    QCOMPARE(scan.file_points, points.size());
    QVERIFY(scan.points.size() > 4000 && scan.points.size() <= 20'000);
    const KdTree tree(scan.points);
    for (const Point& point : spread_sample(points, 1000)) QVERIFY(tree.nearest(point, 0.35F) != kNoPoint);
  }
};

BACKSIGHT_TEST(IoTest);

}  // namespace backsight::testing

#include "io_test.moc"
