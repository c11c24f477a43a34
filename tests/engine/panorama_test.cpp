#include <fmt/format.h>

#include "engine/io/export/best_points.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/panorama/station_picture.hpp"
#include "engine/simulate/sites.hpp"
#include "engine/workflow/demos/simulated_survey.hpp"
#include "tests/support/cloud_files.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

class PanoramaTest : public QObject {
  Q_OBJECT

  Scratch scratch_;

 private Q_SLOTS:
  void a_panorama_is_solid_and_a_pick_gives_the_point_along_its_ray() {
    const Site site = make_site("room", 3, 1);
    const ScanPtr scan = load_scan(write_survey(site, {.rays = 500'000}, scratch_ / "room").front());
    const StationPicture picture(scan, Eigen::Vector3d::Zero(), {}, {});
    const uint32_t nothing =
        picture.draw({.pitch = -1.5, .field = 0.1}, StationPicture::Paint::kRange, 2, 2).pixels[0];
    for (const StationPicture::Paint paint :
         {StationPicture::Paint::kIntensity, StationPicture::Paint::kRange}) {
      const ColourImage image = picture.draw({}, paint, 800, 600);
      VERIFY_BELOW(std::ranges::count(image.pixels, nothing), 800 * 600 / 200.0);
      QVERIFY(std::set(image.pixels.begin(), image.pixels.end()).size() > 50);
    }
    Random random(1);
    for (int i = 0; i < 100; ++i) {
      const Eigen::Vector3d place = scan->points[random.below(scan->points.size())].cast<double>();
      VERIFY_BELOW((picture.pick(place).value_or(Eigen::Vector3d::Zero()) - place).norm(), 1e-5);
    }
  }

  void a_photograph_of_an_e57_paints_the_rays_that_it_saw() {
    const auto pose = [](const char* x) {
      return fmt::format("<pose><rotation><w>1</w></rotation><translation><x>{}</x></translation></pose>", x);
    };
    write_handmade_e57(
        scratch_ / "photo.e57",
        {{"<cartesianX type='Float' precision='single'/><cartesianY type='Float' precision='single'/>"
          "<cartesianZ type='Float' precision='single'/>",
          2,
          {bytes_of(1.F, 1.F), bytes_of(2.F, -2.F), bytes_of(0.F, 0.F)},
          pose("10")}},
        {{pose("10") + "<sphericalRepresentation><jpegImage BLOB/><imageWidth>2</imageWidth><imageHeight>1"
                       "</imageHeight><pixelWidth>3.1416</pixelWidth><pixelHeight>3.1416</pixelHeight>"
                       "</sphericalRepresentation>",
          "pixel"}});
    const ScanPtr scan = load_scan(scratch_ / "photo.e57");
    const auto decode = [](const std::string& bytes) {
      return bytes == "pixel" ? ColourImage{2, 1, {0xFFFF0000, 0xFF0000FF}} : ColourImage();
    };
    const StationPicture picture(scan, {10, 0, 0}, decode, {});
    QVERIFY(picture.has(StationPicture::Paint::kPhotographs));
    // The azimuth falls from the left of a photograph to its right.
    for (const auto& [heading, colour] : {std::pair(1.57, 0xFFFF0000), {-1.57, 0xFF0000FF}})
      QCOMPARE(picture.draw({heading, 0, 0.01}, StationPicture::Paint::kPhotographs, 1, 1).pixels[0], colour);
  }

  void thinning_keeps_the_nearer_stations_points_and_fills_its_gaps() {
    BestPoints best(0.05);
    const std::array<Eigen::Vector3d, 2> scanners = {{{30, 1, 2}, {1, 1, 2}}};
    std::array<std::vector<Eigen::Vector3d>, 2> floors;
    Random random(2);
    for (size_t station = 0; station < 2; ++station) {
      for (int i = 0; i < 100'000; ++i) {
        floors[station].emplace_back(random.uniform(0, station == 0 ? 4 : 2), random.uniform(0, 2), 0);
        best.rate(station, scanners[station], floors[station].back());
      }
    }
    best.start_pass();
    std::array<std::array<int, 2>, 2> kept{};
    for (size_t station = 0; station < 2; ++station) {
      for (const Eigen::Vector3d& place : floors[station])
        kept[station][place.x() < 2 ? 0 : 1] += best.takes(station, place) ? 1 : 0;
    }
    QVERIFY(kept[1][0] > 1600 && kept[0][1] > 1600);
    VERIFY_BELOW(kept[0][0], kept[1][0] / 20.0);
  }
};

BACKSIGHT_TEST(PanoramaTest);

}  // namespace backsight::testing

#include "panorama_test.moc"
