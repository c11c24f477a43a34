#include "engine/targets/sphere_fit.hpp"

#include <Eigen/LU>

#include "engine/core/random.hpp"
#include "engine/targets/limits.hpp"

namespace backsight {
namespace {

/// The most points that lie on a pipe of the sphere's own radius which ends in it.
double points_on_a_pipe(std::span<const Eigen::Vector3d> points, const SphereFit& fit,
                        const Eigen::Vector3d& eye) {
  constexpr int kAxes = 400;
  std::vector<Eigen::Vector3d> shell;
  for (const Eigen::Vector3d& point : points) {
    const Eigen::Vector3d way = (point - fit.centre) / fit.radius;
    if (way.norm() > 1.04 + 2 * fit.rms / fit.radius && way.norm() < 1.45) shell.push_back(way);
  }
  const Eigen::Vector3d ray = (fit.centre - eye).normalized();
  Random random(1);
  std::ptrdiff_t most = 0;
  for (int i = 0; i < kAxes; ++i) {
    const Eigen::Vector3d axis =
        Eigen::Vector3d(random.normal(), random.normal(), random.normal()).normalized();
    // Mixed pixels at the rim form such a pipe along the ray.
    if (axis.dot(ray) > 0.97) continue;
    most = std::max(most, std::ranges::count_if(shell, [&](const Eigen::Vector3d& way) {
                      return way.dot(axis) > 0 && std::abs(way.cross(axis).norm() - 1) < 0.1;
                    }));
  }
  return static_cast<double>(most);
}

}  // namespace

std::optional<SphereFit> guess_sphere(std::span<const Eigen::Vector3d> points, double least, double most,
                                      int tries) {
  constexpr size_t kMostAsked = 200;
  if (points.size() < kSphereLimits.fewest_points) return std::nullopt;
  Random random(points.size());
  std::optional<SphereFit> best;
  double best_score = 0;
  for (int i = 0; i < tries; ++i) {
    const Eigen::Vector3d& first = points[random.below(points.size())];
    Eigen::Matrix3d chords;
    for (int row = 0; row < 3; ++row) chords.row(row) = points[random.below(points.size())] - first;
    const Eigen::Vector3d way = chords.inverse() * chords.rowwise().squaredNorm() / 2;
    if (!(way.norm() >= least && way.norm() <= most)) continue;
    double score = 0;
    for (size_t at = 0; at < points.size(); at += points.size() / kMostAsked + 1)
      score += std::max(
          0.0, 1 - std::abs((points[at] - first - way).norm() - way.norm()) / kSphereLimits.near_surface);
    if (score > best_score) best = {first + way, way.norm()};
    best_score = std::max(best_score, score);
  }
  return best;
}

std::optional<SphereFit> refine_sphere(std::span<const Eigen::Vector3d> points, SphereFit fit,
                                       bool frees_radius, const std::optional<Eigen::Vector3d>& eye) {
  constexpr int kRounds = 8;
  // Few points may fit well by chance.
  constexpr double kUsualNoise = 0.002;
  constexpr double kPointsOfTrust = 4;
  double reach = kSphereLimits.near_surface;
  for (int round = 0; round < kRounds; ++round) {
    Eigen::Matrix4d normal = Eigen::Matrix4d::Zero();
    Eigen::Vector4d gradient = Eigen::Vector4d::Zero();
    double squares = 0;
    double steps = 0;
    double last = 0;
    fit.points = 0;
    for (const Eigen::Vector3d& point : points) {
      const Eigen::Vector3d way = point - fit.centre;
      const double gap = way.norm() - fit.radius;
      if (std::abs(gap) > reach) continue;
      Eigen::Vector3d outward = way.normalized();
      double cosine = 1;
      if (eye) {
        // The normal is taken where the ray meets the sphere, which the ray's own noise does not move.
        const Eigen::Vector3d ray = (point - *eye).normalized();
        const Eigen::Vector3d beside = (way - way.dot(ray) * ray) / fit.radius;
        cosine = std::sqrt(std::max(0.0, 1 - beside.squaredNorm()));
        if (cosine < kSphereLimits.least_cosine || way.dot(ray) > 0 || std::abs(gap) > reach * cosine)
          continue;
        outward = beside - cosine * ray;
      }
      const double residual = eye ? (way.dot(outward) - fit.radius) / cosine : gap;
      const Eigen::Vector4d slope =
          Eigen::Vector4d(outward.x(), outward.y(), outward.z(), frees_radius ? 1 : 0) / cosine;
      normal += slope * slope.transpose();
      gradient += residual * slope;
      squares += residual * residual;
      steps += std::pow(residual - std::exchange(last, residual), 2) / 2;
      ++fit.points;
    }
    if (fit.points < kSphereLimits.fewest_points - 2) return std::nullopt;
    if (!frees_radius) normal(3, 3) = 1;
    const Eigen::Matrix4d cofactors = normal.inverse();
    const Eigen::Vector4d step = cofactors * gradient;
    const auto count = static_cast<double>(fit.points);
    const double left = std::max(0.0, squares - step.dot(gradient));
    const double variance =
        (left + kPointsOfTrust * kUsualNoise * kUsualNoise) / (count - 4 + kPointsOfTrust);
    fit = {fit.centre + step.head<3>(),
           fit.radius + step[3],
           std::sqrt(variance * cofactors.topLeftCorner<3, 3>().trace() / 3),
           frees_radius ? std::sqrt(variance * cofactors(3, 3)) : 0,
           std::sqrt(left / (count - 4)),
           std::sqrt(steps / count),
           fit.points};
    if (!step.allFinite() || !(fit.radius > 0)) return std::nullopt;
    reach = std::min(kSphereLimits.near_surface + 2 * kSphereLimits.roughest,
                     3.2 * std::sqrt(variance) + step.norm());
  }
  return fit;
}

bool looks_like_a_target(std::span<const Eigen::Vector3d> points, const SphereFit& fit,
                         const Eigen::Vector3d& eye, double spacing) {
  const SphereLimits& limits = kSphereLimits;
  const double reach = std::max(4 * fit.rms, limits.near_surface / 2);
  // All, and those that end on it; all, and those that end near it.
  std::array<double, 2> through{};
  std::array<double, 2> beside{};
  for (const Eigen::Vector3d& point : points) {
    const Eigen::Vector3d ray = (point - eye).normalized();
    const double depth = (point - fit.centre).dot(ray) / fit.radius;
    const Eigen::Vector3d aside = (point - fit.centre) / fit.radius - depth * ray;
    // What stands well in front of it only hides it.
    if (depth < -2) continue;
    if (aside.norm() < 0.9) {
      through[0] += 1;
      through[1] += std::abs((point - fit.centre).norm() - fit.radius) < reach ? 1 : 0;
    } else if (aside.norm() > 1.12 && aside.norm() < 1.7 && aside.z() > -0.3 * aside.norm()) {
      beside[0] += 1;
      beside[1] += depth < 1 ? 1 : 0;
    }
  }
  const double expected = std::numbers::pi * std::pow(0.9 * fit.radius / spacing, 2);
  // A shape that is no sphere leaves residuals that change slowly from point to point.
  const bool is_round = fit.rms < limits.roughest &&
                        fit.rms < (1.2 + 2 / std::sqrt(static_cast<double>(fit.points))) * fit.noise + 3e-4;
  return is_round && through[1] >= limits.whole * through[0] &&
         through[1] >= std::min(0.5 * expected, 100.0) &&
         beside[1] <= limits.held_share * std::max(beside[0], std::min(expected, through[0])) + 0.5 &&
         points_on_a_pipe(points, fit, eye) < limits.pipe_share * through[1] + 1.5;
}

}  // namespace backsight
