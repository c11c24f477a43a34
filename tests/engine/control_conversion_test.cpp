#include <fmt/format.h>

#include "engine/core/text.hpp"
#include "engine/workflow/survey_import.hpp"
#include "tests/support/geoid_grid.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

/// Which columns of a control file count, and how they come into the project's system.
class ControlConversionTest : public QObject {
  Q_OBJECT

  Scratch scratch_;
  std::string said_;

  Project imported(std::string_view text, const char* system = "none", const ControlHints& hints = {}) {
    Project project;
    project.system = system_for_project(system);
    said_ = fmt::format("{}", fmt::join(import_control(scratch_.write("c.csv", text), project, hints), "\n"));
    return project;
  }

  Eigen::Vector3d first(std::string_view text, const char* system = "none", const ControlHints& hints = {}) {
    return imported(text, system, hints).control.at(0).world;
  }

  std::string names_in(std::string_view text) {
    std::string names;
    for (const ControlPoint& point : imported(text).control) names += point.name + " ";
    return names;
  }

 private Q_SLOTS:
  void the_elevation_wins_over_other_heights_and_that_is_said() {
    for (const auto& [other, elevation] : {std::pair("Height", "Elevation"),
                                           {"h", "H"},
                                           {"Altitude", "Z"},
                                           {"Height (ellipsoidal)", "Height"},
                                           {"Z", "Ortho Height"}}) {
      QCOMPARE(first(fmt::format("name,E,N,{},{}\nA,1,2,566,520\n", other, elevation)).z(), 520);
      QCOMPARE(first(fmt::format("name,E,N,{},{}\nA,1,2,520,566\n", elevation, other)).z(), 520);
      VERIFY_CONTAINS(said_, fmt::format("under '{}', and not those under '{}'", elevation, other));
    }
  }

  void grid_coordinates_win_over_geocentric_ones() {
    QCOMPARE(first("name,X,Y,Z,Easting,Northing,Height\nA,4e6,6e5,4.7e6,1,2,3\n"), Eigen::Vector3d(1, 2, 3));
    QCOMPARE(first("name,N,X,Y,Z\nA,47,1,2,3\n"), Eigen::Vector3d(1, 2, 3));
  }

