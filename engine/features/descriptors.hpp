#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace backsight {

/// One row of numbers for each point of a cloud.
class Descriptors {
 public:
  Descriptors() = default;
  Descriptors(size_t count, size_t length) : count_(count), length_(length), values_(count * length) {}

  size_t size() const { return count_; }
  size_t length() const { return length_; }
  std::span<float> row(size_t index) { return std::span(values_).subspan(index * length_, length_); }
  std::span<const float> row(size_t index) const {
    return std::span(values_).subspan(index * length_, length_);
  }

  Descriptors rows(std::span<const uint32_t> indices) const {
    Descriptors chosen(indices.size(), length_);
    for (size_t i = 0; i < indices.size(); ++i)
      std::copy_n(row(indices[i]).begin(), length_, chosen.row(i).begin());
    return chosen;
  }

 private:
  size_t count_ = 0;
  size_t length_ = 0;
  std::vector<float> values_;
};

}  // namespace backsight
