#include <fmt/format.h>

#include <cstring>

#include "engine/io/atomic_file.hpp"
#include "engine/io/bytes.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/formats/ply_types.hpp"

namespace backsight {
namespace {

const PlyType& ply_type_for(ScalarType type) {
  return *std::ranges::find(kPlyTypes, type, &PlyType::type);
}

/// Binary, with double coordinates so that georeferenced points keep their place.
class PlyWriter : public ScanWriter {
 public:
  PlyWriter(const std::filesystem::path& path, ScanHeader header) : file_(path), header_(std::move(header)) {
    for (Field& field : header_.fields) {
      std::replace_if(
          field.name.begin(), field.name.end(), [](char c) { return c <= ' ' || c > '~' || c == '"'; }, '_');
      record_size_ += size_of(field.type);
    }
    file_.write(header_text());
  }

  void write(const PointBlock& block) override {
    records_.resize(block.positions.size() * record_size_);
    for (size_t i = 0; i < block.positions.size(); ++i) {
      std::memcpy(&records_[i * record_size_], block.positions[i].data(), kPositionSize);
    }
    size_t place = kPositionSize;
    for (size_t field = 0; field < header_.fields.size(); ++field) {
      store_column(block.attributes[field], header_.fields[field].type, records_.data() + place,
                   record_size_);
      if (is_wide_integer(header_.fields[field].type))
        store_wide_integers(block, field, records_.data() + place, record_size_);
      place += size_of(header_.fields[field].type);
    }
    file_.write(records_);
    count_ += block.positions.size();
  }

  void finish() override {
    file_.overwrite(0, header_text());
    file_.commit();
  }

 private:
  static constexpr size_t kPositionSize = 3 * sizeof(double);

  /// Equally long for every count, which is known only at the end.
  std::string header_text() const {
    const std::string count = std::to_string(count_);
    std::string text = "ply\nformat binary_little_endian 1.0\ncomment Backsight" +
                       std::string(20 - count.size(), ' ') + "\n";
    text += header_comments(header_, "comment");
    text += "element vertex " + count + "\nproperty double x\nproperty double y\nproperty double z\n";
    for (const Field& field : header_.fields)
      text += fmt::format("property {} {}\n", ply_type_for(field.type).name, field.name);
    return text + "end_header\n";
  }

  AtomicFile file_;
  ScanHeader header_;
  size_t record_size_ = kPositionSize;
  uint64_t count_ = 0;
  std::string records_;
};

void fit_ply(OutputFile& file, Losses& losses) {
  OutputScan& scan = file.scans.front();
  // Readers take PLY's colours for bytes. Colours that were no bytes in such a file stay as they were.
  if (has_colour(scan.header) && (scan.header.las || scan.header.fields[*scan.header.find("red")].range))
    make_colours_bytes(scan, losses);
}

std::unique_ptr<ScanWriter> create_planned_ply(const OutputFile& file) {
  return create_ply(file.path, file.scans.front().header);
}

}  // namespace

const OutputFormat kPlyOutput = {
    .name = "PLY", .holds_scanner = true, .holds_unit = true, .fit = fit_ply, .create = create_planned_ply};

std::unique_ptr<ScanWriter> create_ply(const std::filesystem::path& path, const ScanHeader& header) {
  ScanHeader standard = header;
  for (Field& field : standard.fields) {
    if (is_wide_integer(field.type)) field.type = ScalarType::kDouble;
  }
  return create_wide_ply(path, standard);
}

std::unique_ptr<ScanWriter> create_wide_ply(const std::filesystem::path& path, const ScanHeader& header) {
  return std::make_unique<PlyWriter>(path, header);
}

}  // namespace backsight
