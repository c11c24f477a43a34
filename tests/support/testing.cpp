#include "tests/support/testing.hpp"

#include <fstream>

#include "engine/simulate/scanner.hpp"
#include "engine/simulate/sites.hpp"

namespace backsight::testing {

std::filesystem::path shared_folder() {
  return qEnvironmentVariable("BACKSIGHT_SHARED", BACKSIGHT_SOURCE_DIR "/../shared").toStdString();
}

const PluginRegistry& plugins() {
  static const PluginRegistry kRegistry;
  return kRegistry;
}

TestPair simulated_pair(const std::string& site, uint64_t seed, size_t rays, double miscalibration) {
  const Site built = make_site(site, seed);

  const auto scan = [&](size_t station) {
    return std::make_shared<Scan>(
        simulate_scan(built.scene_at(station), built.stations[station],
                      built.suited({.rays = rays,
                                    .seed = 2 * seed + station,
                                    .calibration = Calibration::drawn(seed, miscalibration)})));
  };
  return {scan(1), scan(0), built.stations[0].inverse() * built.stations[1]};
}

ScanPtr scan_of(Points points) {
  auto scan = std::make_shared<Scan>();
  scan->name = "test";
  scan->file_points = points.size();
  scan->points = std::move(points);
  return scan;
}

ScanPtr moved_scan(const Scan& scan, const Pose& new_from_old, float scale) {
  auto result = std::make_shared<Scan>(
      *scan_of(moved(make_pose(new_from_old.linear(), Eigen::Vector3d::Zero()), scan.points)));
  for (Point& point : result->points) point *= scale;
  result->origin = scale * (new_from_old * scan.origin);
  return result;
}

Pose random_pose(Random& random, double most_degrees, double most_shift) {
  Vector6d step;
  for (double& value : step) value = random.normal();
  step.head<3>() *= to_radians(random.uniform(0, most_degrees)) / step.head<3>().norm();
  step.tail<3>() *= random.uniform(0, most_shift) / step.tail<3>().norm();
  return motion_about(Eigen::Vector3d::Zero(), step);
}

Points random_points(Random& random, size_t count, float half_size) {
  Points points(count);
  for (Point& point : points) {
    for (float& coordinate : point) coordinate = static_cast<float>(random.uniform(-half_size, half_size));
  }
  return points;
}

PairResult run_method(const std::string& id, const TestPair& pair, const Settings& settings,
                      const Pose& start) {
  return register_pair(PreparedScan(pair.source), PreparedScan(pair.target), plugins().pair_method(id),
                       {settings, start, pair.truth});
}

PoseError error_of(const PairResult& result) {
  constexpr double kInfinite = std::numeric_limits<double>::infinity();
  return result.error.value_or(PoseError{kInfinite, kInfinite});
}

bool has_reason(const PairResult& result, const std::string& code) {
  const std::vector<Reason>& reasons = result.judgement.reasons;
  return std::any_of(reasons.begin(), reasons.end(),
                     [&](const Reason& reason) { return reason.code == code; });
}

std::string verdict_text(const PairResult& result) {
  std::string text = name_of(result.judgement.verdict);
  for (const Reason& reason : result.judgement.reasons) text += " | " + reason.text;
  return text +
         fmt::format(" | off by {:.4f} degrees, {:.4f}", error_of(result).degrees, error_of(result).distance);
}

std::string error_from(const std::function<void()>& action) {
  try {
    action();
  } catch (const std::exception& error) {
    return error.what();
  }
  return "no error";
}

std::filesystem::path Scratch::write(const std::string& name, std::string_view bytes) const {
  std::ofstream(*this / name, std::ios::binary) << bytes;
  return *this / name;
}

std::string Scratch::read(const std::string& name) const {
  std::ostringstream bytes;
  bytes << std::ifstream(*this / name, std::ios::binary).rdbuf();
  return bytes.str();
}

size_t Scratch::file_count() const {
  return std::distance(std::filesystem::directory_iterator(folder()), {});
}

}  // namespace backsight::testing
