#pragma once

#include <algorithm>

#include "tests/support/cloud_files.hpp"

namespace backsight::testing {

/// A GTX grid from 8 to 10 degrees east and from 47 to 49 north. Its undulation is 46 m on the west edge, and
/// 48 m on the east one.
inline std::string geoid_grid() {
  const auto big_endian = [](auto... numbers) {
    const auto reversed = [](std::string bytes) {
      std::ranges::reverse(bytes);
      return bytes;
    };
    return (reversed(bytes_of(numbers)) + ...);
  };
  return big_endian(47.0, 8.0, 2.0, 2.0, 2, 2, 46.0F, 48.0F, 46.0F, 48.0F);
}

}  // namespace backsight::testing
