#include "engine/targets/checker_fit.hpp"

#include <Eigen/Eigenvalues>
#include <complex>

#include "engine/geometry/pose.hpp"
#include "engine/targets/limits.hpp"

namespace backsight {
namespace {

struct BoardPlane {
  Eigen::Vector3d place;
  /// The normal comes last.
  Eigen::Matrix3d axes;
  double rms = 0;
  size_t points = 0;
};

/// A `plane` to start from keeps out the wall behind a board that stands off it.
std::optional<BoardPlane> plane_round(std::span<const GreyPoint> points, const Eigen::Vector3d& near,
                                      double radius, std::optional<BoardPlane> plane = {}) {
  for (int round = 0; round < 3; ++round) {
    Eigen::Vector3d sum = Eigen::Vector3d::Zero();
    Eigen::Matrix3d products = Eigen::Matrix3d::Zero();
    size_t count = 0;
    for (const GreyPoint& point : points) {
      const Eigen::Vector3d way = point.place - near;
      if (way.norm() > radius ||
          (plane && std::abs(plane->axes.col(2).dot(point.place - plane->place)) > 3 * plane->rms + 1e-4))
        continue;
      sum += way;
      products += way * way.transpose();
      ++count;
    }
    if (count < kCheckerLimits.fewest_points / 2) return std::nullopt;
    sum /= static_cast<double>(count);
    Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
    solver.computeDirect(products / static_cast<double>(count) - sum * sum.transpose());
    plane = {near + sum, solver.eigenvectors().rowwise().reverse(),
             std::sqrt(std::max(0.0, solver.eigenvalues()[0])), count};
  }
  return plane->rms < kCheckerLimits.roughest ? plane : std::nullopt;
}

/// Greys in a plane, and the pattern that is fitted to them.
class BoardPattern {
 public:
  /// Each ray is carried on to the plane, which takes its range noise out.
  BoardPattern(std::span<const GreyPoint> points, const BoardPlane& plane, const Eigen::Vector3d& near,
               const Eigen::Vector3d& eye)
      : centre(plane.axes.leftCols<2>().transpose() * (near - plane.place)) {
    const Eigen::Vector3d normal = plane.axes.col(2);
    for (const GreyPoint& point : points) {
      if (std::abs(normal.dot(point.place - plane.place)) > 4 * plane.rms + 0.01) continue;
      const Eigen::Vector3d ray = point.place - eye;
      const Eigen::Vector3d met = eye + ray * normal.dot(plane.place - eye) / normal.dot(ray) - plane.place;
      spots_.emplace_back(plane.axes.col(0).dot(met), plane.axes.col(1).dot(met), point.grey);
    }
  }

  /// By the second harmonic round the centre.
  void guess(double radius) {
    double count = 0;
    each_within(radius,
                [&](const Eigen::Vector2d& /*at*/, double grey) { middle += (grey - middle) / ++count; });
    std::complex<double> harmonic = 0;
    each_within(radius, [&](const Eigen::Vector2d& at, double grey) {
      harmonic += std::polar(1.0, 2 * std::atan2(at.y(), at.x())) * (grey - middle);
    });
    angle = std::arg(harmonic) / 2 - std::numbers::pi / 4;
    contrast = std::numbers::pi / 2 * std::abs(harmonic) / std::max(count, 1.0);
  }

