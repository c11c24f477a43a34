#include <fmt/format.h>

#include "app/cli/command.hpp"
#include "engine/simulate/sites.hpp"
#include "engine/workflow/demos/simulated_drive.hpp"
#include "engine/workflow/demos/simulated_survey.hpp"

namespace backsight {
namespace {

class SimulateCommand : public Command {
 public:
  std::string name() const override { return "simulate"; }
  std::string summary() const override {
    return "Scan a generated site, and write the scans with their true poses";
  }

  void declare(Arguments& arguments) override {
    std::string sites;
    for (const SiteKind& kind : site_kinds()) sites += (sites.empty() ? "One of " : ", ") + kind.name;
    arguments.add("SITE", "", site_,
                  fmt::format("{}; or for a moving lidar {}", sites, fmt::join(drive_kinds(), ", ")));
    arguments.add("FOLDER", "", folder_, "Where to write; it is made if need be");
    arguments.add("--seed", seed_, 0, 1'000'000'000, "Each seed gives another site of the kind (default: 1)");
    arguments.add("--stations", stations_, 1, 1000, "The number of stations");
    arguments.add("--points", rays_, 100, 1'000'000'000, "Rays for each station (default: 400000)");
    arguments.add("--noise", noise_, 0, 1,
                  "Range noise in metres (default: 0.002, or 0.01 for a moving lidar)");
    arguments.add("--mixed-pixels", mixed_share_, 0, 1,
                  "The least share of the rays at an edge that end between the two surfaces");
    arguments.add("--calibration", calibration_, 0, 1000,
                  "Give the scanner calibration errors of about X times 1 mm and 20 seconds of arc");
    arguments.add("--frames", frames_, 1, 60'000,
                  "The frames of a moving lidar, of 1.6 MB each (default: 100)");
  }

  Answer run(const Progress& progress) const override {
    if (std::ranges::count(drive_kinds(), site_) > 0) return drive(progress);
    if (frames_) throw UsageError("--frames is for a moving lidar; a site has --stations");
    Scanner scanner;
    if (seed_) scanner.seed = *seed_;
    if (rays_) scanner.rays = *rays_;
    if (noise_) scanner.range_noise = *noise_;
    if (mixed_share_) scanner.mixed_share = *mixed_share_;
    if (calibration_) scanner.calibration = Calibration::drawn(scanner.seed, *calibration_);
    const std::filesystem::path folder = folder_;
    Answer answer{{{"files", Json::array()},
                   {"poses", (folder / "poses.tsv").string()},
                   {"pairs", (folder / "pairs.tsv").string()},
                   {"priors", (folder / "priors.csv").string()},
                   {"control", (folder / "control.csv").string()}},
                  ""};
    for (const std::filesystem::path& file :
         write_survey(make_site(site_, scanner.seed, stations_), scanner, folder, progress)) {
      answer.json["files"].push_back(file.string());
      answer.text += file.string() + "\n";
    }
    return answer;
  }

 private:
  Answer drive(const Progress& progress) const {
    if (stations_ || rays_ || mixed_share_ || calibration_)
      throw UsageError(
          "a moving lidar has --frames, and none of --stations, --points, --mixed-pixels and --calibration");
    const int frames = frames_.value_or(100);
    std::filesystem::path capture = std::filesystem::path(folder_) / (site_ + ".pcap");
    write_drive({make_drive(site_, seed_.value_or(1), frames / 10.0), noise_.value_or(kLidarRangeNoise),
                 static_cast<uint64_t>(seed_.value_or(1))},
                frames, capture, progress);
    Answer answer{{{"files", {capture.string()}}}, capture.string() + "\n"};
    answer.json["poses"] = capture.replace_extension(".tum").string();
    return answer;
  }

  std::string site_;
  std::string folder_;
  std::optional<int> seed_;
  std::optional<int> stations_;
  std::optional<int> rays_;
  std::optional<int> frames_;
  std::optional<double> noise_;
  std::optional<double> mixed_share_;
  std::optional<double> calibration_;
};

}  // namespace

std::unique_ptr<Command> make_simulate_command() {
  return std::make_unique<SimulateCommand>();
}

}  // namespace backsight
