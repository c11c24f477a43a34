#include "engine/io/digest.hpp"

#include <isa-l/crc64.h>

#include <fstream>

namespace backsight {

Digest& Digest::add(std::string_view bytes) {
  sum_ = crc64_ecma_refl(sum_, reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size());
  return *this;
}

Digest& Digest::add(std::span<const Eigen::Vector3d> places) {
  // Its last bit is worth 2^-16, so adding it rounds a coordinate to that.
  constexpr double kRounder = 0x1.8p36;
  constexpr size_t kAtOnce = 512;
  std::array<double, 3 * kAtOnce> rounded{};
  for (size_t begin = 0; begin < places.size(); begin += kAtOnce) {
    size_t count = 0;
    for (const Eigen::Vector3d& place : places.subspan(begin, std::min(kAtOnce, places.size() - begin))) {
      if (!std::isfinite(place.sum())) continue;
      for (int axis = 0; axis < 3; ++axis) rounded[count++] = place[axis] + kRounder;
    }
    add(std::string_view(reinterpret_cast<const char*>(rounded.data()), count * sizeof(double)));
  }
  return *this;
}

uint64_t digest_of_file(const std::filesystem::path& file) {
  std::ifstream stream(file, std::ios::binary);
  if (!stream) return 0;
  Digest digest;
  std::string bytes(size_t{1} << 18U, '\0');
  while (stream.read(bytes.data(), std::ssize(bytes)).gcount() > 0)
    digest.add(std::string_view(bytes).substr(0, stream.gcount()));
  return stream.bad() ? 0 : digest.value();
}

}  // namespace backsight
