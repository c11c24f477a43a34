#pragma once

#include "engine/io/atomic_file.hpp"
#include "engine/io/input_file.hpp"

namespace backsight::e57 {

// A file is a run of pages that each end in a checksum. Logical offsets skip the checksums.

inline constexpr uint64_t kPageSize = 1024;
inline constexpr uint64_t kPagePayload = 1020;
inline constexpr size_t kFileHeaderSize = 48;
inline constexpr size_t kSectionHeaderSize = 32;
inline constexpr std::string_view kSignature = "ASTM-E57";

constexpr uint64_t to_logical(uint64_t physical) {
  return physical / kPageSize * kPagePayload + physical % kPageSize;
}
constexpr uint64_t to_physical(uint64_t logical) {
  return logical / kPagePayload * kPageSize + logical % kPagePayload;
}

/// A payload and its checksum.
std::string sealed_page(std::string_view payload);

class PageReader {
 public:
  /// Checks the signature, the version and the length.
  explicit PageReader(const std::filesystem::path& path);

  const InputFile& file() const { return file_; }
  uint64_t logical_size() const { return to_logical(file_.size()); }
  /// Checked bytes, valid until the next call.
  std::string_view read(uint64_t logical, size_t count);

 private:
  InputFile file_;
  std::string pages_;
  std::string payloads_;
  uint64_t payloads_start_ = 0;
};

class PageWriter {
 public:
  /// Leaves room for the file's header.
  explicit PageWriter(const std::filesystem::path& path) : file_(path), pending_(kFileHeaderSize, '\0') {}

  uint64_t physical_offset() const { return file_.size() + pending_.size(); }
  void write(std::string_view bytes);
  /// Adds the XML and the header, and gives the file its name.
  void finish(std::string_view xml);

 private:
  void flush();

  AtomicFile file_;
  /// Sealed pages, and the start of the next.
  std::string pending_;
  std::string first_payload_;
};

}  // namespace backsight::e57
