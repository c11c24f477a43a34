#include "plugins/lines/hough.hpp"

#include <Eigen/Eigenvalues>

#include "engine/core/parallel.hpp"
#include "engine/core/statistics.hpp"

namespace backsight::lines {
namespace {

using Triangle = std::array<Point, 3>;

/// Its faces are the triples of corners that are all neighbours.
std::vector<Triangle> icosahedron() {
  Points corners;
  for (int i = 0; i < 12; ++i) {
    Point& corner = corners.emplace_back(Point::Zero());
    corner[i % 3] = i % 6 < 3 ? 1 : -1;
    corner[(i + 1) % 3] = i < 6 ? std::numbers::phi_v<float> : -std::numbers::phi_v<float>;
    corner.normalize();
  }
  std::vector<Triangle> faces;
  for (size_t triple = 0; triple < size_t{12} * 12 * 12; ++triple) {
    const std::array at = {triple / 144, triple / 12 % 12, triple % 12};
    const Triangle face = {corners[at[0]], corners[at[1]], corners[at[2]]};
    if (at[0] < at[1] && at[1] < at[2] &&
        std::min({face[0].dot(face[1]), face[1].dot(face[2]), face[0].dot(face[2])}) > 0.4F)
      faces.push_back(face);
  }
  return faces;
}

/// The whole accumulator would take gigabytes. Votes only fall, so a cell that starts with too few is left
/// out.
class Accumulator {
 public:
  Accumulator(PointSpan points, const HoughOptions& options, const Progress& progress) {
    constexpr float kMostCells = 1500;
    Eigen::AlignedBox3f bounds;
    for (const Point& point : points) bounds.extend(point);
    centre_ = bounds.center();
    cell_ = std::max(options.cell, bounds.diagonal().norm() / kMostCells);
    side_ = static_cast<uint32_t>(bounds.diagonal().norm() / cell_) + 4;
    for (const Point& direction : hough_directions(4))
      slices_.push_back({direction, plane_across(direction) / cell_});
    for_each_range(slices_.size(), 128, [&](size_t begin, size_t end) {
      std::vector<uint16_t> counts(size_t{side_} * side_);
      for (Slice& slice : std::span(slices_).subspan(begin, end - begin)) {
        progress.throw_if_cancelled();
        fill(slice, points, options.fewest_votes, counts);
      }
    });
  }

  float cell() const { return cell_; }

  /// Takes the fullest cell out, if it has enough votes.
  std::optional<Line> take_fullest(int fewest_votes) {
    Slice& slice = *std::max_element(slices_.begin(), slices_.end(),
                                     [](const Slice& a, const Slice& b) { return a.most < b.most; });
    if (slice.most < fewest_votes) return std::nullopt;
    const auto fullest = std::max_element(slice.votes.begin(), slice.votes.end());
    const uint32_t cell = slice.cells[fullest - slice.votes.begin()];
    *fullest = 0;
    slice.most = std::ranges::max(slice.votes);
    const Eigen::Vector2f place =
        Eigen::Vector2<uint32_t>(cell % side_, cell / side_).cast<float>().array() + 0.5F - middle();
    return Line{(centre_ + cell_ * cell_ * slice.plane.transpose() * place).cast<double>(),
                slice.direction.cast<double>()};
  }

  void subtract(PointSpan points) {
    for_each_index(slices_.size(), 128, [&](size_t i) {
      Slice& slice = slices_[i];
      if (slice.cells.empty()) return;
      for (const Point& point : points) {
        const uint32_t cell = cell_in(slice, point);
        const auto found = std::lower_bound(slice.cells.begin(), slice.cells.end(), cell);
        if (found != slice.cells.end() && *found == cell) --slice.votes[found - slice.cells.begin()];
      }
      slice.most = std::ranges::max(slice.votes);
    });
  }

 private:
  /// The cells of one direction, ascending.
  struct Slice {
    Point direction;
    Eigen::Matrix<float, 2, 3> plane;
    std::vector<uint32_t> cells{};
    std::vector<int> votes{};
    int most = 0;
  };

  float middle() const { return static_cast<float>(side_) / 2; }

  uint32_t cell_in(const Slice& slice, const Point& point) const {
    const Eigen::Vector2f place = (slice.plane * (point - centre_)).array() + middle();
    return static_cast<uint32_t>(place.x()) + side_ * static_cast<uint32_t>(place.y());
  }

  /// Leaves `counts` at zero again.
  void fill(Slice& slice, PointSpan points, int fewest_votes, std::vector<uint16_t>& counts) const {
    std::vector<uint32_t> cells(points.size());
    for (size_t i = 0; i < points.size(); ++i) cells[i] = cell_in(slice, points[i]);
    for (const uint32_t cell : cells) {
      if (++counts[cell] == fewest_votes) slice.cells.push_back(cell);
    }
    std::sort(slice.cells.begin(), slice.cells.end());
    for (const uint32_t cell : slice.cells)
      slice.most = std::max(slice.most, slice.votes.emplace_back(counts[cell]));
    for (const uint32_t cell : cells) counts[cell] = 0;
  }

