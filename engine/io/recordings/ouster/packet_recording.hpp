#pragma once

#include <deque>

#include "engine/io/recordings/ouster/packets.hpp"
#include "engine/io/recordings/recording.hpp"

namespace backsight::ouster {

/// The frames of one sensor, from its lidar packets in a capture or a bag. Opening reads them all once, to
/// note where each frame lies.
class PacketRecording : public Recording {
 public:
  PacketRecording(const PacketRecording&) = delete;
  PacketRecording& operator=(const PacketRecording&) = delete;
  ~PacketRecording() override = default;

  LidarFrame frame(size_t index) const;
  std::optional<LidarFrame> own_frame(size_t index) const override { return frame(index); }
  RecordedScan scan(size_t index) const override;

 protected:
  using PacketSink = std::function<void(std::string_view packet)>;

  PacketRecording(std::filesystem::path path, Metadata described);

  size_t packet_bytes() const { return layout_.packet_bytes(); }
  /// Takes note of a packet of that size, which lies from `begin` to `end`. False if it has no valid column.
  bool note(std::string_view packet, uint64_t begin, uint64_t end);
  /// After the last packet.
  void note_losses();
  /// Passes on the sensor's packets between two such places.
  virtual void read_packets(uint64_t begin, uint64_t end, const PacketSink& sink) const = 0;

  const Metadata metadata;

 private:
  /// Where a frame's packets lie.
  struct Stretch {
    uint16_t id = 0;
    uint64_t begin = 0;
    uint64_t end = 0;
    size_t columns = 0;
  };

  PacketLayout layout_;
  std::vector<SpinningLidar::Ray> rays_;
  std::vector<Stretch> stretches_;
  /// The columns that have come of the last few frames, the latest first.
  std::deque<std::vector<bool>> ticked_;
};

}  // namespace backsight::ouster
