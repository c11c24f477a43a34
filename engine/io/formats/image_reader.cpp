#include <yaml-cpp/yaml.h>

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

MapNotes map_notes_in(const YAML::Node& root) {
  // The library's own conversion heeds the locale.
  const auto number = [](const YAML::Node& node) {
    const std::optional<double> value = parse_number(node.Scalar());
    if (!value || !std::isfinite(*value))
      throw YAML::Exception(node.Mark(), excerpt(node.Scalar()) + " is not a number");
    return *value;
  };
  MapNotes notes;
  if (!root.IsMap()) return notes;
  if (root["resolution"]) notes.metres_per_pixel = number(root["resolution"]);
  if (const YAML::Node origin = root["origin"]) {
    if (!origin.IsSequence() || origin.size() != 3)
      throw YAML::Exception(origin.Mark(), "the origin is not a list of x, y and a rotation");
    notes.world_from_corner =
        translation_by({number(origin[0]), number(origin[1]), 0}) * turn_about_z(number(origin[2]));
  }
  if (const YAML::Node negate = root["negate"])
    notes.is_negated = negate.Scalar() == "1" || negate.as<bool>(false);
  if (root["occupied_thresh"]) notes.occupied_from = number(root["occupied_thresh"]);
  return notes;
}

MapNotes read_map_notes(const std::filesystem::path& path) {
  constexpr size_t kMostYamlBytes = size_t{1} << 20U;
  try {
    MapNotes notes = map_notes_in(YAML::Load(read_text(path, kMostYamlBytes)));
    if (!(notes.metres_per_pixel > 0)) throw InputError(path, "it gives no resolution for the map beside it");
    return notes;
  } catch (const YAML::Exception& error) {
    throw InputError(path, "line " + std::to_string(error.mark.line + 1) + ": " + valid_utf8(error.msg));
  }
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
  ScanHeader header;
  header.name = opening.path.stem().string();
  if (notes.metres_per_pixel) header.metres_per_unit = 1;
  header.passed_over = {"all of the picture but the rim of what is dark"};
  reader->add(std::move(header), std::move(points),
              notes.world_from_corner * Eigen::Scaling(notes.metres_per_pixel.value_or(1)));
  return reader;
}

}  // namespace backsight
