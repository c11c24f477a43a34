#include "engine/prepare/shelf.hpp"

#include <fcntl.h>
#include <unistd.h>

#include "engine/core/installation.hpp"

namespace backsight {
namespace {

std::FILE* open_nameless_file() {
  const std::filesystem::path folder = user_folder("XDG_CACHE_HOME", ".cache");
  std::error_code ignored;
  std::filesystem::create_directories(folder, ignored);
  const int descriptor = open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
  return descriptor < 0 ? std::tmpfile() : fdopen(descriptor, "w+");
}

}  // namespace

SpillFile::SpillFile() : file_(open_nameless_file(), std::fclose) {}

std::optional<SpillFile::Extent> SpillFile::write_bytes(std::span<const std::byte> bytes) {
  const Extent extent{end_.fetch_add(bytes.size()), bytes.size()};
  const bool is_written = file_ && std::cmp_equal(pwrite(fileno(file_.get()), bytes.data(), bytes.size(),
                                                         static_cast<off_t>(extent.offset)),
                                                  bytes.size());
  return is_written ? std::optional(extent) : std::nullopt;
}

bool SpillFile::read_bytes(size_t offset, std::span<std::byte> bytes) const {
  return std::cmp_equal(pread(fileno(file_.get()), bytes.data(), bytes.size(), static_cast<off_t>(offset)),
                        bytes.size());
}

Level Shelf::level(PointSpan points, float voxel, const Viewpoint& eye, const Progress& progress) const {
  std::unique_lock lock(mutex_);
  const auto known = levels_.find(voxel);
  const auto* const extents = known == levels_.end() ? nullptr : &known->second;
  lock.unlock();
  if (extents != nullptr) {
    Points centroids;
    Surface surface;
    if (file_->read((*extents)[0], centroids) && file_->read((*extents)[1], surface.points) &&
        file_->read((*extents)[2], surface.normals))
      return {voxel, eye, std::move(centroids), std::move(surface)};
  }
  const Level made(points, voxel, eye, progress);
  const SurfaceSpan surface = made.surface();
  const std::array parts = {made.centroids(), surface.points, surface.normals};
  std::vector<SpillFile::Extent> written;
  for (const PointSpan part : parts) {
    if (const std::optional<SpillFile::Extent> extent = file_->write(part)) written.push_back(*extent);
  }
  lock.lock();
  if (written.size() == parts.size())
    levels_.try_emplace(voxel, std::array{written[0], written[1], written[2]});
  lock.unlock();
  const auto copy = [](PointSpan span) { return Points(span.begin(), span.end()); };
  return {voxel, eye, copy(made.centroids()), {copy(surface.points), copy(surface.normals)}};
}

std::shared_ptr<const RangeImage> Shelf::range_image(
    const std::function<std::shared_ptr<const RangeImage>()>& make) const {
  std::unique_lock lock(mutex_);
  auto known = range_image_;
  lock.unlock();
  if (known) {
    auto& [image, extents] = *known;
    if (file_->read(extents[0], image.ranges_) && file_->read(extents[1], image.solid_.points) &&
        file_->read(extents[2], image.solid_.normals))
      return std::make_shared<const RangeImage>(std::move(image));
  }
  std::shared_ptr<const RangeImage> made = make();
  if (!made) return made;
  const std::array written = {file_->write(std::span(made->ranges_)), file_->write(made->solid().points),
                              file_->write(made->solid().normals)};
  if (!written[0] || !written[1] || !written[2]) return made;
  RangeImage husk = *made;
  husk.ranges_ = std::vector<float>();
  husk.solid_ = Surface();
  lock.lock();
  range_image_.emplace(std::move(husk), std::array{*written[0], *written[1], *written[2]});
  return made;
}

}  // namespace backsight
