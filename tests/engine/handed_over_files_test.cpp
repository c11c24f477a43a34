#include <fmt/format.h>

#include "engine/geometry/mesh.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/project/project_file.hpp"
#include "engine/workflow/open.hpp"
#include "engine/workflow/whole_cloud.hpp"
#include "tests/support/cloud_files.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

/// Clouds and models as other programs hand them over.
class HandedOverFilesTest : public QObject {
  Q_OBJECT

  const Scratch scratch_;

  /// 500 points within a cube about `centre`, rounded to `Number`.
  template <class Number>
  std::filesystem::path ply_about(const Eigen::Vector3d& centre, float half_size) const {
    std::string bytes = fmt::format(
        "ply\nformat binary_little_endian 1.0\nelement vertex 500\nproperty {0} x\nproperty {0} y\nproperty "
        "{0} z\nend_header\n",
        sizeof(Number) == 4 ? "float" : "double");
    Random random(1);
    for (const Point& point : random_points(random, 500, half_size)) {
      for (int axis = 0; axis < 3; ++axis) bytes += bytes_of(static_cast<Number>(centre[axis] + point[axis]));
    }
    return scratch_.write("cube.ply", bytes);
  }

  /// One triangle, as mesh 0.
  std::filesystem::path gltf_with(const std::string& scene, int component_type = 5126) const {
    scratch_.write("corners.bin", bytes_of(0.F, 0.F, 0.F, 2.F, 0.F, 0.F, 0.F, 0.F, -1.F));
    return scratch_.write("model.gltf", fmt::format(R"({{"asset":{{"version":"2.0"}},{},
      "meshes":[{{"primitives":[{{"attributes":{{"POSITION":0}}}}]}}],
      "accessors":[{{"bufferView":0,"componentType":{},"count":3,"type":"VEC3"}}],
      "bufferViews":[{{"buffer":0,"byteLength":36}}],"buffers":[{{"byteLength":36,"uri":"corners.bin"}}]}})",
                                                    scene, component_type));
  }

 private Q_SLOTS:
  void coordinates_that_were_rounded_to_floats_are_named_with_their_steps() {
    const std::string steps = "steps of 31.2 mm in x and 500.0 mm in y";
    const std::filesystem::path file = ply_about<float>({412'000, 5'403'000, 250}, 15);
    VERIFY_CONTAINS(load_scan(file)->remarks.at(0), steps);
    VERIFY_CONTAINS(summarise_file(file).at(0).header.remarks.at(0), steps);
    VERIFY_CONTAINS(read_whole_cloud(file, {}, {}).header.remarks.at(0), steps);
    VERIFY_CONTAINS(convert({file}, scratch_ / "doubles.ply"), steps);
    VERIFY_CONTAINS(load_scan(scratch_ / "doubles.ply")->remarks.at(0), steps);
  }

  void doubles_rasters_and_rooms_in_millimetres_are_not_called_rounded() {
    QVERIFY(load_scan(ply_about<double>({412'000, 5'403'000, 250}, 15))->remarks.empty());
    QVERIFY(load_scan(ply_about<float>({0, 0, 0}, 30'000))->remarks.empty());
    std::string raster;
    for (int i = 0; i < 400; ++i)
      raster += fmt::format("{} {} 250.5\n", 412'000 + 0.5 * (i % 20), 5'403'000 + 0.5 * (i - i % 20) / 20);
    QVERIFY(load_scan(scratch_.write("raster.xyz", "x y z\n" + raster))->remarks.empty());
  }

  void a_merged_las_numbers_its_stations_by_the_point_source_id() {
    const std::filesystem::path bare = scratch_.write("bare.xyz", "1.5 2 3\n4 5.5 6\n");
    const std::filesystem::path own =
        scratch_.write("own.xyz", "x y z point_source_id\n1.5 2 3 2\n4 5.5 6 7\n");
    convert({bare}, scratch_ / "bare.las");
    const auto ids_of = [&](const std::vector<std::filesystem::path>& files, int version) {
      convert(files, scratch_ / "site.las", Pose::Identity(), {.las_version = version});
      return read_valid(scratch_ / "site.las").attributes.at("point_source_id");
    };
    for (const int version : {2, 4}) {
      QCOMPARE(ids_of({bare, bare, bare}, version), (std::vector<double>{1, 1, 2, 2, 3, 3}));
      QCOMPARE(ids_of({scratch_ / "bare.las", scratch_ / "bare.las"}, version),
               (std::vector<double>{1, 1, 2, 2}));
      QCOMPARE(ids_of({own, bare}, version), (std::vector<double>{2, 7, 9, 9}));
    }
  }

  void splats_turn_and_scale_with_their_points() {
    const Eigen::Quaterniond own(Eigen::AngleAxisd(0.4, Eigen::Vector3d::UnitX()));
    const std::filesystem::path file = scratch_.write(
        "splat.csv",
        fmt::format(
            "x,y,z,rot_0,rot_1,rot_2,rot_3,scale_0,scale_1,scale_2,f_rest_0\n1,2,3,{},{},0,0,-1,-2,-3,0.5\n",
            own.w(), own.x()));
    convert({file}, scratch_ / "splat.las");
    for (const auto& [input, output] : {std::pair("splat.csv", "moved.ply"), {"splat.las", "moved.las"}}) {
      ExportedScan scan{source_at(scratch_ / input), turn_about_z(1)};
      scan.scale.setConstant(2);
      const ExportPlan plan({{scan}, scratch_ / output, {}, ExportedScan{scan.source}});
      plan.write();
      VERIFY_CONTAINS(fmt::to_string(fmt::join(plan.losses(), " ")), "colour that depends on the view");
      const auto moved = read_valid(scratch_ / output).attributes;
      const Eigen::Quaterniond found(moved.at("rot_0")[0], moved.at("rot_1")[0], moved.at("rot_2")[0],
                                     moved.at("rot_3")[0]);
      QVERIFY(found.toRotationMatrix().isApprox(turn_about_z(1).linear() * own, 1e-6));
      VERIFY_NEAR(moved.at("scale_2")[0], std::log(2.0) - 3, 1e-6);
    }
  }

  void gltf_nodes_in_a_map_grid_keep_their_millimetres() {
    const std::string nodes = R"("nodes":[{"mesh":0,"scale":[2,2,2]},
      {"children":[0],"translation":[412000.123,250.456,-5403000.789],"rotation":[0,0.70710678,0,0.70710678]},
      {"mesh":0,"matrix":[1,0,0,0,0,1,0,0,0,0,1,0,412010.321,250,-5403000.987,1]}])";
    const std::vector<Eigen::Vector3d> one =
        read_valid(gltf_with(R"("scene":1,"scenes":[{"nodes":[2]},{"nodes":[1]}],)" + nodes)).positions;
    VERIFY_BELOW(worst_gap(one, {{412000.123, 5403000.789, 250.456},
                                 {412000.123, 5403004.789, 250.456},
                                 {411998.123, 5403000.789, 250.456}}),
                 1e-6);
    const std::vector<Eigen::Vector3d> both =
        read_valid(gltf_with(R"("scene":0,"scenes":[{"nodes":[1,2]}],)" + nodes)).positions;
    QCOMPARE(both.size(), 6);
    for (const Eigen::Vector3d& corner : {one[1], Eigen::Vector3d(412012.321, 5403000.987, 250)})
      QVERIFY(std::ranges::any_of(
          both, [&](const Eigen::Vector3d& each) { return (each - corner).norm() < 1e-6; }));
  }

  void the_named_nodes_of_gltf_1_are_placed_alike() {
    scratch_.write("corners.bin", bytes_of(0.F, 0.F, 0.F, 2.F, 0.F, 0.F, 0.F, 0.F, -1.F));
    const std::filesystem::path file =
        scratch_.write("old.gltf", R"({"asset":{"version":"1.0"},"scene":"s","scenes":{"s":{"nodes":["top"]}},
      "nodes":{"top":{"children":["part"]},"part":{"meshes":["m"],"translation":[0,0,-5403000.789]}},
      "meshes":{"m":{"primitives":[{"attributes":{"POSITION":"a"}}]}},
      "accessors":{"a":{"bufferView":"v","componentType":5126,"count":3,"type":"VEC3"}},
      "bufferViews":{"v":{"buffer":"b","byteLength":36}},"buffers":{"b":{"byteLength":36,"uri":"corners.bin"}}})");
    VERIFY_NEAR(read_valid(file).positions.at(2).y(), 5403001.789, 1e-6);
  }

  void gltf_extensions_that_change_the_geometry_are_refused_by_name() {
    const std::string scene = R"("scene":0,"scenes":[{"nodes":[0]}],"nodes":[{"mesh":0}])";
    const auto with = [&](const char* key, const char* name) {
      return gltf_with(fmt::format(R"({},"{}":["{}"])", scene, key, name));
    };
    for (const char* name : {"KHR_mesh_quantization", "EXT_mesh_gpu_instancing", "EXT_meshopt_compression"})
      VERIFY_CONTAINS(error_from([&] { load_scan(with("extensionsRequired", name)); }), name);
    VERIFY_CONTAINS(error_from([&] { load_scan(gltf_with(scene, 5122)); }), "KHR_mesh_quantization");
    VERIFY_CONTAINS(load_scan(with("extensionsUsed", "EXT_mesh_gpu_instancing"))->remarks.at(0), "only once");
    QCOMPARE(load_scan(with("extensionsRequired", "KHR_materials_unlit"))->mesh->triangles.size(), 1);
  }

  void a_known_foreign_format_is_refused_with_what_to_do() {
    for (const auto& [name, advice] : {std::pair("scans.zip", "unpack"),
                                       {"scan.ply.gz", "unpack"},
                                       {"design.IFC", "as a mesh"},
                                       {"capture.spz", "Gaussian splat"},
                                       {"site.rcp", "E57 from ReCap"}})
      VERIFY_CONTAINS(error_from([&, file = scratch_.write(name, "bytes")] { load_scans(file); }), advice);
    std::filesystem::create_directory(scratch_ / "scan.fls");
    VERIFY_CONTAINS(error_from([&] { load_scans(scratch_ / "scan.fls/"); }), "E57 from SCENE");
    VERIFY_CONTAINS(error_from([&] { load_scans(scratch_ / "missing.zip"); }), "no such file");
  }

  void a_laz_from_before_chunks_equals_its_las() {
    SKIP_WITHOUT_SHARED_DATA();
    const std::filesystem::path folder = shared_folder() / "formats";
    QVERIFY(read_valid(folder / "faults/simple-laszip-compressor-version-1.2r0.laz").records ==
            read_valid(folder / "las/simple.las").records);
  }

  void integers_of_64_bits_keep_every_digit_or_the_loss_is_listed() {
    const std::filesystem::path file = scratch_.write(
        "wide.pcd",
        "FIELDS x y z stamp id\nSIZE 4 4 4 8 8\nTYPE F F F U I\nCOUNT 1 1 1 1 1\nWIDTH 3\nHEIGHT 1\nPOINTS "
        "3\nDATA ascii\n"
        "nan nan nan 1 1\n1 2 3 18446744073709551613 -9007199254740993\n4 5 6 1700000000000000001 5\n");
    for (const auto& [name, shift] : {std::pair("near.pcd", 0.0), {"far.pcd", 5e6}, {"copy.las", 0.0}}) {
      QVERIFY(convert({file}, scratch_ / name, translation_by({shift, 0, 0})).find("digits") ==
              std::string::npos);
      const WholeCloud cloud = read_whole_cloud(scratch_ / name, {}, {});
      const std::vector<double>& stamps = cloud.attributes.at(cloud.header.find("stamp").value());
      QCOMPARE(std::bit_cast<uint64_t>(stamps.at(0)), 18446744073709551613U);
      QCOMPARE(std::bit_cast<uint64_t>(stamps.at(1)), 1700000000000000001U);
      QCOMPARE(std::bit_cast<int64_t>(cloud.attributes.at(cloud.header.find("id").value()).at(0)),
               -9007199254740993);
    }
    VERIFY_CONTAINS(convert({file}, scratch_ / "copy.ply"), "stamp keeps only its first 15 digits");
  }

  void a_project_finds_a_scan_whose_name_is_no_utf8() {
    std::filesystem::create_directory(scratch_ / "B\xfcro");
    Project project;
    project.add_scan(load_for_project(scratch_.write("B\xfcro/Stra\xdf"
                                                     "e.xyz",
                                                     "1.5 2 3\n4 5.5 6\n7 8 1\n2 9 4\n"))
                         .front());
    save_project(project, scratch_ / "B\xfcro/job.backsight");
    // Without its scan, and then with it.
    std::filesystem::copy(scratch_ / "B\xfcro/job.backsight", scratch_ / "alone.backsight");
    Project alone = read_project(scratch_ / "alone.backsight");
    QVERIFY(load_project_scans(alone).empty() && alone.loaded(1));
    std::filesystem::rename(scratch_ / "B\xfcro", scratch_ / "moved");
    Project moved = read_project(scratch_ / "moved/job.backsight");
    QVERIFY(load_project_scans(moved).empty() && moved.loaded(1));
  }
};

BACKSIGHT_TEST(HandedOverFilesTest);

}  // namespace backsight::testing

#include "handed_over_files_test.moc"
