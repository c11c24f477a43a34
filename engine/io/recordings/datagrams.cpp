#include "engine/io/recordings/datagrams.hpp"

#include <fmt/format.h>
#include <pcap/pcap.h>

#include "engine/io/bytes.hpp"
#include "engine/io/input_file.hpp"

namespace backsight {
namespace {

constexpr uint8_t kUdp = 17;
constexpr size_t kUdpHeaderBytes = 8;

uint16_t big_endian_at(std::string_view bytes, size_t place) {
  return __builtin_bswap16(load<uint16_t>(&bytes[place]));
}

void append_big_endian(std::string& bytes, std::initializer_list<size_t> words) {
  for (const size_t word : words) append(bytes, __builtin_bswap16(static_cast<uint16_t>(word)));
}

/// Absent for a kind of link that is not known.
std::optional<size_t> link_header_bytes(int link, std::string_view packet) {
  if (link == DLT_EN10MB) {
    const auto is_vlan_tag = [](uint16_t type) { return type == 0x8100 || type == 0x88a8; };
    size_t end = 14;
    while (end <= packet.size() && is_vlan_tag(big_endian_at(packet, end - 2))) end += 4;
    return end;
  }
  if (link == DLT_LINUX_SLL) return 16;
  if (link == DLT_LINUX_SLL2) return 20;
  if (link == DLT_NULL || link == DLT_LOOP) return 4;
  if (link == DLT_RAW || link == DLT_IPV4 || link == DLT_IPV6) return 0;
  return std::nullopt;
}

}  // namespace

struct DatagramReader::Fragment {
  std::string_view sender;
  std::string_view id;
  size_t offset = 0;
  bool has_more = false;
  std::string_view bytes;
};

DatagramReader::DatagramReader(const std::filesystem::path& file) : capture_(nullptr, pcap_close) {
  const InputFile probe(file);
  std::array<char, PCAP_ERRBUF_SIZE> cause{};
  capture_.reset(pcap_open_offline(std::filesystem::absolute(file).c_str(), cause.data()));
  if (!capture_) probe.fail(std::string("it is not a packet capture: ") + cause.data());
  if (const int link = pcap_datalink(capture_.get()); !link_header_bytes(link, {}))
    probe.fail(fmt::format("it was captured on a kind of link ({}) that carries no lidar", link));
}

uint64_t DatagramReader::place() const {
  return ::ftello(pcap_file(capture_.get()));
}

void DatagramReader::go_to(uint64_t place) {
  if (place == this->place()) return;
  // A pcapng file describes its interfaces before the first packet.
  if (packets_ == 0) next();
  partials_.clear();
  ::fseeko(pcap_file(capture_.get()), static_cast<off_t>(place), SEEK_SET);
}

std::optional<DatagramReader::Fragment> DatagramReader::fragment_in(std::string_view packet) const {
  packet.remove_prefix(std::min(packet.size(), *link_header_bytes(pcap_datalink(capture_.get()), packet)));
  if (packet.size() < 20) return std::nullopt;
  const auto byte = [&](size_t place) { return size_t{load<uint8_t>(&packet[place])}; };
  if (byte(0) >> 4U == 4) {
    const size_t header = 4 * (byte(0) & 15U);
    const size_t length = big_endian_at(packet, 2);
    if (byte(9) != kUdp || header > length || length > packet.size()) return std::nullopt;
    const size_t where = big_endian_at(packet, 6);
    return Fragment{packet.substr(12, 4), packet.substr(4, 2), 8 * (where & 0x1fffU), (where & 0x2000U) != 0,
                    packet.substr(header, length - header)};
  }
  constexpr uint8_t kFragmentHeader = 44;
  const size_t length = big_endian_at(packet, 4);
  if (byte(0) >> 4U != 6 || length < 8 || 40 + length > packet.size()) return std::nullopt;
  if (byte(6) == kUdp) return Fragment{packet.substr(8, 16), {}, 0, false, packet.substr(40, length)};
  if (byte(6) != kFragmentHeader || byte(40) != kUdp) return std::nullopt;
  const size_t where = big_endian_at(packet, 42);
  return Fragment{packet.substr(8, 16), packet.substr(44, 4), where & 0xfff8U, (where & 1U) != 0,
                  packet.substr(48, length - 8)};
}

bool DatagramReader::join(const Fragment& fragment, uint64_t place) {
  // Ids come round again, so what has waited this long is lost.
  constexpr uint64_t kLongestWait = 500;
  while (!partials_.empty() && partials_.front().began_at_packet + kLongestWait < packets_)
    partials_.pop_front();
  const std::string key = std::string(fragment.sender).append(fragment.id);
  auto partial = std::ranges::find(partials_, key, &Partial::key);
  if (partial == partials_.end()) partial = partials_.insert(partial, {key, place, packets_});
  if (!partial->offsets.insert(fragment.offset).second) return false;
  const size_t end = fragment.offset + fragment.bytes.size();
  partial->bytes.resize(std::max(partial->bytes.size(), end));
  partial->bytes.replace(fragment.offset, fragment.bytes.size(), fragment.bytes);
  partial->received += fragment.bytes.size();
  if (!fragment.has_more) partial->length = end;
  if (partial->received != partial->length) return false;
  joined_ = std::move(*partial);
  partials_.erase(partial);
  return true;
}

std::optional<Datagram> DatagramReader::next() {
  while (true) {
    uint64_t from = place();
    pcap_pkthdr* header = nullptr;
    const u_char* data = nullptr;
    const int outcome = pcap_next_ex(capture_.get(), &header, &data);
    if (outcome == PCAP_ERROR)
      fault_ = fmt::format("it breaks off at byte {}: {}", from, pcap_geterr(capture_.get()));
    if (outcome != 1) return std::nullopt;
    ++packets_;
    const std::optional<Fragment> fragment =
        fragment_in({reinterpret_cast<const char*>(data), header->caplen});
    if (!fragment) continue;
    std::string_view whole = fragment->bytes;
    if (fragment->has_more || fragment->offset > 0) {
      if (!join(*fragment, from)) continue;
      whole = joined_.bytes;
      from = joined_.place;
    }
    if (whole.size() >= kUdpHeaderBytes)
      return Datagram{
          std::string(fragment->sender), big_endian_at(whole, 2), whole.substr(kUdpHeaderBytes), from,
          static_cast<double>(header->ts.tv_sec) + 1e-6 * static_cast<double>(header->ts.tv_usec)};
  }
}

std::string capture_file_header() {
  std::string bytes;
  append(bytes,
         pcap_file_header{0xa1b2c3d4, PCAP_VERSION_MAJOR, PCAP_VERSION_MINOR, 0, 0, 65535, DLT_EN10MB});
  return bytes;
}

std::string capture_records(std::string_view payload, uint16_t port, uint16_t id, double seconds,
                            size_t most_bytes) {
  std::string datagram;
  append_big_endian(datagram, {port, port, kUdpHeaderBytes + payload.size(), 0});
  datagram += payload;
  std::string records;
  for (size_t offset = 0; offset < datagram.size(); offset += most_bytes) {
    const std::string_view part = std::string_view(datagram).substr(offset, most_bytes);
    const size_t where = offset / 8 + (offset + part.size() < datagram.size() ? 0x2000 : 0);
    const size_t length = 20 + part.size();
    const auto microseconds = static_cast<uint64_t>(1e6 * seconds);
    for (const uint64_t word : {microseconds / 1'000'000, microseconds % 1'000'000, 14 + length, 14 + length})
      append(records, static_cast<uint32_t>(word));
    // Ethernet without addresses, then IPv4 over the loopback.
    size_t sum = 0x4500 + length + id + where + 0x4000 + kUdp + size_t{2} * 0x7f01;
    while (sum > 0xffff) sum = (sum & 0xffffU) + (sum >> 16U);
    append_big_endian(records, {0, 0, 0, 0, 0, 0, 0x0800, 0x4500, length, id, where, 0x4000 + kUdp, ~sum,
                                0x7f00, 1, 0x7f00, 1});
    records += part;
  }
  return records;
}

}  // namespace backsight
