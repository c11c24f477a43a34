#include "engine/io/formats/e57/pages.hpp"

#include <fmt/format.h>
#include <isa-l/crc.h>

#include "engine/io/bytes.hpp"

namespace backsight::e57 {
namespace {

/// CRC-32C, in the byte order of the file.
uint32_t checksum_of(const char* payload) {
  auto* const bytes = reinterpret_cast<unsigned char*>(const_cast<char*>(payload));
  return __builtin_bswap32(~crc32_iscsi(bytes, kPagePayload, ~0U));
}

}  // namespace

std::string sealed_page(std::string_view payload) {
  std::string page(payload);
  page.resize(kPagePayload);
  append(page, checksum_of(page.data()));
  return page;
}

PageReader::PageReader(const std::filesystem::path& path) : file_(path) {
  if (file_.peek(kSignature.size()) != kSignature)
    file_.fail("not an E57 file: it does not begin with ASTM-E57");
  const std::string_view header = read(0, kFileHeaderSize);
  if (const auto major = load<uint32_t>(&header[8]); major != 1)
    file_.fail(fmt::format("E57 version {} is not known; version 1 is", major));
  if (const auto page_size = load<uint64_t>(&header[40]); page_size != kPageSize)
    file_.fail(fmt::format("its pages have {} bytes, not {}", page_size, kPageSize));
  if (const auto length = load<uint64_t>(&header[16]); length > file_.size())
    file_.fail(fmt::format("it ends at byte {} of {}; it is truncated", file_.size(), length));
}

std::string_view PageReader::read(uint64_t logical, size_t count) {
  if (count == 0) return {};
  if (logical > logical_size() || count > logical_size() - logical)
    file_.fail(fmt::format("it ends at byte {}, before what it refers to; it is truncated or damaged",
                           file_.size()));
  if (logical < payloads_start_ || logical + count > payloads_start_ + payloads_.size()) {
    const uint64_t first = logical / kPagePayload;
    const uint64_t page_count = (logical + count - 1) / kPagePayload + 1 - first;
    file_.read_at(first * kPageSize, page_count * kPageSize, pages_);
    payloads_.clear();
    payloads_start_ = first * kPagePayload;
    for (uint64_t page = 0; page < page_count; ++page) {
      const char* const bytes = &pages_[page * kPageSize];
      if (load<uint32_t>(bytes + kPagePayload) != checksum_of(bytes)) {
        file_.fail(fmt::format("the checksum of page {}, at byte {}, is wrong; the file is damaged",
                               first + page, (first + page) * kPageSize));
      }
      payloads_.append(bytes, kPagePayload);
    }
  }
  return std::string_view(payloads_).substr(logical - payloads_start_, count);
}

void PageWriter::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const size_t room = kPagePayload - pending_.size() % kPageSize;
    pending_ += bytes.substr(0, room);
    if (bytes.size() < room) break;
    bytes.remove_prefix(room);
    append(pending_, checksum_of(&pending_[pending_.size() - kPagePayload]));
    if (pending_.size() >= 256 * kPageSize) flush();
  }
}

void PageWriter::flush() {
  if (file_.size() == 0) first_payload_ = pending_.substr(0, kPagePayload);
  file_.write(pending_);
  pending_.clear();
}

void PageWriter::finish(std::string_view xml) {
  const uint64_t xml_offset = physical_offset();
  write(xml);
  write(std::string((kPagePayload - pending_.size() % kPageSize) % kPagePayload, '\0'));
  flush();
  std::string header(kSignature);
  append<uint32_t>(header, 1);
  append<uint32_t>(header, 0);
  for (const uint64_t number : {file_.size(), xml_offset, uint64_t{xml.size()}, kPageSize})
    append(header, number);
  file_.overwrite(0, sealed_page(first_payload_.replace(0, header.size(), header)));
  file_.commit();
}

}  // namespace backsight::e57
