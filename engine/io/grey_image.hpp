#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

namespace backsight {

struct GreyImage {
  size_t width = 0;
  size_t height = 0;
  /// By rows, from the top.
  std::vector<uint8_t> pixels;
};

/// PNG, laid over white, or PGM in either of its forms.
GreyImage read_grey_image(const std::filesystem::path& path);

std::string pgm_bytes(const GreyImage& image);
/// The pixels index `palette`, whose colours are 0xRRGGBB.
std::string png_bytes(const GreyImage& image, const std::vector<uint32_t>& palette);

}  // namespace backsight
