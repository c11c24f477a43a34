#include "engine/io/grey_image.hpp"

#include <fmt/format.h>
#include <png.h>

#include "engine/core/text.hpp"
#include "engine/io/input_file.hpp"
#include "engine/io/limits.hpp"

namespace backsight {
namespace {

GreyImage blank_image(const InputFile& file, uint64_t width, uint64_t height) {
  if (width == 0 || height == 0 || width > kMostPixels / height)
    file.fail(fmt::format("it declares {} by {} pixels; at most {} in all can be read", width, height,
                          kMostPixels));
  return {width, height, std::vector<uint8_t>(width * height, 255)};
}

GreyImage read_png(const InputFile& file) {
  png_image png{};
  png.version = PNG_IMAGE_VERSION;
  const std::unique_ptr<png_image, void (*)(png_imagep)> owner(&png, png_image_free);
  const auto check = [&](int outcome) {
    if (outcome == 0) file.fail(std::string("the PNG is damaged or truncated: ") + png.message);
  };
  check(png_image_begin_read_from_file(&png, file.path().c_str()));
  png.format = PNG_FORMAT_GRAY;
  GreyImage image = blank_image(file, png.width, png.height);
  check(png_image_finish_read(&png, nullptr, image.pixels.data(), 0, nullptr));
  return image;
}

/// The next number of a PGM's text, with the one blank after it.
uint64_t next_pgm_number(InputFile& file) {
  std::string digits;
  for (std::string_view next = file.take(1); !next.empty() && digits.size() < 20; next = file.take(1)) {
    if (next == "#") file.line();
    if (next.find_first_of(" \t\r\n#") == std::string_view::npos) {
      digits += next;
    } else if (!digits.empty()) {
      break;
    }
  }
  const std::optional<uint64_t> number = parse_count(digits);
  if (!number)
    file.fail(digits.empty() ? "the image is truncated"
                             : excerpt(digits) + " is not a number of a PGM image");
  return *number;
}

GreyImage read_pgm(InputFile& file) {
  const bool is_text = file.take(2) == "P2";
  const uint64_t width = next_pgm_number(file);
  const uint64_t height = next_pgm_number(file);
  const uint64_t white = next_pgm_number(file);
  if (white == 0 || white > 65535) file.fail(fmt::format("its white is {}, not 1 to 65535", white));
  if (height > 0 && width > file.remaining() / height) file.fail("the image is truncated");
  GreyImage image = blank_image(file, width, height);
  const size_t size = is_text ? 0 : (white > 255 ? 2 : 1);
  for (uint8_t& pixel : image.pixels) {
    uint64_t value = is_text ? next_pgm_number(file) : 0;
    const std::string_view bytes = file.take(size);
    if (bytes.size() < size) file.fail("the image is truncated");
    for (const char byte : bytes) value = 256 * value + static_cast<uint8_t>(byte);
    pixel = static_cast<uint8_t>(std::min(value, white) * 255 / white);
  }
  return image;
}

}  // namespace

GreyImage read_grey_image(const std::filesystem::path& path) {
  InputFile file(path);
  if (file.peek(4) == "\x89PNG") return read_png(file);
  if (file.peek(2) != "P5" && file.peek(2) != "P2") file.fail("it is neither a PNG nor a PGM image");
  return read_pgm(file);
}

std::string pgm_bytes(const GreyImage& image) {
  return fmt::format("P5\n{} {}\n255\n", image.width, image.height) +
         std::string(image.pixels.begin(), image.pixels.end());
}

std::string png_bytes(const GreyImage& image, const std::vector<uint32_t>& palette) {
  std::vector<uint8_t> colours;
  for (const uint32_t colour : palette) {
    for (const unsigned shift : {16, 8, 0}) colours.push_back(static_cast<uint8_t>(colour >> shift));
  }
  png_image png{};
  png.version = PNG_IMAGE_VERSION;
  png.width = image.width;
  png.height = image.height;
  png.format = PNG_FORMAT_RGB_COLORMAP;
  png.colormap_entries = palette.size();
  std::string bytes(PNG_IMAGE_PNG_SIZE_MAX(png), '\0');
  png_alloc_size_t size = bytes.size();
  if (png_image_write_to_memory(&png, bytes.data(), &size, 0, image.pixels.data(), 0, colours.data()) == 0)
    throw std::runtime_error(png.message);
  bytes.resize(size);
  return bytes;
}

}  // namespace backsight
