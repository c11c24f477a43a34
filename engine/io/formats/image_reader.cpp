#include "engine/core/text.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/formats/loaded_reader.hpp"
#include "engine/io/grey_image.hpp"
#include "engine/io/input_file.hpp"

namespace backsight {
namespace {

/// What the YAML file of a ROS map says about its image.
struct MapNotes {
  std::optional<double> metres_per_pixel;
  Pose world_from_corner = Pose::Identity();
  bool is_negated = false;
  double occupied_from = 0.65;
};

MapNotes read_map_notes(const std::filesystem::path& path) {
  InputFile file(path);
  MapNotes notes;
  while (const std::optional<std::string_view> line = file.line()) {
    std::string text(line->substr(0, line->find('#')));
    std::replace_if(
        text.begin(), text.end(), [](char c) { return c == ':' || c == '[' || c == ']' || c == ','; }, ' ');
    const std::vector<std::string_view> cells = words(text);
    const auto number = [&](size_t place) {
      const std::optional<double> value = place < cells.size() ? parse_number(cells[place]) : std::nullopt;
      if (!value || !std::isfinite(*value))
        file.fail_at_line(excerpt(cells[0]) + " lacks a number on its line");
      return *value;
    };
    if (cells.empty()) continue;
    if (cells[0] == "resolution") notes.metres_per_pixel = number(1);
    if (cells[0] == "origin")
      notes.world_from_corner = translation_by({number(1), number(2), 0}) * turn_about_z(number(3));
    if (cells[0] == "negate") notes.is_negated = cells.back() == "1" || cells.back() == "true";
    if (cells[0] == "occupied_thresh") notes.occupied_from = number(1);
  }
  if (!(notes.metres_per_pixel > 0)) file.fail("it gives no resolution for the map beside it");
  return notes;
}

}  // namespace

/// The rim of what is dark: a map's walls, or the outline of a shape in either polarity.
std::unique_ptr<ScanReader> open_image(const Opening& opening) {
  const GreyImage image = read_grey_image(opening.path);
  const std::filesystem::path beside = std::filesystem::path(opening.path).replace_extension(".yaml");
  std::error_code ignored;
  const MapNotes notes = std::filesystem::exists(beside, ignored) ? read_map_notes(beside) : MapNotes();
  const auto is_light = [&](size_t x, size_t y) {
    if (x >= image.width || y >= image.height) return false;
    const double brightness = image.pixels[y * image.width + x] / 255.0;
    return (notes.is_negated ? brightness : 1 - brightness) <= notes.occupied_from;
  };
  Points points;
  for (size_t y = 0; y < image.height; ++y) {
    opening.progress.throw_if_cancelled();
    for (size_t x = 0; x < image.width; ++x) {
      if (!is_light(x, y) &&
          (is_light(x - 1, y) || is_light(x + 1, y) || is_light(x, y - 1) || is_light(x, y + 1)))
        points.emplace_back(static_cast<float>(x) + 0.5F, static_cast<float>(image.height - y) - 0.5F, 0);
    }
  }
  auto reader = std::make_unique<LoadedReader>();
  reader->add(
      {opening.path.stem().string(), {}, notes.metres_per_pixel ? std::optional(1.0) : std::nullopt, {}, {}},
      std::move(points), notes.world_from_corner * Eigen::Scaling(notes.metres_per_pixel.value_or(1)));
  return reader;
}

}  // namespace backsight
