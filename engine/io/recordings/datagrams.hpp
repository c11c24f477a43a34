#pragma once

#include <filesystem>
#include <list>
#include <memory>
#include <optional>
#include <set>
#include <string>

struct pcap;  // NOLINT(readability-identifier-naming): libpcap's own

namespace backsight {

struct Datagram {
  /// The sender's address, as bytes.
  std::string sender;
  uint16_t port = 0;
  /// Valid until the next is read.
  std::string_view payload;
  /// Where in the file its first fragment lies.
  uint64_t place = 0;
  /// When it was captured, since 1970.
  double seconds = 0;
};

/// The UDP datagrams of a pcap or pcapng file, over IPv4 or IPv6, with their fragments joined.
class DatagramReader {
 public:
  explicit DatagramReader(const std::filesystem::path& file);

  /// Absent at the end of the file, or where it breaks off.
  std::optional<Datagram> next();
  /// Why it broke off, if it did.
  const std::string& fault() const { return fault_; }
  uint64_t place() const;
  void go_to(uint64_t place);

 private:
  struct Fragment;
  struct Partial {
    std::string key;
    uint64_t place = 0;
    uint64_t began_at_packet = 0;
    std::string bytes{};
    std::set<size_t> offsets{};
    size_t received = 0;
    std::optional<size_t> length{};
  };

  std::optional<Fragment> fragment_in(std::string_view packet) const;
  /// True if `joined_` then holds a whole datagram.
  bool join(const Fragment& fragment, uint64_t place);

  std::unique_ptr<pcap, void (*)(pcap*)> capture_;
  std::list<Partial> partials_;
  Partial joined_;
  uint64_t packets_ = 0;
  std::string fault_;
};

std::string capture_file_header();
/// A datagram as a capture's records, in fragments of at most `most_bytes`, which is a multiple of 8.
std::string capture_records(std::string_view payload, uint16_t port, uint16_t id, double seconds,
                            size_t most_bytes);

}  // namespace backsight