  void empty_columns_give_way_to_filled_ones() {
    VERIFY_BELOW(
        (first("Name,Easting,Northing,Elevation,Longitude,Latitude,Ellipsoidal height\nA,,,,9,45,12\n",
               "32632") -
         Eigen::Vector3d(500'000, 0.9996 * 4'984'944.378, 12))
            .norm(),
        0.001);
  }

  void a_scanners_list_of_positions_is_read() {
    const char* const text = "scanPosName,x,y,z,yawDeg\nScanPos001,1,2,3,40\n";
    QCOMPARE(names_in(text), "ScanPos001 ");
    Project project;
    project.add_missing_scan("/site/ScanPos001.e57");
    import_priors(scratch_.write("p.csv", text), project);
    QVERIFY(project.scans[0].prior->position.y() == 2 && project.scans[0].prior->heading == 40);
  }

  void thousands_may_be_set_off_by_any_space() {
    for (const char* space : {"\u00A0", "\u202F", "\u2009", "\xA0", " ", "'", "’"}) {
      for (const char* headings : {"name;x;y;z\n", ""})
        QCOMPARE(first(fmt::format("{0}A;1{1}001,832;5{1}250{1}002,5;1{1}200\n", headings, space)),
                 Eigen::Vector3d(1001.832, 5'250'002.5, 1200));
    }
    VERIFY_CONTAINS(error_from([&] { first("name;x;y;z\nA;10 01,8;2;3\n"); }), "is not a number");
  }

  void a_name_may_begin_as_a_comment_does() {
    QCOMPARE(names_in("name,x,y,z\n#3,1,2,3\n# 4,1,2,3\n%5,4,5,6\n\"#6\",7,9,9\n#made on,1,May,2020\n"),
             "#3 %5 #6 ");
    VERIFY_CONTAINS(said_, "read as points: #3, %5, #6");
    QCOMPARE(names_in("#name x y z more\n#1 1 2 3\n#note\n"), "#1 ");
    QCOMPARE(names_in("#list\n#1,1,2,3\n2,5,2,3\n#3,1,7,3\n"), "#1 2 #3 ");
  }

  void a_quoted_line_break_belongs_to_its_cell() {
    const Project project = imported(
        "name,\"x\n(m)\",y,z,description,role\nA,1,2,3,\"nail in kerb\r\n\r\n#2, by the "
        "gate\",check\nB,4,5,6,6\" nail,check\n");
    QVERIFY(project.control.size() == 2 && project.control[0].is_check && project.control[1].is_check);
    QCOMPARE(project.control[0].description, "nail in kerb  #2, by the gate");
    QCOMPARE(names_in("name,x,y,z,description\nA,1,2,3,\"\nB,4,5,6,\"\nC,7,8,9,\"nail\n"), "A B C ");
  }

  void the_systems_area_settles_the_order() {
    QCOMPARE(first("A,5250002,465001,5\nB,5250020,465020,5\n", "25832"),
             Eigen::Vector3d(465'001, 5'250'002, 5));
    VERIFY_CONTAINS(said_, "read as point, northing, easting");
    QCOMPARE(first("A,465001,5250002,5\nB,465020,5250020,5\n", "25832").x(), 465'001);
    QCOMPARE(first("name,X,Y,Z\nA,5400000,3510000,5\nB,5400020,3510020,5\n", "31467").x(), 3'510'000);
    QCOMPARE(first("name,X,Y,Z\nA,3510000,5400000,5\nB,3510020,5400020,5\n", "31467").x(), 3'510'000);
    VERIFY_NEAR(first("A,45,9,12\n", "32632", {.system = system_named("4326")}).x(), 500'000, 0.001);
  }

  void an_order_that_nothing_can_check_is_asked_for() {
    const char* const polish = "name,X,Y,Z\nA,486000,637000,5\nB,486020,637010,5\n";
    VERIFY_CONTAINS(error_from([&] { first(polish, "2180"); }), "X is the northing in");
    QCOMPARE(first(polish, "2180", {{.is_x_north = true}}).x(), 637'000);
    QCOMPARE(first(polish, "2180", {{.is_x_north = false}}).x(), 486'000);
    QCOMPARE(first(polish, "27700").x(), 486'000);
    for (const char* text : {"A,5250002,465001,5\nB,5250020,465020,5\n", "A,10,20,5\nB,20,30,5\nC,30,40,5\n"})
      VERIFY_CONTAINS(error_from([&] { first(text); }), "fit either way");
  }

  void the_prime_meridian_is_heeded() {
    struct Origin {
      const char* system;
      Eigen::Vector2d degrees;
      Eigen::Vector2d grid;
    };
    // From each system's definition: Paris, Ferro, Lisbon and Oslo.
    for (const auto& [system, degrees, grid] :
         {Origin{"27572", {2.33722917, 46.8}, {600'000, 2'200'000}},
          Origin{"31253", {16 + 20.0 / 60, 47.5}, {0, NAN}},
          Origin{"20790", {-8 - 7.0 / 60 - 54.862 / 3600, 39 + 40.0 / 60}, {200'000, 300'000}},
          Origin{"27393", {10 + 43.0 / 60 + 22.5 / 3600, 58}, {0, 0}}}) {
      const Eigen::Vector3d world =
          first(fmt::format("name,lon,lat,z\nA,{},{},0\n", degrees.x(), degrees.y()), system);
      VERIFY_NEAR(world.x(), grid.x(), 0.002);
      if (!std::isnan(grid.y())) VERIFY_NEAR(world.y(), grid.y(), 0.002);
      const SiteFrame frame(world, system_named(system), 1);
      VERIFY_NEAR(frame.to_site(world + Eigen::Vector3d(100, 0, 0)).norm(), 100, 0.02);
    }
  }

  void mirrored_axes_point_to_their_twin_and_convert_into_it() {
    VERIFY_CONTAINS(error_from([] { system_for_project("5513"); }), "EPSG:5514");
    VERIFY_CONTAINS(error_from([] { system_for_project("2065"); }), "EPSG:5221");
    QVERIFY(system_for_project("2046")->is_grid && system_for_project("3031")->is_grid);
    const Project project =
        imported("name,X,Y,Z\nA,1043000,743000,200\n", "5514", {.system = system_named("5513")});
    VERIFY_BELOW((project.control.at(0).world - Eigen::Vector3d(-743'000, -1'043'000, 200)).norm(), 1e-4);
    QVERIFY(project.control_conversion.plan_accuracy == 0 && project.control_conversion.plan_fault.empty());
  }

  void a_change_of_datum_keeps_its_accuracy_or_its_fault() {
    const char* const text = "name,lon,lat,z\nA,-1.5,52.5,80\n";
    const ControlConversion british =
        imported(text, "27700", {.system = system_named("4326")}).control_conversion;
    QVERIFY2(british.plan_accuracy >= 1 && british.plan_accuracy <= 2 && british.plan_fault.empty(),
             said_.c_str());
    const std::string own = "+proj=tmerc +lon_0=-2 +ellps=airy";
    VERIFY_CONTAINS(
        imported(text, own.c_str(), {.system = system_named("4326")}).control_conversion.plan_fault,
        "took them as the same");
    const Eigen::Vector3d unshifted = first(text, own.c_str(), {.system = system_named("4326")});
    const Project shifted =
        imported(text, (own + " +towgs84=375,-111,431").c_str(), {.system = system_named("4326")});
    QCOMPARE(shifted.control_conversion.plan_fault, "");
    VERIFY_NEAR((shifted.control[0].world - unshifted).norm(), 110, 20);
  }

  void ellipsoidal_heights_are_converted_by_an_installed_geoid() {
    // EGM96 lies 17.16 m above the ellipsoid where the equator meets Greenwich's meridian.
    const Project project = imported("name,lon,lat,Ellipsoidal height\nA,0,0,100\n", "32631+5773");
    VERIFY_NEAR(project.control.at(0).world.z(), 100 - 17.16, 0.01);
    QVERIFY(project.control_conversion.height_accuracy > 0 &&
            !project.control_conversion.has_ellipsoidal_heights);
    VERIFY_NEAR(first("name,lon,lat,h\nA,0,0,100\n", "32631+5773", {.system = system_named("4979")}).z(),
                100 - 17.16, 0.01);
    VERIFY_NEAR(first("name,E,N,HAE\nA,166021.443,0,100\n", "32631+5773").z(), 100 - 17.16, 0.01);
    QCOMPARE(first("name,lon,lat,Elevation\nA,0,0,100\n", "32631+5773").z(), 100);
    QCOMPARE(first("name,lon,lat,Altitude\nA,0,0,100\n", "32631+5773").z(), 100);
    VERIFY_CONTAINS(said_, "its heights were taken as EGM96 height");
  }

  void a_missing_geoid_is_named_and_may_be_given() {
    const char* const text = "name,E,N,Ellipsoidal height\nA,500000,5300000,567\nB,,,600\n";
    const Project project = imported(text, "25832+7837");
    // Versions of PROJ spell the name of the grid differently.
    VERIFY_CONTAINS(lower_case(project.control_conversion.height_fault), "gcg2016");
    QCOMPARE(project.control.at(0).world.z(), 567);
    const std::filesystem::path geoid = scratch_.write("my geoid, +1.gtx", geoid_grid());
    const Project given = imported(text, "25832+7837", {.geoid = geoid});
    VERIFY_NEAR(given.control.at(0).world.z(), 520, 1e-4);
    VERIFY_NEAR(given.control.at(1).world.z(), 553, 1e-4);
    QCOMPARE(given.control_conversion.height_fault, "");
    VERIFY_CONTAINS(error_from([&] { first(text, "25833", {.geoid = geoid}); }),
                    "does not cover the control");
    VERIFY_CONTAINS(error_from([&] { first(text, "25832", {.geoid = scratch_.write("no.gtx", "text")}); }),
                    "no.gtx: it is no geoid grid");
    VERIFY_CONTAINS(error_from([&] { first(text, "none", {.geoid = geoid}); }), "--crs");
  }

  void heights_on_another_vertical_datum_are_converted_or_objected_to() {
    // EPSG gives Poolbeg's datum as 2.7 m below Malin Head's. It counts in British feet.
    VERIFY_NEAR(first("name,E (m),N (m),Z (m)\nA,315000,234000,10\n", "29903+5731",
                      {.system = system_named("29903+5754")})
                    .z(),
                7.3, 0.001);
    VERIFY_CONTAINS(
        imported("name,E,N,Z\nA,500000,5300000,10\n", "25832+7837", {.system = system_named("25832+5703")})
            .control_conversion.height_fault,
        "could not be converted into DHHN2016");
    const Project feet =
        imported("name,E,N,Z\nA,500000,4500000,10\n", "26918+6360", {.system = system_named("26918+5703")});
    QCOMPARE(feet.control_conversion.height_fault, "");
    VERIFY_NEAR(feet.control.at(0).world.z(), 10, 1e-6);
  }
};

BACKSIGHT_TEST(ControlConversionTest);

}  // namespace backsight::testing

#include "control_conversion_test.moc"
