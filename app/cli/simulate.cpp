#include <fmt/format.h>

#include "app/cli/command.hpp"
#include "engine/simulate/props.hpp"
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
    arguments.add("--targets", "KIND", targets_,
                  "Set out spheres, checkerboards or both, and list them in targets.csv");
    arguments.add_flag("--decoys", has_decoys_,
                       "Add lamps, pipe ends, heads and tiles, which look like targets");
    arguments.add("--people", people_, 0, 100,
                  "People who stand near each station during its scan alone; 0 also clears the street");
    arguments.add("--frames", frames_, 1, 60'000,
                  "The frames of a moving lidar, of 1.6 MB each (default: 100)");
    arguments.add("--beams", beams_, 16, 128,
                  "A moving lidar's beams; with 32 or fewer it has 512 columns, else 1024 (default: 128)");
  }

  Answer run(const Progress& progress) const override {
    if (std::ranges::count(drive_kinds(), site_) > 0) return drive(progress);
    if (frames_) throw UsageError("--frames is for a moving lidar; a site has --stations");
    if (beams_) throw UsageError("--beams is for a moving lidar; a site has --points");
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
                   {"drifting_priors", (folder / "drifting-priors.csv").string()},
                   {"control", (folder / "control.csv").string()}},
                  ""};
    const Site site = furnished_site(scanner.seed);
    WritePlan plan;
    add_survey_files(site, folder, plan);
    const auto write = [&] {
      for (const std::filesystem::path& file : write_survey(site, scanner, folder, progress)) {
        answer.json["files"].push_back(file.string());
        answer.text += file.string() + "\n";
      }
    };
    plan.carry_out(write, report_backups_in(answer.json));
    return answer;
  }

 private:
  Site furnished_site(uint64_t seed) const {
    std::vector<Target::Kind> kinds;
    if (targets_ == "spheres" || targets_ == "both") kinds.push_back(Target::Kind::kSphere);
    if (targets_ == "checkerboards" || targets_ == "both") kinds.push_back(Target::Kind::kCheckerboard);
    if (kinds.empty() && !targets_.empty())
      throw UsageError("--targets " + targets_ + ": use spheres, checkerboards or both");
    Site site = make_site(site_, seed, stations_);
    if (has_decoys_) add_decoys(seed, site);
    if (!kinds.empty()) set_out_targets(kinds, seed, site);
    if (people_ == 0) site.visitors.clear();
    if (people_) add_people(*people_, seed, site);
    return site;
  }

  Answer drive(const Progress& progress) const {
    if (stations_ || rays_ || mixed_share_ || calibration_)
      throw UsageError(
          "a moving lidar has --frames, and none of --stations, --points, --mixed-pixels and --calibration");
    if (!targets_.empty() || has_decoys_ || people_)
      throw UsageError("--targets, --decoys and --people are for a site with stations");
    const int frames = frames_.value_or(100);
    const uint32_t beams = beams_.value_or(128);
    std::filesystem::path capture = std::filesystem::path(folder_) / (site_ + ".pcap");
    const MovingLidar lidar{make_drive(site_, seed_.value_or(1), frames / 10.0),
                            noise_.value_or(kLidarRangeNoise), static_cast<uint64_t>(seed_.value_or(1)),
                            beams, beams > 32 ? 1024U : 512U};
    WritePlan plan;
    add_drive_files(capture, plan);
    Answer answer{{{"files", {capture.string()}}}, capture.string() + "\n"};
    plan.carry_out([&] { write_drive(lidar, frames, capture, progress); }, report_backups_in(answer.json));
    answer.json["poses"] = capture.replace_extension(".tum").string();
    return answer;
  }

  std::string site_;
  std::string folder_;
  std::optional<int> seed_;
  std::optional<int> stations_;
  std::optional<int> rays_;
  std::optional<int> frames_;
  std::optional<int> beams_;
  std::string targets_;
  bool has_decoys_ = false;
  std::optional<int> people_;
  std::optional<double> noise_;
  std::optional<double> mixed_share_;
  std::optional<double> calibration_;
};

}  // namespace

std::unique_ptr<Command> make_simulate_command() {
  return std::make_unique<SimulateCommand>();
}

}  // namespace backsight