  Point centre_;
  float cell_ = 1;
  uint32_t side_ = 0;
  std::vector<Slice> slices_;
};

Line line_through(PointSpan points) {
  const Spread spread = spread_of(points);
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
  const Eigen::Vector3d axis = solver.computeDirect(spread.covariance).eigenvectors().col(2);
  Line line{spread.centre, axis.z() < 0 ? (-axis).eval() : axis};
  Eigen::AlignedBox1d extent;
  for (const Point& point : points)
    extent.extend(Eigen::Matrix<double, 1, 1>(line.direction.dot(point.cast<double>() - line.middle)));
  return {line.middle + extent.center()[0] * line.direction, line.direction, extent.sizes()[0] / 2};
}

/// Moves the points near the line to the end, and returns them.
std::span<Point> gather(Points& points, const Line& line, float reach) {
  const Point middle = line.middle.cast<float>();
  const Point direction = line.direction.cast<float>();
  return {std::partition(points.begin(), points.end(),
                         [&](const Point& point) {
                           return (point - middle).cross(direction).squaredNorm() > reach * reach;
                         }),
          points.end()};
}

void add_stretches(std::span<Point> points, const Line& whole, float cell, size_t fewest, Lines& found) {
  constexpr float kWidestGap = 5;
  constexpr float kShortest = 4;
  const Point direction = whole.direction.cast<float>();
  std::sort(points.begin(), points.end(),
            [&](const Point& a, const Point& b) { return direction.dot(a) < direction.dot(b); });
  for (size_t first = 0, end = 1; end <= points.size(); ++end) {
    if (end < points.size() && direction.dot(points[end] - points[end - 1]) < kWidestGap * cell) continue;
    const Line own = line_through(points.subspan(first, end - first));
    // A stretch that runs its own way is where the line crossed something else.
    if (end - first >= fewest && 2 * own.half_length > kShortest * cell &&
        std::abs(own.direction.dot(whole.direction)) > 0.97)
      found.push_back(own);
    first = end;
  }
}

}  // namespace

Points hough_directions(int levels) {
  std::vector<Triangle> faces = icosahedron();
  for (int level = 0; level < levels; ++level) {
    for (const auto& [a, b, c] : std::exchange(faces, {})) {
      const Triangle middles = {(a + b).normalized(), (b + c).normalized(), (c + a).normalized()};
      faces.insert(
          faces.end(),
          {middles, {a, middles[0], middles[2]}, {b, middles[0], middles[1]}, {c, middles[1], middles[2]}});
    }
  }
  const auto key = [](const Point& point) { return std::tuple(point.z(), point.y(), point.x()); };
  Points directions;
  for (const Triangle& face : faces)
    std::copy_if(face.begin(), face.end(), std::back_inserter(directions),
                 [&](const Point& each) { return key(each) > key(Point::Zero()); });
  std::sort(directions.begin(), directions.end(),
            [&](const Point& a, const Point& b) { return key(a) < key(b); });
  directions.erase(std::unique(directions.begin(), directions.end()), directions.end());
  return directions;
}

Eigen::Matrix<float, 2, 3> plane_across(const Point& direction) {
  Eigen::Matrix<float, 2, 3> plane;
  plane << Eigen::Matrix2f::Identity() -
               direction.head<2>() * direction.head<2>().transpose() / (1 + direction.z()),
      -direction.head<2>();
  return plane;
}

Lines hough_lines(PointSpan points, const HoughOptions& options, const Progress& progress) {
  constexpr int kMostFits = 6;
  if (points.empty()) return {};
  Accumulator votes(points, options, progress);
  Points left(points.begin(), points.end());
  Lines found;
  for (int tries = 0; std::ssize(found) < options.most_lines && tries < 4 * options.most_lines; ++tries) {
    progress.throw_if_cancelled();
    std::optional<Line> line = votes.take_fullest(options.fewest_votes);
    if (!line) break;
    // The grid's directions are 4 degrees apart, so a long edge is caught bit by bit.
    std::span<Point> near = gather(left, *line, votes.cell());
    for (size_t fit = 0, before = 0; fit < kMostFits && near.size() > std::max<size_t>(1, before); ++fit) {
      before = near.size();
      line = line_through(near);
      near = gather(left, *line, votes.cell());
    }
    if (std::ssize(near) < options.fewest_votes) continue;
    add_stretches(near, *line, votes.cell(), options.fewest_votes / 2, found);
    // The edge's band is wider than a cell; what is left of it would make a second line.
    near = gather(left, *line, 1.5F * votes.cell());
    votes.subtract(near);
    left.resize(left.size() - near.size());
  }
  return found;
}

}  // namespace backsight::lines
