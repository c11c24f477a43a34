#include <fmt/format.h>

#include "engine/io/formats/formats.hpp"
#include "engine/io/formats/record_reader.hpp"

namespace backsight {
namespace {

/// Bare little-endian floats in metres, in the sensor's frame.
class LidarFrameReader : public RecordReader {
 public:
  LidarFrameReader(const std::filesystem::path& path, std::string_view format,
                   const std::vector<std::string>& names)
      : RecordReader(path), record_size_(names.size() * sizeof(float)) {
    std::vector<Column> columns;
    columns.reserve(names.size());
    for (const std::string& name : names)
      columns.push_back({name, ScalarType::kFloat, columns.size() * sizeof(float)});
    set_columns(columns);
    header().metres_per_unit = 1;
    if (file.size() % record_size_ != 0) {
      file.fail(
          fmt::format("{} bytes are not a whole number of {}-byte points; it is truncated or not a {} scan",
                      file.size(), record_size_, format));
    }
    // Without a signature, only the numbers can tell another kind of file.
    PointBlock start;
    decode(file.peek(256 * record_size_), record_size_, false, Attributes::kSkip, start);
    const auto is_absurd = [](const Eigen::Vector3d& position) { return position.norm() > 1e8; };
    if (std::any_of(start.positions.begin(), start.positions.end(), is_absurd)) {
      file.fail(fmt::format("its numbers are not coordinates; it is not a {} scan", format));
    }
  }

  void read(size_t /*scan*/, Attributes attributes, const BlockSink& sink,
            const Progress& progress) override {
    stream_binary(file.size() / record_size_, record_size_, false, attributes, sink, progress);
  }

 private:
  size_t record_size_;
};

}  // namespace

std::unique_ptr<ScanReader> open_kitti(const Opening& opening) {
  return std::make_unique<LidarFrameReader>(opening.path, "KITTI",
                                            std::vector<std::string>{"x", "y", "z", "intensity"});
}

std::unique_ptr<ScanReader> open_nuscenes(const Opening& opening) {
  return std::make_unique<LidarFrameReader>(opening.path, "nuScenes",
                                            std::vector<std::string>{"x", "y", "z", "intensity", "ring"});
}

}  // namespace backsight
