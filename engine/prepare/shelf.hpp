#pragma once

#include <atomic>
#include <cstdio>
#include <optional>

#include "engine/prepare/level.hpp"
#include "engine/prepare/range_image.hpp"

namespace backsight {

/// A file without a name, for what would not fit in memory. It is gone when it is closed, however the program
/// ends.
class SpillFile {
 public:
  /// In the user's cache, since the folder for temporary files is often memory itself.
  SpillFile();

  struct Extent {
    size_t offset = 0;
    size_t bytes = 0;
  };

  // Both are safe from any thread, and fail if the disk refuses.
  template <class Item>
  std::optional<Extent> write(std::span<const Item> items) {
    return write_bytes(std::as_bytes(items));
  }
  template <class Item>
  bool read(const Extent& extent, std::vector<Item>& items) const {
    items.resize(extent.bytes / sizeof(Item));
    return read_bytes(extent.offset, std::as_writable_bytes(std::span(items)));
  }

 private:
  std::optional<Extent> write_bytes(std::span<const std::byte> bytes);
  bool read_bytes(size_t offset, std::span<std::byte> bytes) const;

  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  std::atomic<size_t> end_ = 0;
};

/// What has been derived from one scan, kept beyond the life of a `PreparedScan`: its levels and its range
/// image on disk, and the rest here.
class Shelf {
 public:
  explicit Shelf(std::shared_ptr<SpillFile> file) : file_(std::move(file)) {}

  /// Read back if it has been made before.
  Level level(PointSpan points, float voxel, const Viewpoint& eye, const Progress& progress) const;

  /// The same for what `make` gives, which may be null.
  std::shared_ptr<const RangeImage> range_image(
      const std::function<std::shared_ptr<const RangeImage>()>& make) const;

  Lazy<float> natural_voxel;
  Lazy<Viewpoint> viewpoint;

 private:
  std::shared_ptr<SpillFile> file_;
  mutable std::mutex mutex_;
  /// By voxel size: the centroids, and the surface's points and normals.
  mutable std::map<float, std::array<SpillFile::Extent, 3>> levels_;
  /// Without its ranges, and its solid points and normals, which are on disk.
  mutable std::optional<std::pair<RangeImage, std::array<SpillFile::Extent, 3>>> range_image_;
};

}  // namespace backsight
