#pragma once

#include "engine/io/point_stream.hpp"

namespace backsight {

/// A 64-bit checksum, which tells contents apart that nobody has made to collide. Projects store it, so it
/// must not change between releases.
class Digest {
 public:
  Digest& add(std::string_view bytes);
  /// To a 65,536th of their unit, so that the last bit of another machine's sine does not count.
  Digest& add(std::span<const Eigen::Vector3d> places);
  /// Never zero.
  uint64_t value() const { return std::max<uint64_t>(sum_, 1); }

 private:
  uint64_t sum_ = 0;
};

/// Of its bytes. Zero if it cannot be read.
uint64_t digest_of_file(const std::filesystem::path& file);

}  // namespace backsight
