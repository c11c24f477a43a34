#include "engine/core/statistics.hpp"

#include <array>
#include <bit>

namespace backsight {

std::vector<uint32_t> highest_by_radix(const std::vector<float>& scores, size_t count) {
  constexpr unsigned kPasses = 4;
  // Above each index stands a number that rises as its score falls.
  std::vector<uint64_t> keys(scores.size());
  std::array<std::array<uint32_t, 256>, kPasses> starts{};
  const auto digit = [](uint64_t key, unsigned pass) { return key >> (32 + 8 * pass) & 0xFFU; };
  for (size_t i = 0; i < keys.size(); ++i) {
    const auto bits = std::bit_cast<uint32_t>(scores[i] + 0.0F);
    keys[i] = uint64_t{bits >> 31U != 0 ? bits : bits ^ 0x7FFFFFFFU} << 32U | i;
    for (unsigned pass = 0; pass < kPasses; ++pass) ++starts[pass][digit(keys[i], pass)];
  }
  std::vector<uint64_t> other(keys.size());
  for (unsigned pass = 0; pass < kPasses; ++pass) {
    std::exclusive_scan(starts[pass].begin(), starts[pass].end(), starts[pass].begin(), 0U);
    for (const uint64_t key : keys) other[starts[pass][digit(key, pass)]++] = key;
    keys.swap(other);
  }
  std::vector<uint32_t> order(std::min(count, keys.size()));
  for (size_t i = 0; i < order.size(); ++i) order[i] = static_cast<uint32_t>(keys[i]);
  return order;
}

}  // namespace backsight
