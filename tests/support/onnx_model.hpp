#pragma once

#include <string>
#include <vector>

namespace backsight::testing {

/// An ONNX file with SuperPoint's two heads, each one convolution over 8 by 8 cells. Channel c of the first
/// answers to a bright pixel c of its cell; the second holds the cell's pixels, four times over.
inline std::string tiny_superpoint_model(int detector_channels = 65) {
  const auto varint = [](uint64_t value) {
    std::string bytes;
    for (; value >= 128; value >>= 7U) bytes += static_cast<char>(value | 128U);
    return bytes + static_cast<char>(value);
  };
  const auto number = [&](int field, uint64_t value) { return varint(field << 3) + varint(value); };
  const auto part = [&](int field, const std::string& bytes) {
    return varint(field << 3 | 2) + varint(bytes.size()) + bytes;
  };
  const auto tensor = [&](const std::string& name, const std::vector<int>& sizes,
                          const std::vector<float>& values) {
    std::string bytes;
    for (const int size : sizes) bytes += number(1, size);
    return part(5, bytes + number(2, 1) + part(8, name) +
                       part(9, {reinterpret_cast<const char*>(values.data()), 4 * values.size()}));
  };
  const auto value = [&](int field, const std::string& name, const std::vector<int>& sizes) {
    std::string shape;
    for (const int size : sizes) shape += part(1, number(1, size));
    return part(field, part(1, name) + part(2, part(1, number(1, 1) + part(2, shape))));
  };
  const auto head = [&](const std::string& name, int channels) {
    std::vector<float> weights(size_t{64} * channels);
    std::vector<float> biases(channels);
    for (int channel = 0; channel < channels; ++channel) {
      const bool is_dustbin = channels == 65 && channel == 64;
      (is_dustbin ? biases[channel] : weights[64 * channel + channel % 64]) = is_dustbin ? 12 : 20;
    }
    std::string node = part(1, "image") + part(1, name + "_w") + part(1, name + "_b") + part(2, name) +
                       part(3, name + "_conv") + part(4, "Conv");
    for (const char* attribute : {"kernel_shape", "strides"})
      node += part(5, part(1, attribute) + number(8, 8) + number(8, 8) + number(20, 7));
    return part(1, node) + tensor(name + "_w", {channels, 1, 8, 8}, weights) +
           tensor(name + "_b", {channels}, biases) + value(12, name, {1, channels, 8, 8});
  };
  return number(1, 6) + part(8, number(2, 11)) +
         part(7, head("desc", 256) + head("semi", detector_channels) + value(11, "image", {1, 1, 64, 64}));
}

}  // namespace backsight::testing
