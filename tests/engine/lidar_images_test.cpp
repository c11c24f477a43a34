#include "engine/images/evaluation.hpp"
#include "engine/images/landmarks.hpp"
#include "engine/odometry/frame_view.hpp"
#include "engine/simulate/moving_lidar.hpp"
#include "tests/support/onnx_model.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

class LidarImagesTest : public QObject {
  Q_OBJECT

  MovingLidar lidar_{make_drive("lab", 2, 5), 0.01, 2};
  LidarFrame frame_ = frame_at(40);
  GreyImage picture_ = LidarImage(frame_).picture(Channel::kSignal);

  LidarFrame frame_at(size_t index) const {
    return lidar_.lidar().frame_of(lidar_.sweep(index), lidar_.lidar().rays());
  }

  /// The share of keypoints whose mutual match lies where `expected` puts them.
  static double share_matched(const KeypointMethod& method, const GreyImage& first, const GreyImage& second,
                              const std::function<Eigen::Vector2f(const Eigen::Vector2f&)>& expected) {
    const auto finder = vision().finder(method);
    const DescribedKeypoints before = finder->describe(first);
    const DescribedKeypoints now = finder->describe(second);
    const auto is_right = [&](const KeypointMatch& match) {
      return (now.keypoints[match.now].pixel - expected(before.keypoints[match.before].pixel)).norm() < 3;
    };
    return static_cast<double>(std::ranges::count_if(vision().mutual_matches(now, before), is_right)) /
           std::max(20.0, static_cast<double>(before.keypoints.size()));
  }

 private Q_SLOTS:
  void a_grid_is_shown_the_right_way_up() {
    QCOMPARE(LidarImage(frame_).point_at(7, 3), 3 * 1024 + 7);
    LidarFrame upside_down = frame_;
    std::ranges::reverse(upside_down.points);
    QCOMPARE(LidarImage(upside_down).point_at(7, 3), 124 * 1024 + 7);
  }

  void a_projection_shows_each_point_in_its_direction() {
    LidarFrame loose = frame_;
    loose.grid.reset();
    const LidarImage image(loose);
    QVERIFY(image.width() == 1024 && image.height() == 128);
    Random random(1);
    int blank = 0;
    for (int i = 0; i < 1000; ++i) {
      const auto [x, y] =
          std::array{static_cast<int>(random.below(1024)), static_cast<int>(random.below(128))};
      blank += image.point_at(x, y) == LidarImage::kNoReturn ? 1 : 0;
      if (image.point_at(x, y) == LidarImage::kNoReturn) continue;
      const Point way = loose.points[image.point_at(x, y)].normalized();
      VERIFY_BELOW(
          std::abs(std::remainder(to_degrees(std::atan2(way.y(), way.x())) - 180 + x * 360.0 / 1024, 360)),
          0.6);
      VERIFY_NEAR(to_degrees(std::asin(way.z())), 45 - y * 90.0 / 127, 2.5);
    }
    VERIFY_BELOW(blank, 40);
  }

  void every_valid_pairing_follows_a_turn_of_the_sensor() {
    GreyImage turned = picture_;
    for (auto row = turned.pixels.begin(); row != turned.pixels.end(); row += 1024)
      std::rotate(row, row + 1000, row + 1024);
    int pairings = 0;
    for (size_t i = 0; i < detector_names().size() * image_descriptor_names().size(); ++i) {
      const Pairing pairing{static_cast<Detector>(i / 8), static_cast<ImageDescriptor>(i % 8)};
      pairings += pairing.is_valid() ? 1 : 0;
      if (!pairing.is_valid() || pairing.detector == Detector::kSuperPoint) continue;
      const double share = share_matched({pairing}, picture_, turned, [](const Eigen::Vector2f& pixel) {
        return Eigen::Vector2f(std::fmod(pixel.x() + 24, 1024), pixel.y());
      });
      QVERIFY2(
          share > 0.5,
          fmt::format("{} {} {}", detector_names()[i / 8], image_descriptor_names()[i % 8], share).c_str());
    }
    QCOMPARE(pairings, 33);
    VERIFY_CONTAINS(error_from([] { vision().finder({{Detector::kFast, ImageDescriptor::kAkaze}}); }),
                    "pair only with themselves");
  }

  void freak_and_surf_follow_a_rotation_and_brief_does_not() {
    GreyImage on_end{128, 1024, picture_.pixels};
    for (size_t i = 0; i < on_end.pixels.size(); ++i)
      on_end.pixels[i] = picture_.pixels[(127 - i % 128) * 1024 + i / 128];
    const auto share_for = [&](Detector detector, ImageDescriptor descriptor) {
      return share_matched(
          {{detector, descriptor}, {}, false}, picture_, on_end,
          [](const Eigen::Vector2f& pixel) { return Eigen::Vector2f(127 - pixel.y(), pixel.x()); });
    };
    VERIFY_BELOW(0.6, share_for(Detector::kSurf, ImageDescriptor::kSurf));
    VERIFY_BELOW(0.6, share_for(Detector::kShiTomasi, ImageDescriptor::kFreak));
    VERIFY_BELOW(share_for(Detector::kShiTomasi, ImageDescriptor::kBrief), 0.1);
  }

