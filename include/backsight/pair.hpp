#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "backsight/types.hpp"

namespace backsight::api {

/// A scan in memory. Copies share their points, which never change.
class Cloud {
 public:
  /// Any format that Backsight reads. A file of several scans needs the `index` of one, from zero.
  static Cloud read(const std::filesystem::path& file, std::optional<size_t> index = {},
                    const Monitor& monitor = {});
  /// Points that are not finite are left out. A known `scanner` position makes the verdict stronger.
  static Cloud from_points(std::span<const Xyz> points, std::optional<Xyz> scanner = {},
                           std::string name = "cloud", std::optional<double> metres_per_unit = {});

  std::string name() const;
  /// Valid points that were given. Memory may hold fewer.
  uint64_t size() const;
  /// What the reader decided or left out.
  std::vector<std::string> remarks() const;

  struct Inside;
  explicit Cloud(std::shared_ptr<const Inside> inside) : inside_(std::move(inside)) {}
  const Inside& inside() const { return *inside_; }

 private:
  std::shared_ptr<const Inside> inside_;
};

struct PairOptions {
  std::string method = "auto";
  Settings settings{};
  /// `target_from_source` to start from.
  Matrix start = kIdentity;
  Monitor monitor{};
  /// The true pose, for the errors in the result's JSON.
  std::optional<Matrix> truth{};
  /// Whether the source may be scaled too.
  bool fits_scale = false;
  /// Refines and judges the start, and searches for no other pose.
  bool refines_only = false;
};

/// Bounds that the true pose keeps 19 times in 20, at the source's scanner, or at its centre if it has none.
struct Accuracy {
  double distance = 0;
  double degrees = 0;
};

struct PairResult {
  Verdict verdict = Verdict::kFailed;
  std::vector<Reason> reasons;
  /// Between the numbers that the two clouds were given in. The best guess, even when it is doubtful or has
  /// failed.
  std::optional<Matrix> target_from_source;
  /// A share of the source's surface.
  double overlap = 0;
  /// Absent, never zero, when nothing overlaps.
  std::optional<double> rmse;
  double seconds = 0;
  /// All of the result, with the keys of `backsight-cli register --json`.
  std::string json;
  /// Absent if a direction is free, or the pose has failed.
  std::optional<Accuracy> accuracy_95{};
  /// As the command line prints it.
  std::string text{};
};

/// Finds the pose that puts `source` onto `target`, and judges it.
PairResult register_pair(const Cloud& source, const Cloud& target, const PairOptions& options = {});

}  // namespace backsight::api
