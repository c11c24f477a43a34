#include "engine/core/units.hpp"
#include "engine/io/formats/las/point_layout.hpp"
#include "engine/io/formats/las/reference_system.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/workflow/export.hpp"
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
};

BACKSIGHT_TEST(ReferenceSystemsTest);

}  // namespace backsight::testing

#include "reference_systems_test.moc"
