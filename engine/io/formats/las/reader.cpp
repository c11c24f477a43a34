#include <fmt/format.h>

#include "engine/io/bytes.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/formats/las/laz_codec.hpp"
#include "engine/io/formats/las/point_layout.hpp"
#include "engine/io/formats/las/reference_system.hpp"

namespace backsight {
namespace {

/// The first versions of LASzip packed all points in one run, and left the size of a chunk zero. The codec
/// would take that for chunks of varying size.
LasHeader with_chunk_size(LasHeader las) {
  constexpr uint16_t kUnchunked = 1;
  constexpr size_t kChunkSizePlace = 12;
  constexpr uint32_t kLargestFixedSize = 0xFFFF'FFFE;
  std::string& record = las.compression;
  if (record.size() >= kChunkSizePlace + 4 && load<uint16_t>(record.data()) == kUnchunked)
    store(&record[kChunkSizePlace], kLargestFixedSize);
  return las;
}

class LasReader : public ScanReader {
 public:
  explicit LasReader(const std::filesystem::path& path)
      : file_(path),
        las_(std::make_shared<LasHeader>(read_las_header(file_))),
        fields_(las_fields(*las_)),
        headers_(1) {
    ScanHeader& header = headers_.front();
    header.name = path.stem().string();
    header.las = las_;
    read_reference_system(*las_, header);
    for (const LasField& field : fields_) {
      const bool is_scaled = field.scale != 1 || field.offset != 0;
      header.fields.push_back({field.name, is_scaled ? ScalarType::kDouble : field.type, {}, field.entry});
    }
    if (header.find("gps_time")) header.gps_time_origin = las_->gps_time_origin();
    if (las_->had_octree) header.passed_over.emplace_back("the COPC index");
    if ((las_->encoding & 4U) != 0)
      header.passed_over.emplace_back("the waveforms in a .wdp file, unless you copy it");
    check_count();
  }

  const std::vector<ScanHeader>& scans() const override { return headers_; }

  void read(size_t /*scan*/, Attributes attributes, const BlockSink& sink,
            const Progress& progress) override {
    const LasHeader& las = *las_;
    const bool is_packed = !las.compression.empty() && las.points > 0;
    const std::unique_ptr<ChildProcess> codec = is_packed ? unpack_laz(with_chunk_size(las)) : nullptr;
    const std::string step = "Reading " + file_.path().filename().string();
    PointBlock block;
    std::string records;
    for (uint64_t first = 0; first < las.points; first += PointBlock::kCapacity) {
      progress.report(static_cast<double>(first) / static_cast<double>(las.points), step);
      const size_t size = std::min<uint64_t>(PointBlock::kCapacity, las.points - first) * las.record_size;
      if (codec) {
        codec->read(size, records);
      } else {
        file_.read_at(las.points_place + first * las.record_size, size, records);
      }
      if (records.size() < size) {
        progress.throw_if_cancelled();
        file_.fail(fmt::format(
            "the points after the first {} of {} cannot be unpacked; it is truncated or damaged ({})", first,
            las.points, codec->wait()));
      }
      decode_positions(records, block);
      block.attributes.resize(attributes == Attributes::kRead ? fields_.size() : 0);
      for (size_t i = 0; i < block.attributes.size(); ++i) {
        fields_[i].decode(records, las.record_size, block.attributes[i]);
        if (is_wide_integer(headers_.front().fields[i].type))
          load_wide_integers(records, las.record_size, fields_[i].place, block.wide_integers[i]);
      }
      if (attributes == Attributes::kRead) block.records.swap(records);
      sink(block);
    }
  }

 private:
  /// A writer that died leaves its points behind a header that counts none.
  void check_count() const {
    const bool has_more = las_->compression.empty() && las_->extended_records.empty() &&
                          file_.size() - las_->points_place >= las_->record_size;
    if (las_->points == 0 && has_more)
      file_.fail("the header declares no points, but data follows it; the count is wrong");
  }

  void decode_positions(std::string_view records, PointBlock& block) const {
    const size_t record_size = las_->record_size;
    const Eigen::Vector3d scale = las_->scale;
    const Eigen::Vector3d offset = las_->offset;
    block.positions.resize(records.size() / record_size);
    const char* record = records.data();
    for (Eigen::Vector3d& position : block.positions) {
      for (int axis = 0; axis < 3; ++axis)
        position[axis] = load<int32_t>(record + 4 * axis) * scale[axis] + offset[axis];
      record += record_size;
    }
  }

  InputFile file_;
  std::shared_ptr<const LasHeader> las_;
  std::vector<LasField> fields_;
  std::vector<ScanHeader> headers_;
};

}  // namespace

std::unique_ptr<ScanReader> open_las(const Opening& opening) {
  return std::make_unique<LasReader>(opening.path);
}

}  // namespace backsight
