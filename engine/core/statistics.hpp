#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <type_traits>
#include <vector>

namespace backsight {

/// The value below which `share` of the values lie. Reorders them; there must be at least one.
template <class Number>
Number quantile(std::vector<Number>& values, double share) {
  const auto rank = std::lround(share * static_cast<double>(values.size() - 1));
  std::nth_element(values.begin(), values.begin() + rank, values.end());
  return values[rank];
}

/// `highest` for many floats.
std::vector<uint32_t> highest_by_radix(const std::vector<float>& scores, size_t count);

/// Indices of the `count` highest scores, highest first; ties go to the lower index.
template <class Number>
std::vector<uint32_t> highest(const std::vector<Number>& scores, size_t count) {
  if constexpr (std::is_same_v<Number, float>) {
    if (scores.size() > 200) return highest_by_radix(scores, count);
  }
  std::vector<uint32_t> order(scores.size());
  std::iota(order.begin(), order.end(), 0U);
  const auto before = [&](uint32_t a, uint32_t b) {
    return scores[a] != scores[b] ? scores[a] > scores[b] : a < b;
  };
  if (count < order.size()) {
    std::nth_element(order.begin(), order.begin() + static_cast<std::ptrdiff_t>(count), order.end(), before);
    order.resize(count);
  }
  std::sort(order.begin(), order.end(), before);
  return order;
}

template <class Item>
std::vector<Item> pick(const std::vector<Item>& items, const std::vector<uint32_t>& indices) {
  std::vector<Item> picked;
  picked.reserve(indices.size());
  for (const uint32_t index : indices) picked.push_back(items[index]);
  return picked;
}

}  // namespace backsight