  void surf_finds_a_blob_with_its_centre() {
    GreyImage image{120, 100, std::vector<uint8_t>(12'000)};
    for (int i = 0; i < 12'000; ++i)
      image.pixels[i] =
          250 *
          std::exp(
              -(Eigen::Vector2i(i % 120, i / 120).cast<double>() - Eigen::Vector2d(60.3, 47)).squaredNorm() /
              18);
    const std::vector<Keypoint> blobs =
        vision().finder({{Detector::kSurf, ImageDescriptor::kSurf}})->detect(image);
    QVERIFY(!blobs.empty());
    VERIFY_BELOW((std::ranges::max(blobs, {}, &Keypoint::strength).pixel - Eigen::Vector2f(60.3, 47)).norm(),
                 0.4);
  }

  void padding_saves_the_rows_of_a_low_image() {
    const GreyImage low = small_picture(LidarImage(frame_), Channel::kSignal);
    for (const Detector detector : {Detector::kAkaze, Detector::kOrb}) {
      const auto outside_middle = [&](bool is_padded) {
        return std::ranges::count_if(
            vision().finder({{detector, usual_descriptor(detector)}, {}, is_padded})->detect(low),
            [](const Keypoint& each) { return std::abs(each.pixel.y() - 31.5) > 10; });
      };
      QVERIFY(outside_middle(false) == 0 && outside_middle(true) > 30);
    }
  }

  void superpoint_decodes_a_network_of_known_output() {
    const Scratch scratch;
    const auto finder_for = [&](const std::string& bytes) {
      return vision().finder(
          {{Detector::kSuperPoint, ImageDescriptor::kSuperPoint}, scratch.write("model.onnx", bytes), false});
    };
    GreyImage image{100, 44, std::vector<uint8_t>(4400)};
    // The third is too near the second, the fourth on the border, and the fifth too faint.
    for (const auto& [x, y, grey] : std::vector<std::array<int, 3>>{
             {19, 12, 255}, {78, 33, 240}, {81, 35, 200}, {2, 20, 255}, {50, 20, 60}})
      image.pixels[100 * y + x] = grey;
    const DescribedKeypoints found = finder_for(tiny_superpoint_model())->describe(image);
    QCOMPARE(found.keypoints.size(), 2);
    QVERIFY(found.keypoints[0].pixel == Eigen::Vector2f(19, 12) &&
            found.keypoints[1].pixel == Eigen::Vector2f(78, 33));
    VERIFY_NEAR(found.keypoints[0].strength, std::exp(20) / (std::exp(20) + std::exp(12) + 63), 1e-5);
    std::array<float, 256> descriptor{};
    std::memcpy(descriptor.data(), found.descriptors.data(), sizeof(descriptor));
    for (size_t i = 0; i < 256; ++i) VERIFY_NEAR(descriptor.at(i), i % 64 == 8 * 4 + 3 ? 0.5 : 0, 1e-5);
    VERIFY_CONTAINS(error_from([&] { finder_for("words"); }), "model.onnx: OpenCV cannot load it");
    VERIFY_CONTAINS(error_from([&] { finder_for(tiny_superpoint_model(3))->describe(image); }),
                    "model.onnx: it is not SuperPoint");
  }

  void lifted_matches_give_the_step() {
    const LidarFrame next = frame_at(41);
    const Pose truth =
        lidar_.drive().world_from_sensor(4.05).inverse() * lidar_.drive().world_from_sensor(4.15);
    const std::optional<ImageMotion> motion = motion_from_matches(
        match_landmarks(find_landmarks(LidarImage(next)), find_landmarks(LidarImage(frame_))),
        twist_to(truth));
    QVERIFY(motion && truth.translation().norm() > 0.04);
    VERIFY_BELOW(pose_error(motion->before_from_now, truth).distance, 0.01);
    VERIFY_BELOW(pose_error(motion->before_from_now, truth).degrees, 0.2);
  }

  void an_image_scores_perfectly_against_itself_and_a_blank_one_nothing() {
    const GreyImage blank{64, 64, std::vector<uint8_t>(4096)};
    const KeypointScores same =
        evaluate_keypoints(std::array{picture_, picture_}, {{Detector::kAkaze}}).at(0).scores;
    QVERIFY(same.match_ratio > 0.98 && same.match_score > 0.98 && same.distinctiveness > 0.98 &&
            same.rotation > 0.7 && same.scale > 0.5);
    for (const EvaluationRow& row : evaluate_keypoints(std::array{blank, blank}, {{}, {}, {{16, 16}}}))
      QVERIFY(row.scores.keypoints == 0 && row.scores.match_score == 0);
  }

  void real_signal_images_match_as_in_the_paper() {
    SKIP_WITHOUT_SHARED_DATA();
    const std::vector<GreyImage> pictures =
        consecutive_pictures({shared_folder() / "data/tiers-signal-images"}, {}, 10);
    QCOMPARE(pictures.size(), 8);
    const KeypointScores scores =
        evaluate_keypoints(pictures, {.detectors = {Detector::kAkaze}, .is_padded = false}).at(0).scores;
    VERIFY_NEAR(scores.keypoints, 37, 20);
    VERIFY_NEAR(scores.match_ratio, 0.84, 0.15);
  }
};

BACKSIGHT_TEST(LidarImagesTest);

}  // namespace backsight::testing

#include "lidar_images_test.moc"
