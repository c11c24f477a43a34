#pragma once

#include <cstdint>
#include <filesystem>
#include <string_view>

namespace backsight {

/// Writes beside the destination and renames on `commit`. Until then an older file stays whole, and an error
/// or a cancel leaves nothing behind.
class AtomicFile {
 public:
  explicit AtomicFile(std::filesystem::path destination);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  ~AtomicFile();

  void write(std::string_view bytes);
  void overwrite(uint64_t offset, std::string_view bytes);
  void commit();

  uint64_t size() const { return size_; }
  /// For another program to write to. Call `go_to_end` when it has finished.
  int descriptor() const { return descriptor_; }
  void go_to_end();

 private:
  [[noreturn]] void fail() const;

  std::filesystem::path destination_;
  std::filesystem::path draft_;
  int descriptor_ = -1;
  uint64_t size_ = 0;
};

void write_atomically(const std::filesystem::path& destination, std::string_view bytes);

/// Throws now what writing would throw after a long job.
void check_writable(const std::filesystem::path& destination);

/// Removes what a killed program left beside `destination`, on a file system where drafts need names.
void clear_abandoned_drafts(const std::filesystem::path& destination);

/// While it lives, no other Backsight that asks for one writes in the folder of `file`. A file system without
/// locks gives none.
class FolderLock {
 public:
  explicit FolderLock(const std::filesystem::path& file);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock();

 private:
  int descriptor_;
};

/// With its parents; one that exists is fine.
void make_folder(const std::filesystem::path& folder);

}  // namespace backsight
