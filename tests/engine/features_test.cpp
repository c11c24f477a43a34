#include <hwy/targets.h>

#include "engine/features/fpfh.hpp"
#include "engine/geometry/normals.hpp"
#include "engine/geometry/voxel_grid.hpp"
#include "engine/solvers/consensus.hpp"
#include "tests/support/pcl_peer.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

/// Every test runs once for each instruction set that this processor has.
class FeaturesTest : public QObject {
  Q_OBJECT

  ScanPtr scan_ = simulated_pair("room", 2).source;
  Points thinned_ = voxel_centroids(scan_->points, 0.2F);

  static Descriptors random_descriptors(Random& random, size_t count, size_t length) {
    Descriptors descriptors(count, length);
    for (size_t i = 0; i < count; ++i) {
      for (float& value : descriptors.row(i)) value = static_cast<float>(random.uniform(0, 50));
    }
    return descriptors;
  }

  static double distance(std::span<const float> first, std::span<const float> second) {
    double squares = 0;
    for (size_t i = 0; i < first.size(); ++i) squares += (first[i] - second[i]) * (first[i] - second[i]);
    return std::sqrt(squares);
  }

 private Q_SLOTS:
  void initTestCase_data() {
    QTest::addColumn<qint64>("target");
    for (const int64_t target : hwy::SupportedAndGeneratedTargets())
      QTest::newRow(hwy::TargetName(target)) << qint64{target};
  }

  void init() {
    QFETCH_GLOBAL(qint64, target);
    hwy::SetSupportedTargetsForTest(target);
  }

  void thinning_equals_pcl() {
    const Points theirs = pcl_peer::thin(scan_->points, 0.2F);
    QCOMPARE(thinned_.size(), theirs.size());
    const KdTree tree(theirs);
    for (const Point& point : thinned_) VERIFY_BELOW((theirs[tree.nearest(point)] - point).norm(), 1e-4);
  }

  void normals_equal_pcl() {
    const Points ours = estimate_normals(thinned_, 0.4F).directions;
    const Points theirs = pcl_peer::normals(thinned_, 0.4F);
    size_t unlike = 0;
    for (size_t i = 0; i < ours.size(); ++i) {
      if (theirs[i].allFinite() &&
          !(ours[i].norm() > 0.999F && ours[i].cross(theirs[i]).norm() < to_radians(0.5)))
        ++unlike;
    }
    // Where two eigenvalues are nearly equal, the normal is a matter of rounding.
    VERIFY_BELOW(500 * unlike, ours.size());
  }

  void fpfh_equals_pcl() {
    // Scattered normals fill every bin, and keep pairs off the edges between bins, where planes would put
    // them.
    Random random(1);
    Surface surface{random_points(random, 1500, 1), random_points(random, 1500, 1)};
    for (Point& normal : surface.normals) normal.normalize();
    const Descriptors ours = compute_fpfh(surface.span(), 0.4F);
    const Descriptors theirs = pcl_peer::fpfh(surface.span(), 0.4F);
    for (size_t i = 0; i < ours.size(); ++i) VERIFY_BELOW(distance(ours.row(i), theirs.row(i)), 0.2);
  }

  void matching_equals_brute_force_at_awkward_sizes() {
    Random random(2);
    for (const auto& [query_count, reference_count, length] :
         {std::array<size_t, 3>{1, 1, 33}, {67, 3, 16}, {130, 501, 33}, {33, 90, 36}}) {
      const Descriptors queries = random_descriptors(random, query_count, length);
      const Descriptors references = random_descriptors(random, reference_count, length);
      const std::vector<uint32_t> nearest = nearest_descriptors(queries, references);
      QCOMPARE(nearest.size(), query_count);
      for (size_t query = 0; query < query_count; ++query) {
        double least = 1e9;
        for (size_t i = 0; i < reference_count; ++i)
          least = std::min(least, distance(queries.row(query), references.row(i)));
        VERIFY_NEAR(distance(queries.row(query), references.row(nearest[query])), least, 1e-3);
      }
    }
  }

  void the_compatibility_graph_equals_its_definition() {
    Random random(3);
    const Points source = random_points(random, 131, 1);
    const Points target = random_points(random, 131, 1);
    std::vector<Match> matches(source.size());
    for (uint32_t i = 0; i < matches.size(); ++i) matches[i] = {i, i};
    const CompatibilityGraph graph = compatibility_of(source, target, matches, 0.4F, 0.1F);
    for (size_t a = 0; a < matches.size(); ++a) {
      uint32_t degree = 0;
      for (size_t b = 0; b < matches.size(); ++b) {
        const float here = (source[a] - source[b]).norm();
        const float there = (target[a] - target[b]).norm();
        QCOMPARE(graph.joined(a, b), std::abs(here - there) < 0.4F && std::min(here, there) > 0.1F);
        degree += graph.joined(a, b) ? 1 : 0;
      }
      QCOMPARE(common_bits(graph.row(a), graph.row(a)), degree);
    }
  }
};

BACKSIGHT_TEST(FeaturesTest);

}  // namespace backsight::testing

#include "features_test.moc"
