#include "plugins/wall-planes/headings.hpp"

#include "plugins/wall-planes/peaks.hpp"

namespace backsight::wall_planes {

Azimuths::Azimuths(PointSpan normals) {
  constexpr int kBlurBins = 4;
  for (const Point& normal : spread_sample(normals, 20'000))
    azimuths_.push_back(std::atan2(normal.y(), normal.x()));
  const double weight =
      1.0 / (kBlurBins * kBlurBins * static_cast<double>(std::max<size_t>(1, azimuths_.size())));
  for (const float azimuth : azimuths_) {
    const auto bin = static_cast<int>(std::lround(azimuth / kBinRadians)) + 2 * kBins;
    for (int step = 1 - kBlurBins; step < kBlurBins; ++step)
      shares_[(bin + step) % kBins] += weight * (kBlurBins - std::abs(step));
  }
}

double Azimuths::share_at(double azimuth) const {
  return shares_[(std::lround(azimuth / kBinRadians) % kBins + kBins) % kBins];
}

double Azimuths::mode_near(double azimuth, int folds) const {
  // A plain mean of exp(4i azimuth) would be drawn aside by every oblique wall.
  const double period = 2 * std::numbers::pi / folds;
  for (const double window : {to_radians(4), to_radians(3), to_radians(2), to_radians(2)}) {
    double sum = 0;
    double weights = 0;
    for (const float each : azimuths_) {
      const double periods = (each - azimuth) / period;
      const double offset = (periods - std::floor(periods + 0.5)) * period;
      const double weight = std::max(0.0, 1 - offset * offset / (window * window));
      sum += weight * offset;
      weights += weight;
    }
    if (weights > 0) azimuth += sum / weights;
  }
  return azimuth;
}

double Azimuths::dominant() const {
  const auto with_square = [&](int bin) { return shares_[bin] + shares_[(bin + kBins / 2) % kBins]; };
  int best = 0;
  for (int bin = 0; bin < kBins / 2; ++bin) {
    if (with_square(bin) > with_square(best)) best = bin;
  }
  if (shares_[best + kBins / 2] > shares_[best]) best += kBins / 2;
  return mode_near(best * kBinRadians, 4);
}

double Azimuths::second_axis(double first) const {
  const double square = first + std::numbers::pi / 2;
  for (const Peak& peak : highest_peaks(shares_, 8)) {
    const double azimuth = peak.place * kBinRadians;
    if (std::abs(std::sin(azimuth - first)) > 0.5 && peak.height > 3 * share_at(square))
      return mode_near(azimuth, 2);
  }
  return square;
}

std::vector<double> Azimuths::turns_from(const Azimuths& source) const {
  std::array<double, kBins> correlation{};
  for (int turn = 0; turn < kBins; ++turn) {
    // Roots, so that several walls in agreement outweigh the largest alone.
    for (int bin = 0; bin < kBins; ++bin)
      correlation[turn] += std::sqrt(source.shares_[bin] * shares_[(bin + turn) % kBins]);
  }
  const double background = *std::min_element(correlation.begin(), correlation.end());
  const std::vector<Peak> peaks = highest_peaks(correlation, 4);
  std::vector<double> turns;
  for (const Peak& peak : peaks) {
    if (peak.height - background < (peaks[0].height - background) / 2) break;
    turns.push_back(peak.place * kBinRadians);
    turns.push_back(peak.place * kBinRadians + std::numbers::pi);
  }
  return turns;
}

}  // namespace backsight::wall_planes
