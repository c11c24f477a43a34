#include "engine/panorama/returns.hpp"

#include "engine/core/random.hpp"
#include "engine/io/bytes.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/scan_file.hpp"

namespace backsight {
namespace {

std::vector<uint32_t> packed_colours(const std::vector<Eigen::Array3f>& colours, const Field& red) {
  float brightest = 0;
  for (const Eigen::Array3f& colour : colours) brightest = std::max(brightest, colour.maxCoeff());
  // LAS has the fields whether or not anyone filled them, and not everyone fills them to 16 bits.
  if (!(brightest > 0)) return {};
  const double white = brightest <= 1 ? 1 : (brightest <= 255 ? 255 : (red.range ? red.range->high : 65535));
  std::vector<uint32_t> packed(colours.size());
  for (size_t i = 0; i < colours.size(); ++i) {
    for (const float channel : colours[i])
      packed[i] = packed[i] << 8U | narrowed<uint8_t>(255 * channel / white);
  }
  return packed;
}

}  // namespace

Returns read_returns(const Scan& scan, bool with_colours, const Progress& progress) {
  if (scan.is_model) return {scan.points};
  constexpr double kMostPoints = 60e6;
  if (scan.source.file.empty()) return {scan.points};
  const std::unique_ptr<ScanReader> reader =
      format_for_reading(scan.source.file).open(scan.source.file, scan.hints, progress.part(0, 0));
  check_unchanged(scan.source);
  const ScanHeader& header = reader->scans().at(scan.source.index);
  const std::optional<size_t> intensity = header.find("intensity");
  const std::array channels = {header.find("red"), header.find("green"), header.find("blue")};
  const bool is_coloured = has_colour(header);
  if (!intensity && !is_coloured && scan.points.size() == scan.file_points) return {scan.points};

  const double share = kMostPoints / static_cast<double>(std::max<uint64_t>(1, scan.file_points));
  const auto expected =
      static_cast<size_t>(std::min(static_cast<double>(scan.file_points), 1.01 * kMostPoints));
  Returns returns;
  std::vector<float> brightness;
  std::vector<Eigen::Array3f> colours;
  returns.points.reserve(expected);
  returns.greys.reserve(intensity ? expected : 0);
  Random random(1);
  const auto take = [&](PointBlock& block) {
    for (size_t i = 0; i < block.positions.size(); ++i) {
      const Point local = (block.positions[i].cwiseProduct(scan.scale) - scan.origin).cast<float>();
      if (!(local.cwiseAbs().sum() < 1e15F) || block.positions[i].isZero(0) ||
          (share < 1 && random.uniform() > share))
        continue;
      returns.points.push_back(local);
      if (intensity)
        returns.greys.push_back(std::isfinite(block.attributes[*intensity][i])
                                    ? static_cast<float>(block.attributes[*intensity][i])
                                    : 0);
      if (!is_coloured) continue;
      const Eigen::Array3f colour =
          Eigen::Array3d(block.attributes[*channels[0]][i], block.attributes[*channels[1]][i],
                         block.attributes[*channels[2]][i])
              .cast<float>();
      brightness.push_back(colour.allFinite() ? colour.mean() : 0);
      if (with_colours) colours.push_back(colour);
    }
  };
  reader->read(scan.source.index, intensity || is_coloured ? Attributes::kRead : Attributes::kSkip, take,
               progress);
  const auto varies = [](const std::vector<float>& values) {
    return std::ranges::adjacent_find(values, std::not_equal_to()) != values.end();
  };
  returns.has_intensity = varies(returns.greys);
  if (!returns.has_intensity)
    returns.greys = varies(brightness) ? std::move(brightness) : std::vector<float>();
  if (!colours.empty()) returns.colours = packed_colours(colours, header.fields[*channels[0]]);
  return returns;
}

}  // namespace backsight
