#include "engine/inspect/painter.hpp"

#include "engine/core/statistics.hpp"
#include "engine/geometry/voxel_grid.hpp"
#include "engine/inspect/colour_maps.hpp"

namespace backsight {
namespace {

std::vector<float> heights_of(const PaintSubject& subject, PointSpan points) {
  const Eigen::Vector4d up = (subject.world_from_file * subject.scan->file_from_local()).matrix().row(2);
  std::vector<float> heights(points.size());
  for (size_t i = 0; i < points.size(); ++i)
    heights[i] = static_cast<float>(up.head<3>().dot(points[i].cast<double>()) + up[3]);
  return heights;
}

template <class Map>
std::vector<Rgb> colours_from(const std::vector<float>& values, ValueRange range, const Map& map) {
  std::vector<Rgb> colours(values.size());
  const double span = range.high > range.low ? range.high - range.low : 1;
  for (size_t i = 0; i < values.size(); ++i) colours[i] = map((values[i] - range.low) / span);
  return colours;
}

}  // namespace

const Sample& Painter::attributes_of(const PaintSubject& subject, const Progress& progress) {
  if (!attributes_.contains(subject.scan)) {
    const size_t count = subject.preview->size();
    // Evenly, or nearly all would lie round the scanner.
    const float spacing =
        subject.scan->file_points > count
            ? voxel_for_count(*subject.preview, 4000) * std::sqrt(4000.0F / static_cast<float>(count))
            : 0;
    attributes_[subject.scan] = sample_file(*subject.scan, {}, count, Attributes::kRead, spacing, progress);
  }
  return attributes_.at(subject.scan);
}

std::vector<float> Painter::distances_of(const PaintOrder& order, const PaintSubject& subject,
                                         PointSpan points, const Progress& progress) {
  const PaintSubject& reference = order.subjects.front();
  if (reference_ != reference.scan) {
    surface_ = std::make_unique<SurfaceDistance>(reference.scan, progress);
    reference_ = reference.scan;
  }
  const Pose pose =
      to_local(reference.world_from_file.inverse() * subject.world_from_file, *subject.scan, *reference.scan);
  return surface_->measure(points, pose, static_cast<float>(kReachInTolerances * order.tolerance), progress);
}

Painting Painter::paint(const PaintOrder& order, const Progress& progress) {
  constexpr size_t kMostMeasured = 400'000;
  constexpr size_t kForRange = 5000;
  std::erase_if(attributes_, [](const auto& entry) { return entry.first.use_count() == 1; });
  Painting painting{std::vector<std::shared_ptr<const PaintedPoints>>(order.subjects.size()), {}, {}};
  std::vector<float> values;
  for (size_t i = 0; i < order.subjects.size(); ++i) {
    const PaintSubject& subject = order.subjects[i];
    std::vector<float> some;
    if (order.mode == ColourBy::kHeight)
      some = heights_of(subject,
                        std::span(*subject.preview).first(std::min(kForRange, subject.preview->size())));
    if (order.needs_attributes()) {
      const Sample& sample = attributes_of(subject, progress.step(i, order.subjects.size()));
      std::copy_n(sample.intensities.begin(), std::min(kForRange, sample.intensities.size()),
                  std::back_inserter(some));
      painting.without_attribute +=
          (order.mode == ColourBy::kRgb ? sample.colours.empty() : sample.intensities.empty()) ? 1 : 0;
    }
    std::copy_if(some.begin(), some.end(), std::back_inserter(values),
                 [](float value) { return std::isfinite(value); });
  }
  if (!values.empty()) painting.range = {quantile(values, 0.02), quantile(values, 0.98)};

  for (size_t i = 0; i < order.subjects.size(); ++i) {
    progress.throw_if_cancelled();
    const PaintSubject& subject = order.subjects[i];
    if (order.mode != ColourBy::kHeight && !order.needs_attributes() && !subject.is_measured &&
        subject.crops.empty())
      continue;
    Sample sample = order.needs_attributes() ? attributes_of(subject, progress) : Sample{*subject.preview};
    if (subject.is_measured) {
      sample.points.resize(std::min(sample.points.size(), kMostMeasured));
      // The summary and the colours then share one measurement.
      sample.intensities = distances_of(order, subject, sample.points, progress);
      painting.distances = summarise_distances(sample.intensities, order.tolerance);
    }
    painting.clouds[i] =
        std::make_shared<PaintedPoints>(paint_more(order, painting.range, i, std::move(sample), progress));
  }
  return painting;
}

PaintedPoints Painter::paint_more(const PaintOrder& order, const ValueRange& range, size_t subject,
                                  Sample sample, const Progress& progress) {
  const PaintSubject& shown = order.subjects[subject];
  std::vector<Rgb> colours;
  if (order.mode == ColourBy::kHeight)
    colours = colours_from(heights_of(shown, sample.points), range, height_colour);
  if (order.mode == ColourBy::kIntensity) colours = colours_from(sample.intensities, range, intensity_colour);
  if (order.mode == ColourBy::kRgb) colours = std::move(sample.colours);
  if (shown.is_measured) {
    if (sample.intensities.empty()) sample.intensities = distances_of(order, shown, sample.points, progress);
    colours = colours_from(sample.intensities, {0, order.tolerance}, distance_colour);
  }
  if (!shown.crops.empty()) colours.resize(sample.points.size(), shown.colour);
  for (size_t i = 0; !shown.crops.empty() && i < colours.size(); ++i) {
    if (is_ignored(shown.crops, shown.scan->origin + sample.points[i].cast<double>()))
      colours[i] = kNoValueColour;
  }
  return {std::move(sample.points), std::move(colours)};
}

}  // namespace backsight
