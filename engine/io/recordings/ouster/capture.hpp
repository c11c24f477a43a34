#pragma once

#include "engine/core/progress.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/io/recordings/datagrams.hpp"
#include "engine/io/recordings/ouster/packet_recording.hpp"

namespace backsight::ouster {

bool is_capture(const std::filesystem::path& file);

/// A packet capture of an Ouster sensor, with its metadata beside it.
class Capture : public PacketRecording {
 public:
  explicit Capture(const std::filesystem::path& path, const Progress& progress = {});

 private:
  bool is_ours(const Datagram& datagram) const;
  void find_frames(const Progress& progress);
  void read_packets(uint64_t begin, uint64_t end, const PacketSink& sink) const override;

  /// Empty and zero for any.
  std::string sender_;
  uint16_t port_;
};

/// Writes a capture, and its metadata beside it.
class CaptureWriter {
 public:
  CaptureWriter(const std::filesystem::path& file, Metadata metadata);

  void add(const RawSweep& sweep);
  void finish();

 private:
  std::filesystem::path path_;
  AtomicFile file_;
  Metadata metadata_;
  uint16_t frames_ = 0;
  uint16_t datagrams_ = 0;
};

}  // namespace backsight::ouster
