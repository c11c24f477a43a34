#include "engine/geometry/mesh.hpp"
#include "engine/inspect/distance.hpp"
#include "engine/inspect/face_tree.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/io/scan_units.hpp"
#include "tests/support/cloud_files.hpp"
#include "tests/support/models.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

class MeshesTest : public QObject {
  Q_OBJECT

  const Scratch scratch_;

  static std::string ply_of(const std::string& format, const std::string& faces) {
    return "ply\nformat " + format +
           " 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n" + faces +
           " vertex_indices\nend_header\n";
  }

  static std::string gltf_of(const std::string& address) {
    return R"({"asset":{"version":"2.0"},"scene":0,"scenes":[{"nodes":[0]}],
      "nodes":[{"children":[1],"translation":[0,0.5,0]},{"mesh":0,"translation":[0,0.5,0]}],
      "meshes":[{"primitives":[{"attributes":{"POSITION":0}}]}],
      "accessors":[{"bufferView":0,"componentType":5126,"count":6,"type":"VEC3"}],
      "bufferViews":[{"buffer":0,"byteLength":72}],"buffers":[{"byteLength":72)" +
           address + "}]}";
  }

 private Q_SLOTS:
  void a_face_of_two_corners_does_not_cost_the_model() {
    const ScanPtr scan = load_scan(scratch_.write("edge.obj", "v 0 0 1\nv 2 0 1\nv 2 2 1\nf 1 2\nf 1 2 3\n"));
    QVERIFY(scan->is_model && scan->points.size() > 3);
  }

  void every_format_gives_the_same_square() {
    using Corner = std::array<float, 3>;
    const std::array<Corner, 4> at = {{{0, 0, 1}, {2, 0, 1}, {2, 2, 1}, {0, 2, 1}}};
    const std::string lines = "0 0 1\n2 0 1\n2 2 1\n0 2 1\n";
    const std::string upright = bytes_of(
        std::array<Corner, 6>{{{0, 0, 0}, {2, 0, 0}, {2, 0, -2}, {0, 0, 0}, {2, 0, -2}, {0, 0, -2}}});
    std::string json = gltf_of("");
    json.resize((json.size() + 3) / 4 * 4, ' ');
    const auto size = static_cast<uint32_t>(json.size());
    scratch_.write("corners.bin", upright);
    const std::map<std::string, std::string> files = {
        {"a.obj", "v 0 0 1\nv 2 0 1\nv 2 2 1\nv 0 2 1\nvn 0 0 1\nf 1//1 2//1 \\\n -2//1 -1//1\n"},
        {"a.ply", ply_of("ascii", "element face 1\nproperty list uchar int") + lines + "4 0 1 2 3\n"},
        {"b.ply",
         ply_of("binary_little_endian", "element face 1\nproperty short flags\nproperty list uchar uint") +
             bytes_of(at, short{7}, char{4}, 0, 1, 2, 3)},
        {"c.ply", ply_of("ascii", "element tristrips 1\nproperty list int int") + lines + "5 0 1 3 2 -1\n"},
        {"a.stl",
         "solid a\nfacet normal 0 0 1\nouter loop\nvertex 0 0 1\nvertex 2 0 1\nvertex 2 2 "
         "1\nendloop\nendfacet\n"
         "facet normal 0 0 1\nouter loop\nvertex 0 0 1\nvertex 2 2 1\nvertex 0 2 "
         "1\nendloop\nendfacet\nendsolid\n"},
        {"b.stl",
         "solid" + std::string(75, ' ') +
             bytes_of(2, at[0], at[0], at[1], at[2], short{0}, at[0], at[0], at[2], at[3], short{0})},
        {"a.gltf", gltf_of(R"(,"uri":"corners.bin")")},
        {"a.glb", "glTF" + bytes_of(2, size + 100, size) + "JSON" + json + bytes_of(72) +
                      std::string("BIN\0", 4) + upright}};
    for (const auto& [name, bytes] : files) {
      const ScanPtr scan = load_scan(scratch_.write(name, bytes));
      QVERIFY2(scan->is_model && scan->mesh->triangles.size() == 2, name.c_str());
      VERIFY_BELOW((spread_of(scan->points).centre - Eigen::Vector3d(1, 1, 1)).norm(), 1e-3);
      const std::vector<float> distances = SurfaceDistance(scan, {}).measure(
          Points{{1.5, 0.5, 1.25}, {0.5, 1.5, 0.75}, {1, 1, 2}}, Pose::Identity(), 0.5, {});
      QVERIFY2(distances[0] == 0.25F && distances[1] == -0.25F && std::isnan(distances[2]), name.c_str());
      VERIFY_CONTAINS(convert({scratch_ / name}, scratch_ / "vertices.xyz"), "Not kept");
      VERIFY_CONTAINS(
          error_from([&] { load_scan(scratch_.write(name, bytes.substr(0, bytes.size() - 12))); }), name);
    }
    VERIFY_CONTAINS(error_from([&] { load_scan(scratch_.write("a.obj", "v 1 2 3\nf 1 2 3\n")); }),
                    "face 1 names a vertex");
  }

  void a_concave_floor_keeps_its_outline() {
    Mesh mesh{{{0, 0, 0}, {3, 0, 0}, {3, 3, 0}, {2, 3, 0}, {2, 1, 0}, {1, 1, 0}, {1, 3, 0}, {0, 3, 0}}, {}};
    std::vector<uint32_t> corners = {0, 1, 2, 3, 4, 5, 6, 7};
    for (size_t start = 0; start < corners.size(); ++start) {
      std::ranges::rotate(corners, corners.begin() + 1);
      mesh.triangles.clear();
      mesh.add_polygon(corners);
      double area = 0;
      for (const Mesh::Triangle& triangle : mesh.triangles) area += mesh.area_of(triangle);
      VERIFY_NEAR(area, 7, 1e-12);
    }
  }

  void the_tree_finds_the_nearest_of_all_faces() {
    Random random(1);
    const Points corners = random_points(random, 300, 5);
    const FaceTree tree(corners);
    for (const Point& place : random_points(random, 200, 7)) {
      float nearest = 100;
      for (size_t i = 0; i < corners.size(); i += 3)
        nearest = std::min(nearest,
                           std::abs(FaceTree(std::span(corners).subspan(i, 3)).signed_distance(place, 100)));
      VERIFY_NEAR(std::abs(tree.signed_distance(place, 100)), nearest, 1e-5);
    }
  }

  void a_furnished_room_registers_to_its_bare_model_and_lies_on_its_faces() {
    const Pose truth = translation_by({5.5, 1.5, 1.5}) * turn_about_z(0.7);
    const ScanPtr scan = scan_of_room_model(truth);
    const ScanPtr model = load_scan(scratch_.write("room.obj", room_model()));
    for (const TestPair& pair : {TestPair{scan, model, truth}, TestPair{model, scan, truth.inverse()}}) {
      const PairResult result = run_method("auto", pair);
      VERIFY_VERDICT(result, Verdict::kAligned);
      VERIFY_BELOW(error_of(result).distance, 0.002);
      QVERIFY(has_reason(result, "model"));
    }
    const DistanceSummary summary =
        summarise_distances(SurfaceDistance(model, {}).measure(scan->points, truth, 0.25, {}), 0.01);
    VERIFY_BELOW(summary.median_size, 0.0015);

    const ScanPtr in_feet = in_unit(load_scan(scratch_ / "room.obj", {}, {{1.0}}), 0.3048);
    VERIFY_NEAR(SurfaceDistance(in_feet, {}).measure(Points{{28, 10, 5}}, Pose::Identity(), 3, {}).at(0),
                9 / 0.3048 - 28, 1e-4);
  }
};

BACKSIGHT_TEST(MeshesTest);

}  // namespace backsight::testing

#include "meshes_test.moc"
