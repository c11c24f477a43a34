#include "engine/precision/blocks.hpp"

#include <numeric>

namespace backsight {

std::vector<uint32_t> blocks_of(std::span<const SurfaceContact> contacts, int halvings) {
  std::vector<uint32_t> order(contacts.size());
  std::iota(order.begin(), order.end(), 0U);
  const auto members = [&](size_t block, int depth) {
    return std::span(order.begin() + static_cast<std::ptrdiff_t>(order.size() * block >> depth),
                     order.begin() + static_cast<std::ptrdiff_t>(order.size() * (block + 1) >> depth));
  };
  for (int depth = 0; depth < halvings; ++depth) {
    for (size_t block = 0; block < size_t{1} << depth; ++block) {
      const std::span<uint32_t> part = members(block, depth);
      Eigen::AlignedBox3f box;
      for (const uint32_t i : part) box.extend(contacts[i].place);
      Eigen::Index axis = 0;
      box.sizes().maxCoeff(&axis);
      std::ranges::nth_element(part, part.begin() + std::ssize(members(2 * block, depth + 1)), {},
                               [&](uint32_t i) { return contacts[i].place[axis]; });
    }
  }
  std::vector<uint32_t> blocks(contacts.size());
  for (uint32_t block = 0; block < 1U << halvings; ++block) {
    for (const uint32_t i : members(block, halvings)) blocks[i] = block;
  }
  return blocks;
}

}  // namespace backsight
