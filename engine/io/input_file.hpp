#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace backsight {

/// Buffered reading of bytes and lines, with errors that name the file.
class InputFile {
 public:
  static constexpr size_t kLongestLine = size_t{1} << 20U;

  /// Refuses a missing, unreadable or empty file. A byte-order mark is skipped and UTF-16 becomes UTF-8.
  explicit InputFile(std::filesystem::path path);

  const std::filesystem::path& path() const { return path_; }
  uint64_t size() const { return size_; }
  /// Exact unless the file is UTF-16.
  uint64_t remaining() const { return size_ - std::min(size_, consumed_) + (end_ - begin_); }
  double fraction_read() const {
    return 1 - static_cast<double>(std::min(size_, remaining())) / static_cast<double>(size_);
  }
  size_t line_number() const { return line_number_; }

  // Views stay valid until the next call.

  /// Fewer than `count` bytes only at the end of the file.
  std::string_view peek(size_t count);
  std::string_view take(size_t count);
  /// Without its ending, which may be LF, CRLF or CR.
  std::optional<std::string_view> line();

  /// Exactly `count` bytes from anywhere, as they are; the place of the other calls stays.
  void read_at(uint64_t offset, size_t count, std::string& bytes) const;

  [[noreturn]] void fail(const std::string& cause) const;
  [[noreturn]] void fail_at_line(const std::string& cause) const;

 private:
  enum class Encoding : uint8_t { kBytes, kUtf16Little, kUtf16Big };
  struct Closer {
    void operator()(std::FILE* file) const { std::fclose(file); }
  };

  void detect_encoding();
  bool fill();
  size_t read_raw(char* into, size_t count);
  void append_utf16(std::string_view raw);

  std::filesystem::path path_;
  std::unique_ptr<std::FILE, Closer> file_;
  uint64_t size_ = 0;
  uint64_t consumed_ = 0;
  Encoding encoding_ = Encoding::kBytes;
  char line_end_ = '\n';
  uint32_t high_surrogate_ = 0;
  std::vector<char> buffer_;
  size_t begin_ = 0;
  size_t end_ = 0;
  size_t line_number_ = 0;
};

/// A small text file as a whole, decoded like any other.
std::string read_text(const std::filesystem::path& path, size_t most_bytes);

}  // namespace backsight
