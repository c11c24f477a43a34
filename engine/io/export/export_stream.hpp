#pragma once

#include "engine/io/export/best_points.hpp"
#include "engine/io/export/export.hpp"
#include "engine/io/float_rounding.hpp"
#include "engine/io/voxel_sieve.hpp"

namespace backsight {

/// Opens an export's sources one at a time, and goes on in the same file while its scans come in order.
class SourceFiles {
 public:
  ScanReader& reader_for(const ExportedScan& scan, const Progress& progress);

 private:
  ExportedScan last_;
  std::unique_ptr<ScanReader> reader_;
};

Eigen::AlignedBox3d bounds_of(std::span<const Eigen::Vector3d> positions);

/// One pass over an export's parts: their valid points, moved and thinned.
class PartStream {
 public:
  /// With `best`, that does the thinning.
  PartStream(std::optional<double> spacing, BestPoints* best)
      : spacing_(best == nullptr ? spacing : std::nullopt), best_(best) {
    if (best != nullptr) best->start_pass();
  }

  /// `sink` may run on another thread. Returns the header as reading has left it. `rounding` sees the points
  /// before they are moved.
  const ScanHeader& read(const ExportPlan::Part& part, const BlockSink& sink, const Progress& progress,
                         FloatRounding* rounding = nullptr);

 private:
  void move(const ExportPlan::Part& part, PointBlock& block);
  void thin(PointBlock& block);

  std::optional<double> spacing_;
  BestPoints* best_;
  SourceFiles sources_;
  /// Parts of one output scan are thinned together.
  std::optional<std::pair<size_t, size_t>> sifted_output_;
  std::optional<VoxelSieve> sieve_;
  std::optional<Eigen::Vector3d> sieve_origin_;
  std::vector<uint32_t> kept_;
};

/// The first pass: counts, bounds and values go into `part.found`. A grid that `format` could not fill is
/// dropped.
void survey_part(PartStream& stream, const OutputFormat& format, ExportPlan::Part& part, Losses& losses,
                 const Progress& progress);

/// One scan with the points and fields of all. Several stations also get the field "station".
OutputScan merged(std::span<const ExportPlan::Part> parts, Losses& losses);

/// Turns a part's blocks into those that the output scan's fields ask for.
class FieldMap {
 public:
  FieldMap(const OutputScan& source, const ScanHeader& output, size_t station_number);

  const PointBlock& apply(PointBlock& block);

 private:
  struct Entry {
    std::optional<size_t> field;
    double gain = 1;
    double bias = 0;
    bool is_rounded = false;
    bool keeps_type = false;
  };

  std::vector<Entry> entries_;
  PointBlock mapped_;
};

}  // namespace backsight