  /// Gauss-Newton, with edges that are `blur` wide. Returns the deviation of the centre.
  double refine(double radius, double blur) {
    using Vector5d = Eigen::Matrix<double, 5, 1>;
    double sigma = 0;
    for (int round = 0; round < 4; ++round) {
      Eigen::Matrix<double, 5, 5> normal = Eigen::Matrix<double, 5, 5>::Zero();
      Vector5d gradient = Vector5d::Zero();
      double squares = 0;
      double count = 0;
      each_within(radius, [&](const Eigen::Vector2d& at, double grey) {
        const Eigen::Array2d sides = (at.array() / blur).tanh();
        const Eigen::Array2d slopes = contrast * (1 - sides.square()) * sides.reverse() / blur;
        const Vector5d slope(-slopes.x(), -slopes.y(), slopes.x() * at.y() - slopes.y() * at.x(), 1,
                             sides.prod());
        const double residual = grey - middle - contrast * sides.prod();
        normal.noalias() += slope * slope.transpose();
        gradient += residual * slope;
        squares += residual * residual;
        ++count;
      });
      normal.diagonal() *= 1.001;
      const Eigen::Matrix<double, 5, 5> cofactors =
          normal.llt().solve(Eigen::Matrix<double, 5, 5>::Identity());
      const Vector5d step = cofactors * gradient;
      if (count < 8 || !step.allFinite()) return std::numeric_limits<double>::infinity();
      const double damping = std::min({1.0, blur / step.head<2>().norm(), 0.2 / std::abs(step[2])});
      centre += Eigen::Rotation2Dd(angle) * step.head<2>() * damping;
      angle += damping * step[2];
      middle += step[3];
      contrast += step[4];
      sigma = std::sqrt(squares / (count - 5) * (cofactors(0, 0) + cofactors(1, 1)) / 2);
    }
    return sigma;
  }

  /// Zero unless each field has its colour, out to `radius`; else the number of points.
  size_t points_in_pattern(double from, double radius, double margin) const {
    std::array<std::array<double, 2>, 4> fields{};
    size_t count = 0;
    each_within(radius, [&](const Eigen::Vector2d& at, double grey) {
      ++count;
      if (at.cwiseAbs().minCoeff() < margin || at.norm() < from) return;
      std::array<double, 2>& field = fields[(at.x() > 0 ? 1 : 0) + (at.y() > 0 ? 2 : 0)];
      field[0] += 1;
      field[1] += std::abs(grey - middle - std::copysign(contrast, at.prod())) < 0.7 * contrast ? 1 : 0;
    });
    const bool holds =
        contrast > kCheckerLimits.least_contrast * std::abs(middle) &&
        std::ranges::all_of(fields, [&](const auto& field) {
          return field[0] >= (from > 0 ? 1 : 2) && field[1] >= kCheckerLimits.agreeing * field[0] - 0.5;
        });
    return holds ? count : 0;
  }

  /// An edge that runs along the lines of the scan may lie anywhere between two of them.
  double gap_round_edges(double radius) const {
    Eigen::Array2d above = Eigen::Array2d::Constant(radius);
    Eigen::Array2d below = above;
    each_within(radius, [&](const Eigen::Vector2d& at, double /*grey*/) {
      above = (at.array() > 0).select(above.min(at.array()), above);
      below = (at.array() <= 0).select(below.min(-at.array()), below);
    });
    return (above + below).maxCoeff();
  }

  Eigen::Vector2d centre;
  double angle = 0;
  double middle = 0;
  double contrast = 0;

 private:
  /// In the pattern's own axes.
  template <class Use>
  void each_within(double radius, const Use& use) const {
    const Eigen::Matrix2d back = Eigen::Rotation2Dd(-angle).toRotationMatrix();
    for (const Eigen::Vector3d& spot : spots_) {
      if (const Eigen::Vector2d way = spot.head<2>() - centre; way.squaredNorm() < radius * radius)
        use(back * way, spot.z());
    }
  }

