#include "engine/workflow/demos/simulated_drive.hpp"

#include "engine/io/recordings/ouster/capture.hpp"
#include "engine/io/tables/trajectory_file.hpp"

namespace backsight {

void add_drive_files(const std::filesystem::path& capture, WritePlan& plan) {
  make_folder(capture.parent_path());
  for (const char* ending : {".pcap", ".json", ".tum"})
    plan.add({std::filesystem::path(capture).replace_extension(ending)}, OutputKind::kSimulatedScan);
}

void write_drive(const MovingLidar& lidar, size_t frames, const std::filesystem::path& capture,
                 const Progress& progress) {
  make_folder(capture.parent_path());
  ouster::Metadata metadata{lidar.lidar(), &*std::ranges::find(ouster::profiles(), "RNG19_RFL8_SIG16_NIR16",
                                                               &ouster::Profile::name)};
  metadata.port = 7502;
  ouster::CaptureWriter writer(capture, metadata);
  for (size_t frame = 0; frame < frames; ++frame) {
    progress.step(frame, frames).report(0, "Driving");
    writer.add(lidar.sweep(frame));
  }
  writer.finish();
  // At the ends of the sweeps too, which is where other tools place a frame.
  std::vector<StampedPose> truth;
  for (size_t half = 0; half <= 2 * frames; ++half) {
    const double seconds = 0.5 * static_cast<double>(half) / lidar.lidar().turns_per_second;
    truth.push_back({lidar.drive().world_from_sensor(seconds), seconds});
  }
  write_atomically(std::filesystem::path(capture).replace_extension(".tum"), tum_text(truth));
}

}  // namespace backsight
