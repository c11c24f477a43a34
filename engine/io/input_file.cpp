#include "engine/io/input_file.hpp"

#include <fmt/format.h>

#include <unistd.h>
#include <cerrno>
#include <cstring>
#include <system_error>

#include "engine/core/error.hpp"

namespace backsight {
namespace {

constexpr size_t kReadSize = size_t{1} << 17U;

}  // namespace

InputFile::InputFile(std::filesystem::path path) : path_(std::move(path)) {
  std::error_code error;
  const std::filesystem::file_status status = std::filesystem::status(path_, error);
  if (status.type() == std::filesystem::file_type::not_found) fail("no such file");
  if (error) fail("cannot be opened: " + error.message());
  if (std::filesystem::is_directory(status)) fail("is a folder, not a file");
  if (!std::filesystem::is_regular_file(status)) fail("is not a regular file");
  file_.reset(std::fopen(path_.c_str(), "rbe"));
  if (!file_) fail("cannot be opened: " + std::generic_category().message(errno));
  size_ = std::filesystem::file_size(path_, error);
  if (size_ == 0) fail("the file is empty");
  detect_encoding();
}

void InputFile::detect_encoding() {
  const std::string start(peek(64));
  const auto zero_every_other = [&](size_t first) {
    size_t zeros = 0;
    size_t others = 0;
    for (size_t i = 0; i < start.size(); ++i) (i % 2 == first ? zeros : others) += start[i] == 0 ? 1 : 0;
    return zeros > start.size() / 4 && others == 0;
  };
  // A headerless binary file may begin with any bytes.
  if (path_.extension() == ".bin") return;
  if (start.starts_with("\xFF\xFE") || zero_every_other(1)) encoding_ = Encoding::kUtf16Little;
  if (start.starts_with("\xFE\xFF") || zero_every_other(0)) encoding_ = Encoding::kUtf16Big;
  if (encoding_ != Encoding::kBytes) {
    const std::string raw(buffer_.data(), end_);
    end_ = 0;
    append_utf16(raw);
  }
  if (peek(3) == "\xEF\xBB\xBF") take(3);
  const std::string_view head = peek(4096);
  const size_t first_end = head.find_first_of("\r\n");
  if (first_end != std::string_view::npos && head.substr(first_end, 3).find('\n') == std::string_view::npos)
    line_end_ = '\r';
}

size_t InputFile::read_raw(char* into, size_t count) {
  const size_t got = std::fread(into, 1, count, file_.get());
  if (std::ferror(file_.get()) != 0) fail("cannot be read: " + std::generic_category().message(errno));
  consumed_ += got;
  return got;
}

void InputFile::append_utf16(std::string_view raw) {
  buffer_.resize(std::max(buffer_.size(), end_ + 2 * raw.size() + 4));
  const size_t low = encoding_ == Encoding::kUtf16Little ? 0 : 1;
  for (size_t i = 0; i + 1 < raw.size(); i += 2) {
    uint32_t code = static_cast<uint8_t>(raw[i + low]) |
                    static_cast<uint32_t>(static_cast<uint8_t>(raw[i + 1 - low])) << 8U;
    if ((code & 0xFC00U) == 0xD800U) {
      high_surrogate_ = code & 0x3FFU;
      continue;
    }
    if ((code & 0xFC00U) == 0xDC00U) code = 0x10000U + (high_surrogate_ << 10U | (code & 0x3FFU));
    const unsigned trailing = (code >= 0x80U ? 1 : 0) + (code >= 0x800U ? 1 : 0) + (code >= 0x10000U ? 1 : 0);
    buffer_[end_++] =
        static_cast<char>(trailing == 0 ? code : (0xFF80U >> trailing) | code >> (6 * trailing));
    for (unsigned left = trailing; left-- > 0;)
      buffer_[end_++] = static_cast<char>(0x80U | (code >> (6 * left) & 0x3FU));
  }
}

bool InputFile::fill() {
  if (begin_ > 0) std::memmove(buffer_.data(), buffer_.data() + begin_, end_ - begin_);
  end_ -= begin_;
  begin_ = 0;
  if (encoding_ != Encoding::kBytes) {
    std::string raw(kReadSize, '\0');
    raw.resize(read_raw(raw.data(), raw.size()));
    append_utf16(raw);
    return !raw.empty();
  }
  buffer_.resize(std::max(buffer_.size(), end_ + kReadSize));
  const size_t got = read_raw(buffer_.data() + end_, kReadSize);
  end_ += got;
  return got > 0;
}

std::string_view InputFile::peek(size_t count) {
  while (end_ - begin_ < count && fill()) {
  }
  return {buffer_.data() + begin_, std::min(count, end_ - begin_)};
}

std::string_view InputFile::take(size_t count) {
  const std::string_view bytes = peek(count);
  begin_ += bytes.size();
  return bytes;
}

std::optional<std::string_view> InputFile::line() {
  const auto find_end = [&] {
    return std::string_view(buffer_.data() + begin_, end_ - begin_).find(line_end_);
  };
  size_t length = find_end();
  while (length == std::string_view::npos) {
    if (end_ - begin_ > kLongestLine)
      fail(fmt::format("line {} is over {} bytes long; this is not a text file of points", line_number_ + 1,
                       kLongestLine));
    if (!fill()) break;
    length = find_end();
  }
  if (begin_ == end_) return std::nullopt;
  std::string_view text(buffer_.data() + begin_, std::min(length, end_ - begin_));
  begin_ = std::min(end_, begin_ + text.size() + 1);
  ++line_number_;
  while (text.ends_with('\r')) text.remove_suffix(1);
  return text;
}

void InputFile::read_at(uint64_t offset, size_t count, std::string& bytes) const {
  const auto fail_short = [&](uint64_t end) {
    fail(fmt::format("it ends at byte {}, within the {} bytes from {} on; it is truncated", end, count,
                     offset));
  };
  if (offset > size_ || count > size_ - offset) fail_short(size_);
  bytes.resize(count);
  for (size_t done = 0; done < count;) {
    const ssize_t got =
        ::pread(::fileno(file_.get()), &bytes[done], count - done, static_cast<off_t>(offset + done));
    if (got < 0 && errno == EINTR) continue;
    if (got < 0) fail("cannot be read: " + std::generic_category().message(errno));
    if (got == 0) fail_short(offset + done);
    done += got;
  }
}

void InputFile::fail(const std::string& cause) const {
  throw InputError(path_, cause);
}

void InputFile::fail_at_line(const std::string& cause) const {
  fail(fmt::format("line {}: {}", line_number_, cause));
}

std::string read_text(const std::filesystem::path& path, size_t most_bytes) {
  InputFile file(path);
  if (file.size() > most_bytes)
    file.fail(fmt::format("at {} bytes it is too large for this kind of file", file.size()));
  return std::string(file.take(2 * most_bytes));
}

}  // namespace backsight