  std::vector<Eigen::Vector3d> spots_;
};

}  // namespace

std::optional<CheckerFit> fit_checker(std::span<const GreyPoint> points, const Eigen::Vector3d& near,
                                      const Eigen::Vector3d& eye, double spacing) {
  const CheckerLimits& limits = kCheckerLimits;
  double radius = std::clamp(3 * spacing, limits.radii[0], limits.radii[3]);
  std::optional<BoardPlane> plane = plane_round(points, near, radius);
  const double cosine = plane ? std::abs(plane->axes.col(2).dot((near - eye).normalized())) : 0;
  if (cosine < limits.least_cosine) return std::nullopt;
  spacing /= std::sqrt(cosine);
  BoardPattern pattern(points, *plane, near, eye);
  pattern.guess(radius);
  if (pattern.contrast < limits.least_contrast / 2 * std::abs(pattern.middle)) return std::nullopt;
  // A printed edge is never sharper than the beam.
  const double blur = std::max(0.4 * spacing, 0.003);
  for (const double width : {std::max(0.012, spacing), std::max(0.007, 0.6 * spacing)})
    pattern.refine(radius, width);
  const double margin = std::max(0.3 * spacing, 0.008);
  if (pattern.points_in_pattern(0, radius, margin) == 0) return std::nullopt;
  for (const double larger : limits.radii) {
    // It stays inside the last ring that fits, whose rim may be the board's.
    if (larger > radius && pattern.points_in_pattern(radius, larger + 0.005, margin) == 0) break;
    radius = std::max(radius, larger);
  }
  const Eigen::Vector3d middle = plane->place + plane->axes.leftCols<2>() * pattern.centre;
  plane = plane_round(points, middle, radius, plane);
  if (!plane) return std::nullopt;
  pattern = BoardPattern(points, *plane, middle, eye);
  pattern.guess(radius);
  pattern.refine(radius, 1.5 * blur);
  const double sigma = pattern.refine(radius, blur);
  CheckerFit fit{plane->place + plane->axes.leftCols<2>() * pattern.centre,
                 plane->axes * turn_about_z(pattern.angle).linear(),
                 pattern.middle,
                 0,
                 plane->rms,
                 pattern.points_in_pattern(0, radius, margin)};
  const double sideways = std::hypot(sigma, pattern.gap_round_edges(radius) / std::sqrt(12));
  fit.sigma =
      std::sqrt((2 * sideways * sideways + plane->rms * plane->rms / static_cast<double>(plane->points)) / 3);
  return fit.points >= limits.fewest_points && fit.sigma < spacing + blur ? std::optional(fit) : std::nullopt;
}

bool is_tiling(std::span<const GreyPoint> points, const CheckerFit& fit) {
  constexpr double kInPlane = 0.03;
  // Tiles repeat the pattern's symmetry: a field is the negative of its mirror image in either edge.
  constexpr size_t kCellsOut = 8;
  using Quadrant = std::array<std::array<double, 2>, kCellsOut * kCellsOut>;
  std::array<Quadrant, 4> quadrants{};
  for (const GreyPoint& point : points) {
    const Eigen::Vector3d at = fit.axes.transpose() * (point.place - fit.centre);
    const double out = at.head<2>().norm();
    if (std::abs(at.z()) > kInPlane || out < kCheckerLimits.beyond_from || out >= kCheckerLimits.beyond_to)
      continue;
    const auto cell_of_way = [](double way) {
      return static_cast<size_t>(std::abs(way) / kCheckerLimits.beyond_to * kCellsOut);
    };
    std::array<double, 2>& cell = quadrants[(at.x() > 0 ? 1 : 0) + (at.y() > 0 ? 2 : 0)]
                                           [cell_of_way(at.x()) * kCellsOut + cell_of_way(at.y())];
    cell[0] += 1;
    cell[1] += point.grey > fit.middle ? 1 : -1;
  }
  // A board's edges end with the board. Those of tiles go on, in two directions even at the floor's corner.
  constexpr size_t kCellsAcross = 2;
  int going_on = 0;
  for (const auto& [first, second] : {std::pair(0, 1), {0, 2}, {1, 3}, {2, 3}}) {
    double compared = 0;
    double opposed = 0;
    for (size_t i = 0; i < kCellsOut * kCellsOut; ++i) {
      const auto& [count, sum] = quadrants[first][i];
      const auto& [other_count, other_sum] = quadrants[second][i];
      const size_t across = second - first == 1 ? i / kCellsOut : i % kCellsOut;
      if (count == 0 || other_count == 0 || across >= kCellsAcross) continue;
      const double product = sum / count * other_sum / other_count;
      compared += std::abs(product);
      opposed += std::max(0.0, -product);
    }
    going_on += opposed > 1 && opposed > 0.7 * compared ? 1 : 0;
  }
  return going_on >= 2;
}

}  // namespace backsight
