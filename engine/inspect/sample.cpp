#include "engine/inspect/sample.hpp"

#include "engine/core/random.hpp"
#include "engine/core/statistics.hpp"
#include "engine/io/bytes.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/scan_file.hpp"

namespace backsight {
namespace {

/// Keeps an even share of a stream of unknown length, in random order.
class Reservoir {
 public:
  struct Item {
    Point point;
    float intensity = 0;
    std::array<float, 3> colour{};
  };

  explicit Reservoir(size_t most) : most_(most) {}

  /// Where the next item goes; null if it is passed over.
  Item* next_place() {
    const size_t place = random_.below(++seen_);
    if (items_.size() < most_) {
      items_.emplace_back();
      items_.back() = items_[place];
    }
    return place < most_ ? &items_[place] : nullptr;
  }

  const std::vector<Item>& items() const { return items_; }

  Sample sample() const {
    Sample sample{Points(items_.size())};
    std::transform(items_.begin(), items_.end(), sample.points.begin(), std::mem_fn(&Item::point));
    sample.is_whole = seen_ <= most_;
    return sample;
  }

 private:
  size_t most_;
  size_t seen_ = 0;
  Random random_{1};
  std::vector<Item> items_;
};

std::vector<Rgb> colours_of(const Reservoir& reservoir, const Field& red) {
  float brightest = 0;
  for (const Reservoir::Item& item : reservoir.items())
    brightest = std::max({brightest, item.colour[0], item.colour[1], item.colour[2]});
  const double white = red.range ? red.range->high : (brightest <= 1 ? 1 : (brightest <= 255 ? 255 : 65535));
  // LAS has the fields whether or not anyone filled them.
  std::vector<Rgb> colours(brightest > 0 ? reservoir.items().size() : 0);
  for (size_t i = 0; i < colours.size(); ++i) {
    for (size_t channel = 0; channel < 3; ++channel)
      colours[i][channel] = narrowed<uint8_t>(255 * reservoir.items()[i].colour[channel] / white);
  }
  return colours;
}

}  // namespace

Sample sample_working_points(const Scan& scan, const Region& region, size_t most) {
  Reservoir reservoir(most);
  for (const Point& point : scan.points) {
    if (!region.contains(point.cast<double>())) continue;
    if (Reservoir::Item* const item = reservoir.next_place()) item->point = point;
  }
  return reservoir.sample();
}

Sample sample_file(const Scan& scan, const Region& region, size_t most, Attributes attributes, float spacing,
                   const Progress& progress) {
  if (scan.is_model) return sample_working_points(scan, region, most);
  const std::unique_ptr<ScanReader> reader =
      format_for_reading(scan.source.file).open(scan.source.file, scan.hints, progress.part(0, 0));
  check_unchanged(scan.source);
  const ScanHeader& header = reader->scans().at(scan.source.index);
  const std::optional<size_t> intensity =
      attributes == Attributes::kRead ? header.find("intensity") : std::nullopt;
  const std::array channels = {header.find("red"), header.find("green"), header.find("blue")};
  const bool is_coloured = attributes == Attributes::kRead && has_colour(header);
  Reservoir reservoir(most);
  VoxelSieve sieve(spacing > 0 ? spacing : 1);
  Points inside;
  std::vector<size_t> rows;
  const auto take = [&](PointBlock& block) {
    inside.clear();
    rows.clear();
    for (size_t i = 0; i < block.positions.size(); ++i) {
      const Eigen::Vector3d local = block.positions[i].cwiseProduct(scan.scale) - scan.origin;
      if (!region.contains(local) || !local.allFinite() || block.positions[i].isZero(0)) continue;
      inside.emplace_back(local.cast<float>());
      rows.push_back(i);
    }
    const auto keep = [&](size_t i) {
      Reservoir::Item* const item = reservoir.next_place();
      if (item == nullptr) return;
      item->point = inside[i];
      if (intensity) item->intensity = static_cast<float>(block.attributes[*intensity][rows[i]]);
      for (size_t c = 0; is_coloured && c < 3; ++c)
        item->colour[c] = static_cast<float>(block.attributes[*channels[c]][rows[i]]);
    };
    if (spacing > 0) sieve.sift(inside, keep);
    for (size_t i = 0; spacing <= 0 && i < inside.size(); ++i) keep(i);
  };
  reader->read(scan.source.index, intensity || is_coloured ? Attributes::kRead : Attributes::kSkip, take,
               progress);
  Sample sample = reservoir.sample();
  if (is_coloured) sample.colours = colours_of(reservoir, header.fields[*channels[0]]);
  for (size_t i = 0; intensity && i < sample.points.size(); ++i)
    sample.intensities.push_back(reservoir.items()[i].intensity);
  return sample;
}

}  // namespace backsight
