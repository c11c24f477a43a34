#include "engine/precision/patch.hpp"

#include <Eigen/Eigenvalues>
#include <numeric>

#include "engine/precision/limits.hpp"

namespace backsight {
namespace {

constexpr int kTerms = 6;
using Terms = std::array<float, kTerms>;

Terms quadric_terms(float u, float v) {
  return {1, u, v, u * u, u * v, v * v};
}

/// Least squares by Cholesky's factors. Written out, since Eigen's takes several times as long at this size.
class QuadricFit {
 public:
  void add(const Terms& terms, float height) {
    for (int row = 0; row < kTerms; ++row) {
      for (int column = 0; column <= row; ++column) lower_[row][column] += terms[row] * terms[column];
      heights_[row] += terms[row] * height;
    }
  }

  /// A trace of stiffness leaves a curvature that the points do not show at zero.
  void factor() {
    for (int row = 0; row < kTerms; ++row) {
      lower_[row][row] += row < 3 ? 0 : 1e-2F;
      for (int column = 0; column <= row; ++column) {
        float rest = lower_[row][column];
        for (int k = 0; k < column; ++k) rest -= lower_[row][k] * lower_[column][k];
        lower_[row][column] =
            row == column ? 1 / std::sqrt(std::max(rest, 1e-6F)) : rest * lower_[column][column];
      }
    }
  }

  Terms whitened(Terms terms) const {
    for (int row = 0; row < kTerms; ++row) {
      for (int k = 0; k < row; ++k) terms[row] -= lower_[row][k] * terms[k];
      terms[row] *= lower_[row][row];
    }
    return terms;
  }

  Terms coefficients() const {
    Terms terms = whitened(heights_);
    for (int row = kTerms - 1; row >= 0; --row) {
      for (int k = row + 1; k < kTerms; ++k) terms[row] -= lower_[k][row] * terms[k];
      terms[row] *= lower_[row][row];
    }
    return terms;
  }

 private:
  /// Once factored, its diagonal holds inverses.
  std::array<Terms, kTerms> lower_{};
  Terms heights_{};
};

float dot_terms(const Terms& first, const Terms& second) {
  return std::inner_product(first.begin(), first.end(), second.begin(), 0.0F);
}

struct PatchFrame {
  Point centre = Point::Zero();
  /// Ascending, with a column of `axes` for each.
  Point spreads;
  Eigen::Matrix3f axes;
};

PatchFrame frame_of(PointSpan offsets) {
  PatchFrame frame;
  const float share = 1 / static_cast<float>(offsets.size());
  for (const Point& offset : offsets) frame.centre += share * offset;
  Eigen::Matrix3f scatter = Eigen::Matrix3f::Zero();
  for (const Point& offset : offsets)
    scatter.noalias() += (offset - frame.centre) * (offset - frame.centre).transpose();
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3f> solver;
  solver.computeDirect(share * scatter);
  frame.spreads = solver.eigenvalues().cwiseMax(0).cwiseSqrt();
  frame.axes = solver.eigenvectors();
  return frame;
}

/// About the place that the offsets are from.
Patch quadric_through(PointSpan offsets, const PatchFrame& frame) {
  const Eigen::Matrix3f scaled =
      Point(1, 1 / frame.spreads[1], 1 / frame.spreads[2]).asDiagonal() * frame.axes.transpose();
  PointTree::Neighbours local;
  QuadricFit fit;
  for (size_t i = 0; i < offsets.size(); ++i) {
    local[i] = scaled * (offsets[i] - frame.centre);
    fit.add(quadric_terms(local[i][1], local[i][2]), local[i][0]);
  }
  fit.factor();
  const Terms shape = fit.coefficients();
  float squares = 0;
  for (const Point& each : std::span(local).first(offsets.size())) {
    const float residual = each[0] - dot_terms(shape, quadric_terms(each[1], each[2]));
    squares += residual * residual;
  }
  const Point place = scaled * -frame.centre;
  const Terms here = quadric_terms(place[1], place[2]);
  const Terms whitened = fit.whitened(here);
  const Point gradient(1, -shape[1] - 2 * shape[3] * place[1] - shape[4] * place[2],
                       -shape[2] - shape[4] * place[1] - 2 * shape[5] * place[2]);
  return {(dot_terms(shape, here) - place[0]) * frame.axes.col(0),
          (scaled.transpose() * gradient).normalized(),
          std::sqrt(squares / static_cast<float>(offsets.size() - kTerms)), dot_terms(whitened, whitened),
          frame.spreads[1]};
}

}  // namespace

PatchSearch patch_near(const PointTree& tree, const Point& place, float reach, float scan_noise) {
  PointTree::Neighbours buffer;
  for (const size_t count : kPatchLimits.neighbours) {
    const PointSpan offsets = tree.nearest(place, count, reach, buffer);
    if (offsets.size() < count) return {{}, true};
    const PatchFrame frame = frame_of(offsets);
    const bool is_line = !(frame.spreads[1] > kPatchLimits.slimmest * frame.spreads[2]);
    if (is_line && count != kPatchLimits.neighbours.front()) return {{}, true};
    if (is_line || frame.spreads[1] < kPatchLimits.within_noise * scan_noise) continue;
    Patch patch = quadric_through(offsets, frame);
    if (!(patch.noise < kPatchLimits.roughest * patch.size && patch.leverage < kPatchLimits.most_leverage))
      break;
    patch.foot += place;
    return {patch};
  }
  return {};
}

}  // namespace backsight
