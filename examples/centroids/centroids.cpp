// A whole plugin: an options struct, one description of its fields, and a function.

#include "engine/method/method.hpp"

namespace backsight {
namespace {

struct CentroidOptions {
  int headings = 12;
  bool vertical = true;
};

/// Backsight refines each candidate, chooses among them and judges the result.
Proposal propose_by_centroids(const PairInput& input, const CentroidOptions& options) {
  const Eigen::Vector3d from = input.pair.coarse().source.spread().centre;
  Eigen::Vector3d to = input.pair.coarse().target.spread().centre;
  if (!options.vertical) to.z() = from.z();
  Proposal proposal;
  for (int i = 0; i < options.headings; ++i) {
    input.progress.throw_if_cancelled();
    proposal.candidates.push_back(
        translation_by(to) * turn_about_z(to_radians(360.0 * i / options.headings)) * translation_by(-from));
  }
  proposal.explanation.figures.push_back(
      {"shift", "Between the centroids", {(to - from).norm()}, kLengthUnit});
  return proposal;
}

}  // namespace

const Method& plugin_method() {
  static const DescribedPairMethod<CentroidOptions> kMethod(
      "Puts one centroid on the other, at several headings. For levelled scans that show much the same.",
      Description<CentroidOptions>()
          .number(&CentroidOptions::headings, 1, 360,
                  {.key = "headings", .label = "Headings", .help = "How many turns about z are tried."})
          .flag(&CentroidOptions::vertical, {.key = "vertical",
                                             .label = "Shift in height",
                                             .help = "Off for scans that are at one height already."}),
      propose_by_centroids);
  return kMethod;
}

}  // namespace backsight
