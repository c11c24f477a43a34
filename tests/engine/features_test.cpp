#include <hwy/targets.h>

#include "engine/core/statistics.hpp"
#include "engine/features/fpfh.hpp"
#include "engine/geometry/normals.hpp"
#include "engine/geometry/voxel_grid.hpp"
#include "engine/precision/point_tree.hpp"
#include "engine/solvers/consensus.hpp"
#include "engine/solvers/icp.hpp"
#include "engine/solvers/icp_costs.hpp"
#include "engine/verdict/evidence.hpp"
#include "engine/verdict/like_normals.hpp"
#include "engine/verdict/limits.hpp"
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

  void batches_find_the_partners_that_single_points_do() {
    Random random(4);
    // The strays leave the map with a box that does not hold them all.
    for (const float spread : {2.0F, 5000.0F}) {
      Points points = random_points(random, 3000, 2);
      for (const Point& stray : random_points(random, 50, spread)) points.push_back(stray);
      const NearestMap map(points, 0.2F);
      const FastPose pose(translation_by({0.03, -0.05, 0.07}));
      PairedBatch batch;
      for (size_t first = 0; first < points.size(); first += PairedBatch::kCapacity) {
        map.pair_up({points, points}, first, pose, {points, points}, batch);
        for (size_t i = 0; i < batch.size; ++i) {
          const Point place(batch.points[0][i], batch.points[1][i], batch.points[2][i]);
          QVERIFY(place.isApprox(pose * points[first + i]));
          QVERIFY(map.nearest(place) != kNoPoint);
          QCOMPARE(static_cast<uint32_t>(batch.partners[i]), map.nearest(place));
          QCOMPARE(batch.gaps[2][i], place.z() - points[map.nearest(place)].z());
        }
      }
    }
  }

  void evidence_and_plane_icp_equal_their_definitions() {
    const PreparedScan scan(scan_);
    const Level& level = scan.level(0.2F);
    const SurfaceSpan sample = level.sample(1003);
    const SurfaceSpan surface = level.surface();
    const Pose pose = translation_by({0.3, 0.05, 0.02}) * turn_about_z(0.05);
    const IcpOptions options{
        .reach = 0.3F, .first_width = 0.1F, .last_width = 0.1F, .least_cosine = 0.7F, .max_iterations = 1};
    const IcpResult icp = run_icp(sample, surface, level.map(), pose, options);
    NormalEquations<float> equations;
    Evidence expected;
    for (const bool is_forward : {true, false}) {
      const FastPose way(is_forward ? pose : pose.inverse());
      for (size_t i = 0; i < sample.size(); ++i) {
        const Point point = way * sample.points[i];
        const Point normal = way.turn(sample.normals[i]);
        const uint32_t partner = level.map().nearest(point);
        float closeness = 0;
        if (partner != kNoPoint) {
          const PointPair pair{point - icp.centre.cast<float>(), point - surface.points[partner], normal,
                               surface.normals[partner]};
          const float cosine = normal.dot(pair.target_normal);
          const float squared = std::pow(pair.gap.dot(pair.target_normal) / 0.1F, 2.0F);
          closeness = cosine > kLikeNormals ? std::max(0.0F, 1 - squared) : 0;
          expected.missing += closeness == 0 && cosine > -kLikeNormals ? 1 : 0;
          if (is_forward && pair.gap.norm() <= options.reach && std::abs(cosine) >= options.least_cosine)
            equations.add(pair, pair.target_normal, robust_weight(options.kernel, squared));
        }
        expected.agreeing += closeness;
        expected.contradicting += closeness == 0 && level.free_space()->pierces(
                                                        point, normal, kEvidenceLimits.piercing_margin * 0.1F)
                                      ? 1
                                      : 0;
      }
    }
    const Evidence found = weigh_evidence({level, level}, {level, level}, pose, {sample.size(), 0.5F});
    for (const auto share : {&Evidence::agreeing, &Evidence::missing, &Evidence::contradicting}) {
      QVERIFY(expected.*share > 20);
      VERIFY_NEAR(found.*share * 2006, expected.*share, 2.5F);
    }
    QVERIFY(icp.hessian.isApprox(equations.sums.topLeftCorner<6, 6>().cast<double>(), 5e-3));
    VERIFY_NEAR(icp.residual, std::sqrt(equations.mean_squared_residual()), 1e-4);
  }

  void the_point_tree_equals_brute_force_at_every_count() {
    Random random(5);
    for (const size_t size : {1, 13, 40, 4000}) {
      Points points = random_points(random, size, 1);
      points.insert(points.end(), size / 10, points.front());
      const PointTree tree(points);
      PointTree::Neighbours buffer;
      for (const size_t count : {1, 12, 36, 96}) {
        for (const Point& place : spread_sample(points, 30)) {
          std::vector<float> distances;
          for (const Point& point : points) distances.push_back((point - place).norm());
          std::ranges::sort(distances);
          const PointSpan found = tree.nearest(place, count, 10, buffer);
          QCOMPARE(found.size(), std::min(count, points.size()));
          for (size_t i = 0; i < found.size(); ++i) VERIFY_NEAR(found[i].norm(), distances[i], 1e-6F);
        }
      }
    }
  }

  void the_highest_floats_equal_the_highest_doubles() {
    Random random(6);
    std::vector<float> scores = {0.0F, -0.0F, 0.0F};
    while (scores.size() < 1000) scores.push_back(static_cast<float>(std::round(random.normal(50))) / 8);
    for (const size_t count : {7, 1000, 2000})
      QCOMPARE(highest(scores, count), highest(std::vector<double>(scores.begin(), scores.end()), count));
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
