#include "engine/io/atomic_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <system_error>

#include "engine/core/error.hpp"

namespace backsight {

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
  static std::atomic<unsigned> drafts = 0;
  while (descriptor_ < 0) {
    draft_ = destination_.parent_path() / fmt::format(".backsight-{}-{}.part", ::getpid(), drafts++);
    descriptor_ = ::open(draft_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor_ < 0 && errno != EEXIST) fail();
  }
  if (replaces) ::fchmod(descriptor_, old.st_mode & 0777U);
}

AtomicFile::~AtomicFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (!draft_.empty()) ::unlink(draft_.c_str());
}

void AtomicFile::write(std::string_view bytes) {
  overwrite(size_, bytes);
  size_ += bytes.size();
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
  if (::fsync(descriptor_) != 0 || ::rename(draft_.c_str(), destination_.c_str()) != 0) fail();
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

void make_folder(const std::filesystem::path& folder) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) throw InputError(folder, "the folder cannot be made: " + error.message());
}

}  // namespace backsight
