#include "engine/report/keypoint_report.hpp"

#include <fmt/format.h>

#include <array>

#include "engine/report/html.hpp"

namespace backsight {
namespace {

struct KeypointMetric {
  const char* key;
  const char* label;
  double KeypointScores::* value;
  int decimals = 2;
};

constexpr std::array<KeypointMetric, 8> kKeypointMetrics = {
    {{"keypoints", "Keypoints", &KeypointScores::keypoints, 0},
     {"milliseconds", "Time (ms)", &KeypointScores::milliseconds, 1},
     {"rotation", "Rotation", &KeypointScores::rotation},
     {"scale", "Scale", &KeypointScores::scale},
     {"blur", "Blur", &KeypointScores::blur},
     {"match_ratio", "Match ratio", &KeypointScores::match_ratio},
     {"match_score", "Match score", &KeypointScores::match_score},
     {"distinctiveness", "Distinctiveness", &KeypointScores::distinctiveness}}};

using RowLabel = std::string (*)(const EvaluationRow&);

std::string detector_of(const EvaluationRow& row) {
  return detector_names()[static_cast<size_t>(row.pairing.detector)];
}

std::string descriptor_of(const EvaluationRow& row) {
  return image_descriptor_names()[static_cast<size_t>(row.pairing.descriptor)];
}

std::string interpolation_of(const EvaluationRow& row) {
  return interpolation_names()[static_cast<size_t>(row.interpolation)];
}

std::string size_of_row(const EvaluationRow& row) {
  return row.size.text();
}

/// A series for each `series_of`, with a point for the mean of each `point_of` in it.
Plot keypoint_scatter(std::string title, std::span<const EvaluationRow> rows, size_t across, size_t up,
                      RowLabel series_of, RowLabel point_of) {
  const KeypointMetric& x = kKeypointMetrics.at(across);
  const KeypointMetric& y = kKeypointMetrics.at(up);
  std::map<std::string, std::map<std::string, Eigen::Vector3d>> sums;
  for (const EvaluationRow& row : rows)
    sums[series_of(row)].try_emplace(point_of(row), Eigen::Vector3d::Zero()).first->second +=
        Eigen::Vector3d(row.scores.*x.value, row.scores.*y.value, 1);
  Plot plot{std::move(title), x.label, y.label, {}};
  for (const auto& [name, points] : sums) {
    Plot::Series& series = plot.series.emplace_back(Plot::Series{name, true, {}, {}});
    for (const auto& [label, sum] : points) {
      series.x.push_back(sum.x() / sum.z());
      series.y.push_back(sum.y() / sum.z());
    }
  }
  return plot;
}

}  // namespace

Table keypoint_table(std::span<const EvaluationRow> rows) {
  Table table{{{"detector", "Detector"},
               {"descriptor", "Descriptor"},
               {"size", "Size"},
               {"interpolation", "Interpolation"}},
              {}};
  for (const KeypointMetric& metric : kKeypointMetrics) table.columns.push_back({metric.key, metric.label});
  for (const EvaluationRow& row : rows) {
    table.rows.push_back(
        {{detector_of(row)}, {descriptor_of(row)}, {size_of_row(row)}, {interpolation_of(row)}});
    for (const KeypointMetric& metric : kKeypointMetrics)
      table.rows.back().push_back(
          {fmt::format("{:.{}f}", row.scores.*metric.value, metric.decimals), row.scores.*metric.value});
  }
  return table;
}

std::vector<Plot> keypoint_plots(std::span<const EvaluationRow> rows) {
  std::vector<Plot> plots = {
      keypoint_scatter("Detectors: found again", rows, 2, 4, detector_of, detector_of),
      keypoint_scatter("Detectors: number and scale", rows, 0, 3, detector_of, detector_of),
      keypoint_scatter("Descriptors, with each detector: matches", rows, 5, 7, descriptor_of, detector_of),
      keypoint_scatter("Descriptors, with each detector: cost", rows, 1, 6, descriptor_of, detector_of)};
  const auto varies = [&](RowLabel label) {
    return std::ranges::any_of(rows,
                               [&](const EvaluationRow& row) { return label(row) != label(rows.front()); });
  };
  const RowLabel height_of = [](const EvaluationRow& row) { return fmt::format("{} rows", row.size.height); };
  if (varies(size_of_row)) plots.push_back(keypoint_scatter("Sizes", rows, 7, 6, height_of, size_of_row));
  if (varies(interpolation_of))
    plots.push_back(keypoint_scatter("Interpolations", rows, 7, 6, interpolation_of, interpolation_of));
  return plots;
}

std::string keypoint_report_html(std::span<const EvaluationRow> rows) {
  std::string body =
      "<p>Rotation, scale and blur are the shares of keypoints found again in an altered image. Match ratio "
      "is the share with a "
      "mutual match, match score the share of matches that one homography explains, and distinctiveness the "
      "share whose best "
      "match is clearly better than their second.</p>\n";
  for (const Plot& plot : keypoint_plots(rows)) body += plot_svg(plot);
  return html_page("Keypoints on lidar images", body + table_html(keypoint_table(rows)));
}

}  // namespace backsight
