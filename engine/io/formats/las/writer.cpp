#include "engine/io/atomic_file.hpp"
#include "engine/io/bytes.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/formats/las/laz_codec.hpp"
#include "engine/io/formats/las/output_plan.hpp"
#include "engine/io/formats/las/point_layout.hpp"
#include "engine/io/splats.hpp"

namespace backsight {
namespace {

class LasWriter : public ScanWriter {
 public:
  explicit LasWriter(const OutputFile& file)
      : file_(file.path),
        las_(*file.frame),
        source_(file.scans.front().header.las),
        copies_records_(copies_las_records(file)),
        slots_(las_fields(las_)),
        station_ids_(station_ids_for(file.scans.front())) {
    match_fields(file.scans.front());
    las_.points = 0;
    las_.points_by_return = {};
    las_.bounds.setEmpty();
    las_.times = times_in(file.scans.front());
    file_.write(las_header_bytes(las_, 0));
    las_.points_place = file_.size();
    if (!las_.compression.empty()) codec_ = pack_laz(las_, file_.descriptor());
  }

  void write(const PointBlock& block) override {
    const size_t size = las_.record_size;
    if (block.positions.empty()) return;
    if (copies_records_ && size == source_->record_size) {
      records_ = block.records;
    } else {
      records_.assign(block.positions.size() * size, '\0');
      for (size_t i = 0; i < block.positions.size(); ++i) {
        // The first of one return, unless the attributes say otherwise.
        records_[i * size + 14] = las_.point_format < 6 ? 0x09 : 0x11;
        if (copies_records_)
          block.records.copy(&records_[i * size], source_->record_size, i * source_->record_size);
      }
    }
    for (const auto& [field, slot] : encoded_) {
      slots_[slot].encode(block.attributes[field], size, records_);
      if (is_wide_integer(slots_[slot].type))
        store_wide_integers(block, field, &records_[slots_[slot].place], size);
    }
    if (station_ids_) store_station_ids(block.attributes[station_ids_->field]);
    store_positions(block.positions);
    if (!codec_) {
      file_.write(records_);
    } else if (!codec_->write(records_)) {
      fail_with(codec_->wait());
    }
  }

  void finish() override {
    if (codec_) {
      if (const std::string fault = codec_->wait(); !fault.empty()) fail_with(fault);
      file_.go_to_end();
    }
    const uint64_t extended_place = file_.size();
    for (const LasRecord& record : las_.extended_records) {
      file_.write(las_record_heading(record, true) + record.data);
      if (record.data.size() < record.size) copy_from_source(record);
    }
    file_.overwrite(0, las_header_bytes(las_, extended_place));
    file_.commit();
  }

 private:
  [[noreturn]] void fail_with(const std::string& fault) const {
    throw InputError(las_.file, "cannot be written: " + fault);
  }

  static ValueRange times_in(const OutputScan& scan) {
    return scan.values.contains("gps_time") ? scan.values.at("gps_time").range() : ValueRange();
  }

  void store_station_ids(std::span<const double> stations) {
    const size_t place = std::ranges::find(slots_, "point_source_id", &LasField::name)->place;
    for (size_t i = 0; i < stations.size(); ++i) {
      char* const id = &records_[i * las_.record_size + place];
      if (load<uint16_t>(id) == 0) store(id, narrowed<uint16_t>(station_ids_->offset + stations[i]));
    }
  }

  void store_positions(std::span<const Eigen::Vector3d> positions) {
    // Adding this rounds a double to a whole number, which then lies in its lowest bits.
    constexpr double kRounder = 0x1.8p52;
    const size_t size = las_.record_size;
    for (int axis = 0; axis < 3; ++axis) {
      const double offset = las_.offset[axis];
      const double per_step = 1 / las_.scale[axis];
      char* const first = &records_[sizeof(int32_t) * axis];
      int32_t least = std::numeric_limits<int32_t>::max();
      int32_t most = std::numeric_limits<int32_t>::min();
      for (size_t i = 0; i < positions.size(); ++i) {
        const double exact = std::clamp((positions[i][axis] - offset) * per_step, -0x1p31, 0x1p31 - 1);
        const auto steps = static_cast<int32_t>(std::bit_cast<uint64_t>(exact + kRounder));
        store(first + i * size, steps);
        least = std::min(least, steps);
        most = std::max(most, steps);
      }
      for (const int32_t steps : {least, most}) {
        las_.bounds.min()[axis] = std::min(las_.bounds.min()[axis], steps * las_.scale[axis] + offset);
        las_.bounds.max()[axis] = std::max(las_.bounds.max()[axis], steps * las_.scale[axis] + offset);
      }
    }
    const unsigned mask = las_.point_format < 6 ? 7U : 15U;
    uint64_t firsts = 0;
    for (size_t place = 14; place < records_.size(); place += size) {
      const unsigned number = load<uint8_t>(&records_[place]) & mask;
      firsts += number == 1 ? 1 : 0;
      if (number > 1) ++las_.points_by_return[number - 1];
    }
    las_.points_by_return[0] += firsts;
    las_.points += positions.size();
  }

  /// Copied records need only their directions anew, and any number of their station.
  void match_fields(const OutputScan& scan) {
    const std::vector<LasField> standard = standard_las_fields(las_.point_format);
    size_t next_extra = standard.size();
    for (size_t field = 0; field < scan.header.fields.size(); ++field) {
      const std::string& name = scan.header.fields[field].name;
      const auto has_name = [&](const LasField& slot) { return slot.name == name; };
      const size_t slot = std::find_if(standard.begin(), standard.end(), has_name) - standard.begin();
      if (!copies_records_) {
        encoded_.emplace_back(field, slot < standard.size() ? slot : next_extra++);
      } else if (slots_[field].place >= source_->record_size ||
                 (!scan.is_unmoved && (name == "nx" || name == "ny" || name == "nz" ||
                                       name.starts_with("wave_d") || is_splat_shape(name)))) {
        encoded_.emplace_back(field, field);
      }
    }
  }

  void copy_from_source(const LasRecord& record) {
    constexpr uint64_t kPiece = uint64_t{1} << 20U;
    const InputFile source(source_->file);
    for (uint64_t done = 0; done < record.size; done += kPiece) {
      source.read_at(record.place + done, std::min(kPiece, record.size - done), records_);
      file_.write(records_);
    }
  }

  AtomicFile file_;
  LasHeader las_;
  std::shared_ptr<const LasHeader> source_;
  bool copies_records_;
  std::vector<LasField> slots_;
  std::optional<StationIds> station_ids_;
  /// Which of the block's fields goes into which slot.
  std::vector<std::pair<size_t, size_t>> encoded_;
  std::string records_;
  /// After the file, so that it stops before the draft goes.
  std::unique_ptr<ChildProcess> codec_;
};

void fit_laz(OutputFile& file, Losses& losses) {
  fit_las(file, losses);
  auto las = std::make_shared<LasHeader>(*file.frame);
  las->compression = describe_laz(*las);
  file.frame = las;
}

std::unique_ptr<ScanWriter> create_las(const OutputFile& file) {
  return std::make_unique<LasWriter>(file);
}

}  // namespace

const OutputFormat kLasOutput = {.name = "LAS",
                                 .holds_unit = true,
                                 .holds_reference_system = true,
                                 .fit = fit_las,
                                 .create = create_las,
                                 .holds_wide_integers = true};
const OutputFormat kLazOutput = {.name = "LAZ",
                                 .holds_unit = true,
                                 .holds_reference_system = true,
                                 .fit = fit_laz,
                                 .create = create_las,
                                 .holds_wide_integers = true};

}  // namespace backsight
