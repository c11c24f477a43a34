#pragma once

#include "engine/core/progress.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/io/recordings/datagrams.hpp"
#include "engine/io/recordings/ouster/packets.hpp"

namespace backsight::ouster {

bool is_capture(const std::filesystem::path& file);

/// A recording of an Ouster sensor. Opening reads it once, to note where each frame lies.
class Capture {
 public:
  explicit Capture(std::filesystem::path file, const Progress& progress = {});
  Capture(const Capture&) = delete;
  Capture& operator=(const Capture&) = delete;
  ~Capture() = default;

  const Metadata& metadata() const { return metadata_; }
  size_t size() const { return stretches_.size(); }
  /// What was lost, as sentences that name the file.
  const std::vector<std::string>& problems() const { return problems_; }

  /// Safe from several threads at once.
  LidarFrame frame(size_t index) const;
  double seconds_of(size_t index) const { return stretches_.at(index).seconds; }

 private:
  /// The part of the file that holds a frame's packets.
  struct Stretch {
    uint16_t id = 0;
    uint64_t begin = 0;
    uint64_t end = 0;
    double seconds = 0;
    size_t columns = 0;
  };

  bool is_ours(const Datagram& datagram) const;
  void find_frames(const Progress& progress);
  void note_losses();

  std::filesystem::path file_;
  Metadata metadata_;
  PacketLayout layout_;
  std::vector<SpinningLidar::Ray> rays_;
  std::string sender_;
  std::vector<Stretch> stretches_;
  std::vector<std::string> problems_;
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
