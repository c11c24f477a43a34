#include <fmt/format.h>

#include "engine/core/units.hpp"
#include "engine/workflow/survey_import.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

class ControlFilesTest : public QObject {
  Q_OBJECT

  Scratch scratch_;
  const Eigen::Vector3d place_{465'001.25, 5'250'002.5, 520.125};

  std::vector<ControlPoint> imported(std::string_view text, const ControlHints& hints = {},
                                     const char* system = "none") const {
    Project project;
    project.system = system_for_project(system);
    import_control(scratch_.write("control.txt", text), project, hints);
    return project.control;
  }

  std::string refusal(std::string_view text, const ControlHints& hints = {}) const {
    return error_from([&] { imported(text, hints); });
  }

 private Q_SLOTS:
  void tables_are_read_as_instruments_and_spreadsheets_write_them() {
    for (const char* text :
         {"101, 465001.25, 5250002.5, 520.125\n", "101,465001.25,5250002.5,520.125,MAG NAIL\r\n",
          "101 465001.25 5250002.5 520.125 MAG NAIL\n", "P,N,E,Z,D\n101,5250002.5,465001.25,520.125,NAIL\n",
          "Point ID,Easting [m],Northing [m],Ortho. Height [m],Code\n101,465001.25,5250002.5,520.125,NAIL\n",
          "Pt ID,East,North,Elev,Type\n101,465001.25,5250002.5,520.125,Nail\n",
          "Name,Easting,Northing,Elevation,Longitude,Latitude,Ellipsoidal "
          "height\n101,465001.25,5250002.5,520.125,8.5,47.4,567\n",
          "sep=;\nPunkt;Rechtswert;Hochwert;Höhe\n101;465.001,25;5.250.002,5;520,125\n;;;\n",
          "Name,X,Y,Z\n101,\"465,001.25\",\"5,250,002.5\",520.125\n",
          "*110001+0000000000000101 81..10+0000000465001250 82..16+0000052500025000 83..10+0000000000520125 "
          "\r\n",
          "<?xml version='1.0'?><LandXML><CgPoints><CgPoint name='101'>5250002.5 "
          "465001.25\n520.125</CgPoint></CgPoints></LandXML>"}) {
      const std::vector<ControlPoint> points = imported(text);
      QVERIFY2(points.size() == 1 && points[0].name == "101" && (points[0].world - place_).norm() < 1e-8,
               text);
    }
    QCOMPARE(imported("1,2,3,4,MAG NAIL\n").at(0).description, "MAG NAIL");
  }

  void unclear_columns_are_asked_about() {
    const char* const north_first = "101,5250002.5,465001.25,520.125,NAIL\n";
    VERIFY_CONTAINS(refusal(north_first), "--control-columns");
    VERIFY_CONTAINS(refusal("101,7,465001.25,5250002.5,520.125\n"), "not clear which columns");
    VERIFY_CONTAINS(refusal("101,1,2,3\n", {{.asks = true}}), "the easting or the northing comes first");
    QCOMPARE(imported(north_first, {{survey_columns("PNEZD")}}).at(0).world, place_);
    QCOMPARE(imported("a,b,c,d,e\n465001.25,5250002.5,520.125,NAIL,101\n",
                      {{survey_columns("east,north,z,-,name")}})
                 .at(0)
                 .world,
             place_);
    for (const char* wrong : {"PEEZ", "PEZ", "ENZ", "PENZQ"})
      VERIFY_CONTAINS(error_from([&] { survey_columns(wrong); }), "of a control table");
  }

  void roles_and_deviations_are_read() {
    const std::vector<ControlPoint> points = imported(
        "name,x (m),y (m),z (m),role,sigma_xy (mm),sigma_z "
        "(mm)\nA,1,2,3,,10,20\nB,1,2,,,,\nC,,,3,,,\nD,1,2,3,height,,\nE,,,,tie,,\nF,1,2,3,check,0,0\n");
    std::string roles;
    for (const ControlPoint& point : points) roles += std::string(point.role()) + " ";
    QCOMPARE(roles, "control plan height height tie check ");
    QVERIFY(points[0].deviations == PlaceDeviations({0.01, 0.02}) &&
            points[5].deviations == PlaceDeviations());
    VERIFY_CONTAINS(refusal("name,x,y,z\nA,1,,3\n"), "no points with coordinates");
    VERIFY_CONTAINS(refusal("name,x,y,z\nA,,,\n"), "no points with coordinates");
    VERIFY_CONTAINS(refusal("name,x,y,z,role\nA,1,2,3,chek\n"), "is no role");
    VERIFY_CONTAINS(refusal("110001+00000001 81..00+00515836 82..00+005"), "line 1: it is cut short");
    VERIFY_CONTAINS(refusal("<?xml version='1.0'?><LandXML><CgPoint"), "the XML is damaged");
  }

  void feet_degrees_and_other_grids_are_converted() {
    const Eigen::Vector3d feet(1'000'000, 200'000, 100);
    VERIFY_BELOW((imported("name,E (US ft),N (US ft),Z (US ft)\nA,1000000,200000,100\n")[0].world -
                  kUsSurveyFoot * feet)
                     .norm(),
                 1e-6);
    VERIFY_BELOW((imported("A,1000000,200000,100\n", {{}, kFoot})[0].world - kFoot * feet).norm(), 1e-6);
    for (const char* headings : {"name,x,y,z", "name,x (ft),y (ft),z (ft)"})
      VERIFY_BELOW((imported(fmt::format("{}\nA,1000000,200000,100\n", headings), {}, "2263")[0].world -
                    kUsSurveyFoot * feet)
                       .norm(),
                   1e-6);
    // On the central meridian, the northing is the meridian's arc times 0.9996.
    const Eigen::Vector3d at_45_north(500'000, 0.9996 * 4'984'944.378, 12);
    for (const char* row : {"A,45,9,12\n", "A,45°00'00.0 N,8 59 60 E,12\n"})
      VERIFY_BELOW((imported(std::string("name,Latitude,Longitude,Height\n") + row, {}, "32632")[0].world -
                    at_45_north)
                       .norm(),
                   0.001);
    VERIFY_BELOW(
        (imported("A,9,45,12\n", {.system = system_named("4326")}, "32632")[0].world - at_45_north).norm(),
        0.001);
    const Eigen::Vector3d on_border = imported("name,lon,lat,z\nA,12,45,0\n", {}, "32632")[0].world;
    const Eigen::Vector3d mirrored = imported(fmt::format("A,{},{},0\n", on_border.x(), on_border.y()),
                                              {.system = system_named("32632")}, "32633")[0]
                                         .world;
    VERIFY_BELOW(std::hypot(mirrored.x() + on_border.x() - 1e6, mirrored.y() - on_border.y()), 0.001);
    VERIFY_CONTAINS(refusal("name,lon,lat,z\nA,12,45,0\n"), "degrees of longitude and latitude");
  }

  void picks_and_levelling_are_added_to_the_points() {
    Project project;
    project.add_missing_scan("/site/s1.e57");
    import_control(scratch_.write("c.csv", "name,x,y,z\nA,1,2,3\nB,4,5,6\n"), project);
    import_control(
        scratch_.write(
            "p.csv",
            "name,station,scan_x,scan_y,scan_z,instrument_height\nA,s1,7,8,9,\nB,s1,,,,1.5\nT,s1,1,1,1,\n"),
        project);
    import_control(scratch_.write("l.csv", "From;To;dH (mm)\nA;T;1250\n"), project);
    import_control(scratch_.write("c.csv", "name,x,y,z\nA,1,2,3.5\nB,4,5,6\n"), project);
    const std::vector<ControlPoint>& control = project.control;
    QVERIFY(control.size() == 3 && control[0].world.z() == 3.5 && control[0].picks.at(0).place.x() == 7);
    QVERIFY(control[1].picks.at(0).instrument_height == 1.5 && control[2].is_tie() &&
            project.levelling.at(0).height == 1.25);
  }

  void real_instrument_files_are_read() {
    SKIP_WITHOUT_SHARED_DATA();
    const auto point_of = [](const char* file, size_t index) {
      return read_control(shared_folder() / "formats/control" / file, {}).points.at(index);
    };
    VERIFY_BELOW(
        (point_of("leica_coords.gsi", 0).world - Eigen::Vector3d(698'460.332, 173'419.641, -0.092)).norm(),
        1e-8);
    QCOMPARE(point_of("leica_coords.gsi", 3).name, "w1");
    VERIFY_BELOW(
        (point_of("leica_gsi8_ertola.gsi", 1).world - Eigen::Vector3d(510.231, 528.710, 2.716)).norm(), 1e-8);
    QCOMPARE(point_of("landxml.xml", 0).world, Eigen::Vector3d(465.244, 519.659, -0.588));
    // Raw observations are no control.
    VERIFY_CONTAINS(error_from([&] { point_of("Leica1200.rw5.csv", 0); }), "Leica1200.rw5.csv: ");
  }
};

BACKSIGHT_TEST(ControlFilesTest);

}  // namespace backsight::testing

#include "control_files_test.moc"
