#pragma once

#include <functional>
#include <map>

#include "engine/core/progress.hpp"
#include "engine/geometry/scan.hpp"

namespace backsight {

enum class ScalarType : uint8_t {
  kInt8,
  kUint8,
  kInt16,
  kUint16,
  kInt32,
  kUint32,
  kInt64,
  kUint64,
  kFloat,
  kDouble
};

/// Calls `use` with a zero of the C++ type.
template <class Use>
auto with_scalar_type(ScalarType type, const Use& use) {
  switch (type) {
    case ScalarType::kInt8:
      return use(int8_t{});
    case ScalarType::kUint8:
      return use(uint8_t{});
    case ScalarType::kInt16:
      return use(int16_t{});
    case ScalarType::kUint16:
      return use(uint16_t{});
    case ScalarType::kInt32:
      return use(int32_t{});
    case ScalarType::kUint32:
      return use(uint32_t{});
    case ScalarType::kInt64:
      return use(int64_t{});
    case ScalarType::kUint64:
      return use(uint64_t{});
    case ScalarType::kFloat:
      return use(float{});
    case ScalarType::kDouble:
      break;
  }
  return use(double{});
}

inline size_t size_of(ScalarType type) {
  return with_scalar_type(type, [](auto zero) { return sizeof(zero); });
}

inline bool is_wide_integer(ScalarType type) {
  return type == ScalarType::kInt64 || type == ScalarType::kUint64;
}

struct ValueRange {
  double low = 0;
  double high = 0;

  bool operator==(const ValueRange&) const = default;
};

/// An attribute of every point. Known ones have the same name in every format: intensity, red, green, blue,
/// nx, ny, nz, and the row and column of a grid.
struct Field {
  std::string name;
  ScalarType type = ScalarType::kFloat;
  /// From black to white, where the file or its format says so.
  std::optional<ValueRange> range{};
  /// How a LAS file describes these extra bytes.
  std::string las_entry{};
};

struct E57Extras;
struct LasHeader;

/// What a file says about one of its scans before the points.
struct ScanHeader {
  std::string name;
  std::vector<Field> fields;
  std::optional<double> metres_per_unit;
  std::optional<Eigen::Vector3d> scanner;
  std::optional<ScanGrid> grid;
  /// `file_from_scanner`. It has been applied to the points and their normals.
  std::optional<Pose> pose{};
  /// Only where heights have a unit of their own.
  std::optional<double> metres_per_height_unit{};
  bool is_in_degrees = false;
  /// The coordinate reference system, as WKT or as "EPSG:n".
  std::string reference_system{};
  /// All that a LAS file says before and after its points, so that it can be said again.
  std::shared_ptr<const LasHeader> las{};
  /// E57's other elements of the scan, such as those on the sensor, the weather and the time, as XML.
  std::string e57_notes{};
  /// As in `Scan`.
  std::optional<double> time{};
  /// What the file holds besides, and no export keeps: "the faces". Reading the points may add to it.
  std::vector<std::string> passed_over{};
  /// As in `Scan`. Reading the points may add to them.
  std::vector<std::string> remarks{};
  /// Whether the points are the vertices of a mesh.
  bool has_faces = false;
  /// The seconds of GPS time at which the field gps_time is zero. Absent if it counts within a week.
  std::optional<double> gps_time_origin{};
  /// What else an E57 holds for this scan, so that it can be written again.
  std::shared_ptr<const E57Extras> e57{};

  void pass_over(const std::string& what) {
    if (std::find(passed_over.begin(), passed_over.end(), what) == passed_over.end())
      passed_over.push_back(what);
  }

  /// The index of a field.
  std::optional<size_t> find(std::string_view field) const {
    for (size_t i = 0; i < fields.size(); ++i) {
      if (fields[i].name == field) return i;
    }
    return std::nullopt;
  }
};

/// Whether the user's unit contradicts the file, and so its reference system.
inline bool overrules_system(const ReadHints& hints, const ScanHeader& header) {
  return hints.metres_per_unit &&
         (header.is_in_degrees || header.metres_per_height_unit ||
          header.metres_per_unit.value_or(*hints.metres_per_unit) != *hints.metres_per_unit);
}

/// A run of points in file coordinates. Invalid ones are not finite.
struct PointBlock {
  static constexpr size_t kCapacity = 8192;

  std::vector<Eigen::Vector3d> positions;
  /// A column for each of the header's fields, or none if attributes were not asked for.
  std::vector<std::vector<double>> attributes;
  /// With the attributes of a LAS file, its records as they are.
  std::string records{};
  /// The exact bits of 64-bit integers, by field, where the reader has them. `attributes` has them rounded.
  std::map<size_t, std::vector<uint64_t>> wide_integers{};
};

/// Also turns the directions of LAS's waveforms.
void turn_normals(const Eigen::Matrix3d& rotation, const ScanHeader& header, PointBlock& block);
/// `kept` ascends.
void keep_points(std::span<const uint32_t> kept, PointBlock& block);

enum class Attributes : uint8_t { kSkip, kRead };

/// May change the block, which is reused afterwards.
using BlockSink = std::function<void(PointBlock& block)>;

/// Takes a polygon as the numbers of its vertices, from zero.
using FaceSink = std::function<void(std::span<const uint32_t> corners)>;

/// Calls `read` with a sink, and passes its blocks to `take` in order, on another thread while it reads on.
void relay_blocks(const std::function<void(const BlockSink&)>& read, const BlockSink& take);

/// An open file whose headers have been read. Each scan can be streamed once, in order; any may be passed
/// over.
class ScanReader {
 public:
  virtual ~ScanReader() = default;
  virtual const std::vector<ScanHeader>& scans() const = 0;
  virtual void read(size_t scan, Attributes attributes, const BlockSink& sink, const Progress& progress) = 0;
  /// After `read`, where the header says that there are any.
  virtual void read_faces(const FaceSink& /*sink*/, const Progress& /*progress*/) {}
};

/// Nothing appears under the file's name before `finish`.
class ScanWriter {
 public:
  virtual ~ScanWriter() = default;
  virtual void write(const PointBlock& block) = 0;
  virtual void finish() = 0;
  /// Ends one scan of the file and starts the next; formats without scans just go on.
  virtual void next_scan() {}
};

}  // namespace backsight
