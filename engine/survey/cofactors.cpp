#include "engine/survey/cofactors.hpp"

#include <Eigen/SparseCholesky>

#include "engine/core/error.hpp"

namespace backsight {

struct Cofactors::Factor : Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> {
  const Eigen::SparseMatrix<double>& lower() const { return m_matrix; }
};

Cofactors::Cofactors(const SurveyNet& net, std::span<const Linearised> observations) {
  for (const SurveyNode& node : net.nodes) {
    std::array<int, 6>& columns = columns_.emplace_back();
    for (size_t axis = 0; axis < 6; ++axis) columns[axis] = node.is_free[axis] ? size_++ : -1;
  }
  if (size_ == 0) return;
  std::vector<Eigen::Triplet<double>> entries;
  const auto add_block = [&](size_t first, size_t second, const Matrix6d& block) {
    for (int i = 0; i < 36; ++i) {
      const int row = columns_[first][i % 6];
      const int column = columns_[second][i / 6];
      if (column >= 0 && row >= column) entries.emplace_back(row, column, block(i % 6, i / 6));
    }
  };
  for (size_t i = 0; i < observations.size(); ++i) {
    const std::array<size_t, 3>& nodes = net.observations[i].nodes;
    for (size_t pair = 0; pair < 9; ++pair) {
      const size_t first = nodes[pair % 3];
      const size_t second = nodes[pair / 3];
      if (first != Observation::kNoNode && second <= first)
        add_block(first, second,
                  observations[i].slopes[pair % 3].transpose().lazyProduct(observations[i].slopes[pair / 3]));
    }
  }
  Eigen::SparseMatrix<double> normal(size_, size_);
  normal.setFromTriplets(entries.begin(), entries.end());
  const auto factor = std::make_shared<Factor>();
  factor->compute(normal);
  if (factor->info() != Eigen::Success || !(factor->vectorD().array() > 0).all())
    throw InputError("the adjustment failed: the observations leave some station or point free");
  factor_ = factor;
  invert();
}

void Cofactors::invert() {
  const int* const starts = factor_->lower().outerIndexPtr();
  const int* const rows = factor_->lower().innerIndexPtr();
  const double* const values = factor_->lower().valuePtr();
  const Eigen::VectorXd pivots = factor_->vectorD();
  below_.assign(starts[size_], 0);
  diagonal_.resize(size_);
  // The factor's column in hand, and the inverse's, by row.
  std::vector<double> weights(size_);
  std::vector<double> sums(size_);
  for (int column = size_ - 1; column >= 0; --column) {
    for (int at = starts[column]; at < starts[column + 1]; ++at) {
      weights[rows[at]] = values[at];
      sums[rows[at]] = 0;
    }
    for (int at = starts[column]; at < starts[column + 1]; ++at) {
      const int later = rows[at];
      double own = diagonal_[later] * values[at];
      for (int inner = starts[later]; inner < starts[later + 1]; ++inner) {
        own += below_[inner] * weights[rows[inner]];
        sums[rows[inner]] += below_[inner] * values[at];
      }
      sums[later] += own;
    }
    diagonal_[column] = 1 / pivots[column];
    for (int at = starts[column]; at < starts[column + 1]; ++at) {
      below_[at] = -sums[rows[at]];
      diagonal_[column] += values[at] * sums[rows[at]];
      weights[rows[at]] = 0;
    }
  }
}

double Cofactors::entry(int row, int column) const {
  const auto& order = factor_->permutationP().indices();
  const auto [earlier, later] = std::minmax({order[row], order[column]});
  if (earlier == later) return diagonal_[earlier];
  const int* const starts = factor_->lower().outerIndexPtr();
  const int* const rows = factor_->lower().innerIndexPtr();
  return below_[std::lower_bound(rows + starts[earlier], rows + starts[earlier + 1], later) - rows];
}

Matrix6d Cofactors::between(size_t first, size_t second) const {
  Matrix6d block = Matrix6d::Zero();
  for (int i = 0; i < 36; ++i) {
    const int row = columns_[first][i % 6];
    const int column = columns_[second][i / 6];
    if (row >= 0 && column >= 0) block(i % 6, i / 6) = entry(row, column);
  }
  return block;
}

std::vector<Vector6d> Cofactors::times(std::span<const Vector6d> loads) const {
  std::vector<Vector6d> moves(loads.size(), Vector6d::Zero());
  if (size_ == 0) return moves;
  Eigen::VectorXd flat(size_);
  for (size_t i = 0; i < 6 * loads.size(); ++i) {
    if (const int column = columns_[i / 6][i % 6]; column >= 0) flat[column] = loads[i / 6][i % 6];
  }
  flat = factor_->solve(flat).eval();
  for (size_t i = 0; i < 6 * loads.size(); ++i) {
    if (const int column = columns_[i / 6][i % 6]; column >= 0) moves[i / 6][i % 6] = flat[column];
  }
  return moves;
}

}  // namespace backsight
