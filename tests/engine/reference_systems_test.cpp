#include "engine/core/text.hpp"
#include "engine/core/units.hpp"
#include "engine/io/formats/e57/xml_text.hpp"
#include "engine/io/formats/las/point_layout.hpp"
#include "engine/io/formats/las/reference_system.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/workflow/export.hpp"
#include "engine/workflow/slice_picture.hpp"
#include "engine/workflow/survey_import.hpp"
#include "tests/support/cloud_files.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

class ReferenceSystemsTest : public QObject {
  Q_OBJECT

  Scratch scratch_;
  const Eigen::Vector3d far_{700'000, 5'300'000, 100};

  static LasRecord keys(const std::vector<std::pair<uint16_t, uint16_t>>& values) {
    std::string bytes =
        bytes_of(std::array<uint16_t, 8>{1, 1, 0, static_cast<uint16_t>(values.size() + 1), 1024, 0, 1, 1});
    for (const auto& [key, value] : values) bytes += bytes_of(std::array<uint16_t, 4>{key, 0, 1, value});
    return make_las_record("LASF_Projection", 34735, bytes);
  }

  static LasRecord wkt(const std::string& code) {
    return make_las_record("LASF_Projection", 2112, facts_of(code)->wkt);
  }

  /// Of one point. With WKT it is LAS 1.4 in format 6, and else LAS 1.2.
  std::filesystem::path las(const std::string& name, const Eigen::Vector3d& place,
                            const std::vector<LasRecord>& records) const {
    LasHeader header;
    header.version = has_wkt(records) ? 4 : 2;
    header.point_format = has_wkt(records) ? 6 : 0;
    header.encoding = has_wkt(records) ? LasHeader::kWktBit : 0;
    header.record_size = kLasRecordSizes.at(header.point_format);
    header.points = 1;
    header.offset = place;
    header.bounds.extend(place);
    header.records = records;
    return scratch_.write(name, las_header_bytes(header, 0) + std::string(header.record_size, '\0'));
  }

  /// Returns what was said.
  std::string move_onto(const std::filesystem::path& source, const std::filesystem::path& target,
                        const Eigen::Vector3d& shift) const {
    const ExportPlan plan(moved_source_export(*load_scan(source), load_scan(target).get(),
                                              translation_by(shift), scratch_ / "out.las"));
    plan.write();
    return fmt::format("{}", fmt::join(plan.losses(), " "));
  }

  ScanHeader written() const { return read_valid(scratch_ / "out.las").header; }

  /// Of one point at `far_`, in metres, with `system` as it is given.
  std::filesystem::path e57_in(const std::string& system) const {
    ExportRequest request{{{source_at(las("plain.las", far_, {}))}}, scratch_ / "in.e57"};
    request.system = {system};
    ExportPlan(request).write();
    return request.destination;
  }

 private Q_SLOTS:
  void systems_are_found_by_code_name_or_words() {
    for (const char* text : {"EPSG:25832", "epsg:25832", "25832", "ETRS89 / UTM zone 32N"})
      QCOMPARE(system_named(text).definition, "EPSG:25832");
    QVERIFY(system_named("+proj=tmerc +lon_0=9 +k=1 +x_0=500000 +ellps=GRS80").is_grid);
    QCOMPARE(system_named("2263+5703").units(), Eigen::Vector3d(kUsSurveyFoot, kUsSurveyFoot, 1));
    QCOMPARE(system_for_project(scratch_.write("a.prj", facts_of("EPSG:2056")->wkt))->name, "CH1903+ / LV95");
    QCOMPARE(find_systems(system_catalogue(), "switzerland lv95", 5).at(0).code, "EPSG:2056");
    VERIFY_CONTAINS(error_from([] { system_named("utm 32n etrs89"); }), "perhaps EPSG:25832");
    VERIFY_CONTAINS(error_from([] { system_named("foo"); }), "no known reference system");
    VERIFY_CONTAINS(error_from([] { system_for_project("4326"); }), "is in degrees");
  }

  void the_unit_follows_from_the_code_or_is_asked_for() {
    convert({las("feet.las", far_, {keys({{3072, 2263}})})}, scratch_ / "feet.e57");
    VERIFY_BELOW((read_valid(scratch_ / "feet.e57").positions.at(0) - kUsSurveyFoot * far_).norm(), 1e-4);
    const ScanHeader mixed = read_valid(las("mixed.las", far_, {keys({{3072, 26918}, {4096, 6360}})})).header;
    QVERIFY(mixed.metres_per_unit == 1 && mixed.metres_per_height_unit == kUsSurveyFoot);
    VERIFY_CONTAINS(
        error_from([&] { convert({las("odd.las", far_, {keys({{3072, 1}})})}, scratch_ / "odd.e57"); }),
        "odd.las: the unit of its reference system");
  }

  void a_scan_that_leaves_its_system_is_not_labelled_with_it() {
    const std::filesystem::path utm = las("utm.las", far_, {wkt("EPSG:32632")});
    VERIFY_CONTAINS(move_onto(utm, las("local.las", {1, 2, 3}, {}), -far_),
                    "no longer in WGS 84 / UTM zone 32N. The output names no reference system");
    QCOMPARE(written().reference_system, "");
    QCOMPARE(move_onto(utm, las("unnamed.las", far_, {}), {0.3, 0, 0}), "");
    VERIFY_CONTAINS(written().reference_system, "UTM zone 32N");
    move_onto(utm, las("east.las", {270'000, 5'300'000, 100}, {wkt("EPSG:32633")}), {-430'000, 0, 0});
    VERIFY_CONTAINS(written().reference_system, "UTM zone 33N");
    VERIFY_CONTAINS(convert({utm}, scratch_ / "out.las", translation_by(-far_)), "no reference system");
  }

  void two_systems_are_not_merged() {
    const std::filesystem::path west = las("west.las", far_, {wkt("EPSG:32632")});
    const std::string refusal = error_from(
        [&] { convert({west, las("east.las", far_, {wkt("EPSG:32633")})}, scratch_ / "both.las"); });
    VERIFY_CONTAINS(refusal,
                    "east.las: it is in WGS 84 / UTM zone 33N, but west.las is in WGS 84 / UTM zone 32N");
    convert({west, las("same.las", far_, {keys({{3072, 32632}})})}, scratch_ / "out.las");
    VERIFY_CONTAINS(written().reference_system, "UTM zone 32N");
  }

  void the_records_fit_the_version_and_the_point_format() {
    const std::filesystem::path old = las("old.las", far_, {keys({{3072, 26918}, {4096, 5703}})});
    const std::filesystem::path recent = las("recent.las", far_, {wkt("EPSG:26918+5703")});
    move_onto(recent, old, {1, 0, 0});
    ScanHeader header = written();
    QVERIFY(header.las->point_format == 6 && (header.las->encoding & LasHeader::kWktBit) != 0 &&
            !has_geo_keys(header.las->records));
    VERIFY_CONTAINS(header.reference_system, "UTM zone 18N");
    VERIFY_CONTAINS(header.reference_system, "NAVD88");
    move_onto(old, recent, {1, 0, 0});
    header = written();
    QVERIFY(header.las->version == 2 && !has_wkt(header.las->records));
    QCOMPARE(header.reference_system, "EPSG:26918+5703");
  }

  void an_e57_in_metres_is_converted_into_the_feet_of_its_system() {
    VERIFY_CONTAINS(convert({e57_in("EPSG:2263")}, scratch_ / "out.las"), "converted from the metre");
    QCOMPARE(written().metres_per_unit, kUsSurveyFoot);
    VERIFY_BELOW((read_valid(scratch_ / "out.las").positions.at(0) * kUsSurveyFoot - far_).norm(), 1e-3);
    convert({e57_in("EPSG:26918+6360")}, scratch_ / "out.las");
    VERIFY_BELOW((read_valid(scratch_ / "out.las").positions.at(0) -
                  Eigen::Vector3d(far_.x(), far_.y(), far_.z() / kUsSurveyFoot))
                     .norm(),
                 1e-3);
    VERIFY_CONTAINS(convert({e57_in("EPSG:4326")}, scratch_ / "out.las"), "is left out: it is in degrees");
    QCOMPARE(written().reference_system, "");
  }

  void a_key_for_feet_keeps_the_projection_of_a_metric_code() {
    convert({las("feet.las", far_, {keys({{3072, 26995}, {3076, 9003}, {4099, 9003}})})},
            scratch_ / "out.las", Pose::Identity(), {.las_version = 4});
    QCOMPARE(written().metres_per_unit, kUsSurveyFoot);
    // The false easting of 700,000 m, in feet.
    VERIFY_CONTAINS(written().reference_system, "2296583.33");
    convert({las("utm.las", far_, {keys({{3072, 26918}, {3076, 9002}, {4096, 5703}, {4099, 9003}})})},
            scratch_ / "out.las", Pose::Identity(), {.las_version = 4});
    QVERIFY(written().metres_per_unit == kFoot && written().metres_per_height_unit == kUsSurveyFoot);
    for (const char* part : {"UTM zone 18N", "1640419.9", "North American Vertical Datum 1988"})
      VERIFY_CONTAINS(written().reference_system, part);
  }

  void a_proj_string_is_kept_and_what_is_unknown_is_listed() {
    convert({las("proj.las", far_,
                 {make_las_record("LASF_Projection", 2112, "+proj=utm +zone=32 +datum=WGS84")})},
            scratch_ / "proj.e57");
    VERIFY_CONTAINS(read_valid(scratch_ / "proj.e57").header.reference_system, "Transverse_Mercator");
    QVERIFY(facts_of("urn:ogc:def:crs:EPSG::25832") && !facts_of("+proj=utm +zone=32 +nadgrids=some.gsb"));
    VERIFY_CONTAINS(convert({e57_in("Harbour grid")}, scratch_ / "out.las"), "'Harbour grid' is left out");
  }

  void a_system_spelled_out_in_keys_is_kept_or_its_loss_is_listed() {
    const std::filesystem::path own =
        las("own.las", far_, {keys({{2048, 4269}, {3072, 32767}, {3074, 16018}, {3076, 9001}})});
    for (const char* name : {"out.e57", "out.ply"})
      VERIFY_CONTAINS(convert({own}, scratch_ / name), "The reference system is left out");
    VERIFY_CONTAINS(move_onto(own, las("local.las", {1, 2, 3}, {}), -far_),
                    "The reference system is left out");
    QCOMPARE(move_onto(las("local.las", {1, 2, 3}, {}), own, far_), "");
    QVERIFY(!spelled_out_system(*written().las).empty());
  }

  void a_cloud_that_moves_in_height_loses_its_vertical_system() {
    const std::filesystem::path source = las("source.las", far_, {wkt("EPSG:25832+7837")});
    const std::filesystem::path target = las("unnamed.las", far_, {});
    QCOMPARE(move_onto(source, target, {0.3, 0, 0.05}), "");
    VERIFY_CONTAINS(written().reference_system, "DHHN2016");
    VERIFY_CONTAINS(move_onto(source, target, {0.3, 0, 47}), "no longer known to be in DHHN2016 height");
    QCOMPARE(facts_of(written().reference_system)->system.name, "ETRS89 / UTM zone 32N");
    VERIFY_CONTAINS(convert({source}, scratch_ / "out.las", translation_by({0, 0, 47})),
                    "no vertical system");
    QCOMPARE(facts_of(written().reference_system)->heights, "");
    const LasRecord ellipsoidal = make_las_record(
        "LASF_Projection", 2112,
        "COMPD_CS[\"UTM + ellipsoid\"," + facts_of("EPSG:25832")->wkt +
            R"(,VERT_CS["Ellipsoidal height",VERT_DATUM["Ellipsoid",2002],UNIT["metre",1],AXIS["Up",UP]]])");
    QCOMPARE(
        move_onto(las("drone.las", far_, {ellipsoidal}), source, {0, 0, -47}),
        "The heights are no longer known to be in ellipsoidal height. The output names DHHN2016 height.");
  }

  void an_e57_has_wkt_and_no_negative_w() {
    QCOMPARE(read_valid(e57_in("EPSG:25832")).header.reference_system, facts_of("EPSG:25832")->wkt);
    for (int degrees = 0; degrees < 360; degrees += 15) {
      const Pose pose = turn_about_z(to_radians(degrees));
      const std::string xml = e57::pose_xml(pose);
      const auto part = [&](const std::string& name) {
        const size_t start = xml.find('>', xml.find("<" + name + " ")) + 1;
        return parse_number(std::string_view(xml).substr(start, xml.find('<', start) - start)).value();
      };
      QVERIFY(part("w") >= 0);
      QVERIFY(Eigen::Quaterniond(part("w"), part("x"), part("y"), part("z"))
                  .toRotationMatrix()
                  .isApprox(pose.linear()));
    }
  }

  void a_local_plan_removes_the_system_of_the_one_that_it_replaces() {
    SliceRequest request{
        {{load_scan(scratch_.write("a.xyz", "1 1 1\n2 5 1\n7 3 1\n")), Eigen::Affine3d::Identity()}}};
    request.pixel = 0.1;
    scratch_.write("other.prj", "of a shapefile");
    write_slice(request, scratch_ / "other.png", {});
    QVERIFY(std::filesystem::exists(scratch_ / "other.prj"));
    for (const bool has_system : {true, false}) {
      request.system = has_system ? "EPSG:25832" : "";
      write_slice(request, scratch_ / "plan.png", {});
      for (const char* name : {"plan.prj", "plan.png.aux.xml"})
        QCOMPARE(std::filesystem::exists(scratch_ / name), has_system);
    }
  }
};

BACKSIGHT_TEST(ReferenceSystemsTest);

}  // namespace backsight::testing

#include "reference_systems_test.moc"
