#include "engine/compare/test_pairs.hpp"

#include "engine/core/random.hpp"
#include "engine/core/statistics.hpp"
#include "engine/geometry/voxel_grid.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/io/export/export.hpp"
#include "engine/io/formats/formats.hpp"

namespace backsight {
namespace {

Pose random_motion(Random& random, const TestPairOptions& options, const Eigen::Vector3d& centre) {
  Eigen::Matrix3d rotation = Eigen::Matrix3d::Identity();
  Eigen::Vector3d shift;
  for (int axis = 0; axis < 3; ++axis) {
    rotation = Eigen::AngleAxisd(to_radians(random.uniform(-options.max_degrees, options.max_degrees)),
                                 Eigen::Vector3d::Unit(axis)) *
               rotation;
    shift[axis] = random.uniform(-options.max_shift, options.max_shift);
  }
  return make_pose(rotation, centre - rotation * centre + shift);
}

/// The source takes one end of the cloud and the target the other; points in between go to either, by lot.
std::array<Points, 2> cut_parts(const Points& points, const Spread& spread, const TestPairOptions& options,
                                Random& random) {
  // Drawn like the cloud's own extent, so that the cut mostly runs across its length.
  Eigen::Vector3d direction;
  for (double& value : direction) value = random.normal();
  const Point across = (spread.covariance * direction).normalized().cast<float>();
  std::vector<float> places;
  places.reserve(points.size());
  for (const Point& point : points) places.push_back(across.dot(point));
  const double part_share = 1 / (2 - options.overlap);
  const float source_end = quantile(places, part_share);
  const float target_begin = quantile(places, 1 - part_share);

  std::array<Points, 2> parts;
  for (const Point& point : points) {
    const size_t lot = random.below(2);
    if (lot == 0 ? across.dot(point) <= source_end : across.dot(point) >= target_begin)
      parts.at(lot).push_back(point);
  }
  for (Points& part : parts) {
    random.shuffle(part);
    part.resize(std::min<size_t>(part.size(), options.points));
  }
  return parts;
}

void write_part(const Scan& scan, const Points& part, const Pose& part_from_file,
                const std::filesystem::path& file) {
  PointBlock block;
  for (const Point& point : part)
    block.positions.emplace_back(part_from_file * (scan.origin + point.cast<double>()));
  const std::unique_ptr<ScanWriter> writer =
      create_ply(file, {file.stem(), {}, scan.metres_per_unit, {}, {}});
  writer->write(block);
  writer->finish();
}

}  // namespace

const Description<TestPairOptions>& test_pair_description() {
  static const auto kDescription =
      Description<TestPairOptions>()
          .number(&TestPairOptions::count, 1, 10'000,
                  {.key = "count", .label = "Pairs", .help = "How many pairs to make."})
          .number(&TestPairOptions::points, 100, 1e7,
                  {.key = "points", .label = "Points", .help = "The most points in each part."})
          .number(&TestPairOptions::overlap, 0.05, 1,
                  {.key = "overlap",
                   .label = "Overlap",
                   .help = "The share of each part that the other covers too."})
          .number(&TestPairOptions::max_degrees, 0, 180,
                  {.key = "max_degrees",
                   .label = "Largest rotation",
                   .help = "For each of roll, pitch and yaw.",
                   .unit = "degrees"})
          .number(&TestPairOptions::max_shift, 0, 1e6,
                  {.key = "max_shift",
                   .label = "Largest translation",
                   .help = "Along each axis.",
                   .unit = kLengthUnit})
          .number(&TestPairOptions::seed, 0, 1e9,
                  {.key = "seed",
                   .label = "Seed",
                   .help = "The same seed gives the same pairs.",
                   .advanced = true});
  return kDescription;
}

std::vector<std::filesystem::path> test_pair_files(const TestPairOptions& options,
                                                   const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> files;
  for (int i = 0; i < options.count; ++i) {
    for (const char* role : {"source", "target"})
      files.push_back(
          std::filesystem::absolute(folder / fmt::format("{:03}-{}.ply", i + 1, role)).lexically_normal());
  }
  files.insert(files.end(), {folder / "pairs.tsv", folder / "set.json"});
  return files;
}

PairTable write_test_pairs(const Scan& scan, const TestPairOptions& options,
                           const std::filesystem::path& folder, const Progress& progress) {
  constexpr size_t kFewestPoints = 1000;
  // Evened out first: otherwise nearly all points of a tripod scan would lie around the tripod.
  const float voxel = voxel_for_count(scan.points, 6 * static_cast<size_t>(options.points));
  const bool is_dense = voxel > 0 && scan.points.size() > 6 * static_cast<size_t>(options.points);
  const Points points = is_dense ? first_in_each_voxel(scan.points, voxel) : scan.points;
  if (scan.points.size() < kFewestPoints)
    throw InputError(scan.source.file,
                     fmt::format("test pairs need a cloud of at least {} points", kFewestPoints));
  make_folder(folder);
  std::error_code ignored;
  if (std::filesystem::exists(folder / "pairs.tsv", ignored))
    throw InputError(folder, "the folder already holds a table of pairs; choose another");

  const Spread spread = spread_of(points);
  const std::vector<std::filesystem::path> files = test_pair_files(options, folder);
  Random random(options.seed);
  PairTable table{{}, Tolerance{to_degrees(0.03), 0.01 / scan.metres_per_unit.value_or(1), true}};
  for (int i = 0; i < options.count; ++i) {
    progress.report(static_cast<double>(i) / options.count, "Cutting test pairs");
    const std::array<Points, 2> parts = cut_parts(points, spread, options, random);
    const Pose motion = random_motion(random, options, scan.origin + spread.centre);
    const TablePair& pair = table.pairs.emplace_back(
        TablePair{files[2 * i], files[2 * i + 1], motion.inverse(), options.overlap});
    write_part(scan, parts[0], motion, pair.source);
    write_part(scan, parts[1], Pose::Identity(), pair.target);
  }
  write_pair_table(table, false, folder);
  return table;
}

}  // namespace backsight
