#pragma once

#include "engine/geodesy/reference_system.hpp"
#include "engine/io/formats/output_file.hpp"

namespace backsight {

class BestPoints;

/// Throws if `destination` cannot be written or is one of `inputs`, before any long work is done.
void check_destination(const std::filesystem::path& destination,
                       const std::vector<std::filesystem::path>& inputs);

/// A scan to be streamed again from its file.
struct ExportedScan {
  ScanSource source;
  Pose output_from_file = Pose::Identity();
  /// Empty for the file's own.
  std::string name{};
  /// As in `Scan`.
  ReadHints hints{};
  Eigen::Vector3d scale = Eigen::Vector3d::Ones();
  /// Where it lies in its file, if it has been read.
  std::optional<Eigen::Vector3d> place{};
  /// A grid's scale in plan, about a place of the output.
  Eigen::Matrix2d stretch = Eigen::Matrix2d::Identity();
  Eigen::Vector3d stretch_centre = Eigen::Vector3d::Zero();
  /// Asked of each point, in the file's own numbers. Without it all are kept.
  std::function<bool(const Eigen::Vector3d&)> keeps{};
};

ExportedScan exported(const Scan& scan, const Pose& output_from_file = Pose::Identity(),
                      std::string name = {});

struct ExportOptions {
  /// "site.las" then stands for "site-NAME.las".
  bool file_per_station = false;
  /// Keeps one point in each cube of this size, in the output's unit.
  std::optional<double> spacing{};
  /// The digit after "1.". Without it LAS keeps its version, and all else becomes 1.4.
  std::optional<int> las_version{};
  /// Adds "site-poses.csv", and "site-NAME-matrix.txt" for each station.
  bool with_poses = false;
};

struct ExportRequest {
  std::vector<ExportedScan> scans;
  /// Its ending chooses the format.
  std::filesystem::path destination;
  ExportOptions options{};
  /// The scan whose unit the output takes; else the first. Its reference system holds if it has not moved.
  std::optional<ExportedScan> frame{};
  /// Files besides the scans that must not be overwritten.
  std::vector<std::filesystem::path> inputs{};
  /// The system that the poses lead into, if the files do not name it. The output is in its units.
  std::optional<ReferenceSystem> system{};
};

/// What an export of stations of these names writes: the clouds, then any files of poses.
std::vector<std::filesystem::path> export_files(const std::filesystem::path& destination,
                                                const ExportOptions& options,
                                                const std::vector<std::string>& stations);

/// An export in two passes over the original files: the first finds what can be kept, the second writes.
/// Valid points are moved, their normals turned and their other attributes kept. Both passes refuse a source
/// that has changed since it was opened.
class ExportPlan {
 public:
  ExportPlan(ExportRequest request, const Progress& progress = {});

  const std::vector<std::string>& losses() const { return losses_.sentences(); }
  /// The clouds, then any files of poses.
  std::vector<std::filesystem::path> files() const;
  uint64_t points() const;

  /// Each file appears when it is whole.
  void write(const Progress& progress = {}) const;

  /// One of the request's scans, on its way into an output scan.
  struct Part {
    ExportedScan scan;
    /// The source's header in the output's frame and unit, and what the first pass found.
    OutputScan found{};
    Eigen::Affine3d output_from_numbers = Eigen::Affine3d::Identity();
    /// Whether rows and columns have to be counted, since the file has them only as the order of its points.
    bool counts_cells = false;
    size_t file = 0;
    size_t output_scan = 0;
    size_t index = 0;
  };

 private:
  void describe_parts(const Progress& progress);
  void lay_out_files();
  void rate_points(const Progress& progress);
  void survey(const Progress& progress);

  ExportRequest request_;
  const OutputFormat& format_;
  std::vector<Part> parts_;
  std::shared_ptr<const LasHeader> frame_;
  std::vector<OutputFile> outputs_;
  /// Files of poses, with their text.
  std::vector<std::pair<std::filesystem::path, std::string>> texts_;
  Losses losses_;
  /// Null unless several stations are thinned into one cloud.
  std::shared_ptr<BestPoints> best_;
};

/// One scan at full resolution. Returns the number of points.
uint64_t export_scan(const ScanSource& source, const Pose& output_from_file,
                     const std::filesystem::path& destination, const Progress& progress = {});

}  // namespace backsight
