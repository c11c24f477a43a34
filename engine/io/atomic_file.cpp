#include "engine/io/atomic_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <system_error>
#include <thread>

#include "engine/core/error.hpp"

namespace backsight {
namespace {

std::filesystem::path folder_of(const std::filesystem::path& file) {
  return file.has_parent_path() ? file.parent_path() : ".";
}

std::filesystem::path new_draft_name(const std::filesystem::path& destination) {
  static std::atomic<unsigned> drafts = 0;
  return folder_of(destination) / fmt::format(".backsight-{}-{}.part", ::getpid(), drafts++);
}

}  // namespace

AtomicFile::AtomicFile(std::filesystem::path destination) : destination_(std::move(destination)) {
  struct stat old{};
  const bool replaces = ::stat(destination_.c_str(), &old) == 0;
  if (replaces) {
    if (!S_ISREG(old.st_mode))
      throw InputError(destination_, "cannot be written: it is a folder or a device");
    if (::access(destination_.c_str(), W_OK) != 0) fail();
    // Renaming over a link would replace the link, not the file that it names.
    if (std::filesystem::is_symlink(destination_)) destination_ = std::filesystem::canonical(destination_);
  }
  // A file without a name vanishes with the program, however that ends. Not every file system has them.
  if (::access("/proc/self/fd", X_OK) == 0)
    descriptor_ = ::open(folder_of(destination_).c_str(), O_WRONLY | O_TMPFILE | O_CLOEXEC, 0666);
  while (descriptor_ < 0) {
    draft_ = new_draft_name(destination_);
    descriptor_ = ::open(draft_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor_ < 0 && errno != EEXIST) fail();
  }
  ::flock(descriptor_, LOCK_EX | LOCK_NB);
  if (replaces) ::fchmod(descriptor_, old.st_mode & 0777U);
}

AtomicFile::~AtomicFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (!draft_.empty()) ::unlink(draft_.c_str());
}

void AtomicFile::write(std::string_view bytes) {
  overwrite(size_, bytes);
  // The disk works while we do, so that little is left to wait for at the end.
  constexpr uint64_t kStretch = uint64_t{16} << 20U;
  const uint64_t from = size_ / kStretch * kStretch;
  size_ += bytes.size();
  if (size_ - from >= kStretch)
    ::sync_file_range(descriptor_, static_cast<off_t>(from),
                      static_cast<off_t>((size_ - from) / kStretch * kStretch), SYNC_FILE_RANGE_WRITE);
}

void AtomicFile::overwrite(uint64_t offset, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (written < 0 && errno == EINTR) continue;
    if (written < 0) fail();
    bytes.remove_prefix(written);
    offset += written;
  }
}

void AtomicFile::go_to_end() {
  const off_t end = ::lseek(descriptor_, 0, SEEK_END);
  if (end < 0) fail();
  size_ = end;
}

void AtomicFile::commit() {
  if (::fsync(descriptor_) != 0) fail();
  while (draft_.empty()) {
    const std::filesystem::path name = new_draft_name(destination_);
    const std::string own = fmt::format("/proc/self/fd/{}", descriptor_);
    if (::linkat(AT_FDCWD, own.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) == 0) draft_ = name;
    if (draft_.empty() && errno != EEXIST) fail();
  }
  if (::rename(draft_.c_str(), destination_.c_str()) != 0) fail();
  draft_.clear();
}

void AtomicFile::fail() const {
  throw InputError(destination_,
                   "cannot be written: " + (errno == ENOENT ? "its folder does not exist"
                                                            : std::generic_category().message(errno)));
}

void write_atomically(const std::filesystem::path& destination, std::string_view bytes) {
  AtomicFile file(destination);
  file.write(bytes);
  file.commit();
}

void check_writable(const std::filesystem::path& destination) {
  const AtomicFile probe(destination);
}

void clear_abandoned_drafts(const std::filesystem::path& destination) {
  // A younger one may not be locked yet, or be written from a machine whose locks are not seen here.
  const auto recently = std::filesystem::file_time_type::clock::now() - std::chrono::minutes(10);
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(folder_of(destination), ignored)) {
    const std::string name = entry.path().filename();
    if (!name.starts_with(".backsight-") || !name.ends_with(".part") ||
        entry.last_write_time(ignored) > recently)
      continue;
    const int draft = ::open(entry.path().c_str(), O_WRONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    if (draft < 0) continue;
    if (::flock(draft, LOCK_EX | LOCK_NB) == 0) ::unlink(entry.path().c_str());
    ::close(draft);
  }
}

FolderLock::FolderLock(const std::filesystem::path& file)
    : descriptor_(::open(folder_of(file).c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)) {
  // A holder that has been suspended must not stop the others for ever.
  constexpr int kMostTries = 1000;
  for (int tries = 0;
       tries < kMostTries && ::flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK; ++tries)
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
}

FolderLock::~FolderLock() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

void make_folder(const std::filesystem::path& folder) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) throw InputError(folder, "the folder cannot be made: " + error.message());
}

}  // namespace backsight
