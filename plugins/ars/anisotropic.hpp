#pragma once

#include "engine/planar/spectrum.hpp"

namespace backsight::ars {

struct Gaussian {
  double weight = 0;
  Eigen::Vector2d mean = Eigen::Vector2d::Zero();
  Eigen::Matrix2d covariance = Eigen::Matrix2d::Zero();
};

/// Splits a quadtree until one Gaussian stands for the points of each cell, to a normalised squared error of
/// `tolerance` (Lodi Rizzini and Fontana 2022).
std::vector<Gaussian> merged_gaussians(PlanSpan points, double sigma, double tolerance,
                                       const Progress& progress = {});

/// There is no closed form, so the spectrum is sampled at `steps` directions and then transformed.
Spectrum anisotropic_spectrum(std::span<const Gaussian> mixture, size_t steps, int order,
                              const Progress& progress = {});

}  // namespace backsight::ars
