#include "engine/io/recordings/velodyne/capture.hpp"

#include <set>

#include "engine/io/formats/formats.hpp"
#include "engine/io/input_file.hpp"
#include "engine/io/recordings/datagrams.hpp"
#include "engine/io/recordings/velodyne/packets.hpp"

namespace backsight::velodyne {
namespace {

class TurnCapture : public Recording {
 public:
  TurnCapture(const std::filesystem::path& path, const Progress& progress) : Recording(path) {
    const auto size = static_cast<double>(InputFile(file).size());
    DatagramReader reader(file);
    bool has_others = false;
    std::set<std::string> senders_with_gps;
    while (const std::optional<Datagram> datagram = reader.next()) {
      progress.report(static_cast<double>(datagram->place) / size, "Finding the frames");
      if (has_gps_time(datagram->payload)) senders_with_gps.insert(datagram->sender);
      if (!is_packet(datagram->payload)) continue;
      if (turns_.empty()) sender_ = {datagram->sender, datagram->port};
      has_others |= !is_ours(*datagram);
      if (is_ours(*datagram)) note(*datagram);
    }
    // One packet does not tell its sensor.
    if (turns_.size() > 1 && turns_.back().packets < 3) {
      turns_[turns_.size() - 2].packets += turns_.back().packets;
      turns_.pop_back();
    }
    // The sensor counts from the hour if GPS sets its clock, and else from when it was switched on.
    if (senders_with_gps.contains(sender_.first)) clock_offset_ = 3600 * std::round(clock_offset_ / 3600);
    for (const Turn& turn : turns_)
      arrivals.push_back(clock_offset_ + (turn.first_seconds + turn.last_seconds) / 2);
    if (!reader.fault().empty()) problems.push_back(file.string() + ": " + reader.fault());
    if (has_others)
      problems.push_back(file.string() + ": it holds several Velodynes, of which the first is read");
  }

  RecordedScan scan(size_t index) const override {
    DatagramReader reader(file);
    reader.go_to(turns_.at(index).begin);
    std::vector<std::string> packets;
    while (packets.size() < turns_[index].packets) {
      const std::optional<Datagram> datagram = reader.next();
      if (!datagram) throw InputError(file, "the file has changed since it was opened; open it again");
      if (is_packet(datagram->payload) && is_ours(*datagram)) packets.emplace_back(datagram->payload);
    }
    try {
      return decode_turn(packets);
    } catch (const InputError& error) {
      throw InputError(file, error.what());
    }
  }

 private:
  struct Turn {
    uint64_t begin = 0;
    double first_seconds = 0;
    double last_seconds = 0;
    size_t packets = 0;
  };

  bool is_ours(const Datagram& datagram) const {
    return std::pair(datagram.sender, datagram.port) == sender_;
  }

  void note(const Datagram& datagram) {
    // A sensor that does not spin has no turns to end its frames.
    constexpr size_t kMostPacketsInTurn = 2000;
    if (turns_.empty()) {
      last_packet_ = datagram.payload;
      seconds_ = seconds_past_hour(last_packet_);
      clock_offset_ = datagram.seconds - seconds_;
    }
    const int64_t gap = microseconds_between(last_packet_, datagram.payload);
    const int step = (azimuth_of(datagram.payload) - azimuth_of(last_packet_) + 72'000) % 36'000;
    // A packet that comes late steps back.
    turned_ += gap < 0 && step > 18'000 ? step - 36'000 : step;
    seconds_ += 1e-6 * static_cast<double>(gap);
    last_packet_ = datagram.payload;
    if (turns_.empty() || turned_ >= 36'000 || gap > 200'000 || turns_.back().packets == kMostPacketsInTurn) {
      turns_.push_back({datagram.place, seconds_});
      turned_ %= 36'000;
    }
    turns_.back().last_seconds = seconds_;
    ++turns_.back().packets;
  }

  std::pair<std::string, uint16_t> sender_;
  std::vector<Turn> turns_;
  std::string last_packet_;
  /// In hundredths of a degree.
  int turned_ = 0;
  double seconds_ = 0;
  /// The capture's clock less the sensor's.
  double clock_offset_ = 0;
};

}  // namespace

bool is_capture(const std::filesystem::path& file) {
  constexpr int kLookedAt = 300;
  const Format* const format = find_format(file);
  if (format == nullptr || format->reader != open_ouster) return false;
  DatagramReader reader(file);
  size_t all = 0;
  size_t ours = 0;
  for (int i = 0; i < kLookedAt; ++i) {
    const std::optional<Datagram> datagram = reader.next();
    if (!datagram) break;
    all += datagram->payload.size();
    ours += is_packet(datagram->payload) ? kPacketBytes : 0;
  }
  return 2 * ours > all;
}

std::shared_ptr<const Recording> open_capture(const std::filesystem::path& file, const Progress& progress) {
  return std::make_shared<TurnCapture>(file, progress);
}

}  // namespace backsight::velodyne
