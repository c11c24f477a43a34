#include <fmt/format.h>

#include "engine/core/text.hpp"
#include "engine/io/frame_file.hpp"
#include "engine/io/recordings/carmen_log.hpp"
#include "engine/io/recordings/datagrams.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/io/tables/trajectory_file.hpp"
#include "engine/odometry/reference.hpp"
#include "engine/odometry/run_export.hpp"
#include "tests/support/cloud_files.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

class RecordingsTest : public QObject {
  Q_OBJECT

  const Scratch scratch_;

  static size_t returns_in(const Sequence& sequence) {
    size_t count = 0;
    for (size_t i = 0; i < sequence.size(); ++i) count += sequence.frame(i).returns().size();
    return count;
  }

  /// Two and a half turns, in which each laser measures 5,000 counts. The clock passes the hour.
  std::filesystem::path velodyne_capture(char product, double block_microseconds, double captured_at = 0,
                                         const std::string& sentence = {}) const {
    std::string capture = capture_file_header();
    std::string position_packet = std::string(206, '\0') + sentence;
    position_packet.resize(512);
    capture += capture_records(position_packet, 8308, 999, captured_at, 1480);
    for (int packet = 0; packet < 125; ++packet) {
      std::string bytes;
      for (int block = 0; block < 12; ++block) {
        bytes += "\xff\xee" + bytes_of(static_cast<uint16_t>(60 * (12 * packet + block) % 36'000));
        for (int slot = 0; slot < 32; ++slot) bytes += bytes_of(uint16_t{5000}, static_cast<char>(slot));
      }
      const double microseconds = std::fmod(3599.99e6 + 12 * packet * block_microseconds, 3600e6);
      capture += capture_records(bytes + bytes_of(static_cast<uint32_t>(microseconds), char{0x37}, product),
                                 2368, packet, captured_at + 12e-6 * packet * block_microseconds, 1480);
    }
    return scratch_.write("velodyne.pcap", capture);
  }

 private Q_SLOTS:
  void real_topics_have_their_counts() {
    SKIP_WITHOUT_SHARED_DATA();
    const std::filesystem::path folder = shared_folder() / "recordings";
    std::istringstream rows(contents_of(folder / "topics.tsv"));
    std::vector<std::string_view> cells;
    int count = 0;
    for (std::string row; std::getline(rows, row);) {
      split(row, '\t', cells);
      if (count++ == 0) continue;
      const Sequence sequence({folder / cells[0]}, {}, std::string(cells[1]));
      QVERIFY2(sequence.size() == parse_count(cells[3]) && sequence.problems.empty(), row.c_str());
      if (cells[4].empty()) continue;
      QVERIFY2(sequence.frame(0).points.size() == parse_count(cells[4]), row.c_str());
      QVERIFY2(returns_in(sequence) == parse_count(cells[8]), row.c_str());
    }
    QCOMPARE(count, 10);
    const LidarFrame ouster = Sequence({folder / "ros1/pointcloudset_test.mcap"}).frame(1);
    QVERIFY(ouster.times.size() == ouster.points.size() && ouster.has(Channel::kReflectivity));
  }

  void real_velodyne_packets_equal_their_decoded_twin() {
    SKIP_WITHOUT_SHARED_DATA();
    const std::filesystem::path folder = shared_folder() / "recordings";
    const Contents twin = read_valid(folder / "ros2/velodyne_vlp16_decoded_frame.pcd");
    const Sequence bag({folder / "ros2/velodyne_vlp16"});
    // The publisher's driver ends a frame at an azimuth, and not with a message.
    Points ours;
    for (size_t i = 0; i < bag.size(); ++i) std::ranges::copy(bag.frame(i).points, std::back_inserter(ours));
    const KdTree tree(ours);
    for (size_t i = 0; i < twin.positions.size(); ++i) {
      const Point point = twin.positions[i].cast<float>();
      // It gives a second return the azimuth of the next firing, 0.4 degrees on, and lets the sensor stand
      // still during a packet's last firing.
      const auto block = static_cast<int>(twin.attributes.at("time_stamp")[i] / 110'592);
      const double slack = block % 2 == 1 || block == 10 ? to_radians(0.4) * point.norm() : 0;
      VERIFY_BELOW((ours[tree.nearest(point)] - point).norm(), 0.005 + slack);
    }
    const Sequence puck({folder / "pcap/velodyne_vlp16_90deg.pcap"});
    QCOMPARE(returns_in(puck), 700'400);
    for (const Point& point : puck.frame(3).points) VERIFY_BELOW(std::abs(point.normalized().z()), 0.26);
    QCOMPARE(returns_in(Sequence({folder / "pcap/velodyne_monterey.pcap"})), 872'800);
  }

  void each_velodyne_is_known_by_its_product_byte_or_its_pace() {
    for (const auto& [product, pace, range, lowest] : {std::tuple(0x22, 110.592, 10, -15.0),
                                                       {0x21, 110.592, 10, -15},
                                                       {0x21, 46.08, 10, -30.67},
                                                       {0x24, 110.592, 10, -10},
                                                       {0x28, 55.296, 20, -25}}) {
      const Sequence sequence({velodyne_capture(static_cast<char>(product), pace)});
      QCOMPARE(sequence.size(), 3);
      VERIFY_NEAR(*sequence.seconds_of(1) - *sequence.seconds_of(0), 600e-6 * pace, 1e-5);
      const LidarFrame frame = sequence.frame(1);
      QVERIFY(frame.points.size() == 19'200 && frame.times.front() < 0.1 && frame.times.back() > 0.9);
      VERIFY_NEAR(frame.points[0].norm(), range, 1e-5);
      VERIFY_NEAR(to_degrees(std::asin(frame.points[0].normalized().z())), lowest, 0.01);
      // It turns clockwise.
      VERIFY_BELOW(frame.points[4800].normalized().y(), -0.8);
    }
    VERIFY_CONTAINS(error_from([&] { load_scans(velodyne_capture('\xa1', 80)); }),
                    "velodyne.pcap: its packets (product byte 0xa1)");
    const std::string whole = contents_of(velodyne_capture(0x22, 110.592));
    const Sequence cut({scratch_.write("cut.pcap", whole.substr(0, whole.size() / 2))});
    QVERIFY(cut.size() == 2 && cut.problems.size() == 1);
  }

  void a_velodyne_capture_has_full_times() {
    // 23:00 on 14 November 2023, and half the time of a turn's packets.
    constexpr double kHour = 1'700'002'800;
    constexpr double kHalfTurn = 49 * 12 * 110.592e-6 / 2;
    const auto first_time = [&](double captured_at, const std::string& sentence) {
      return Sequence({velodyne_capture(0x22, 110.592, captured_at, sentence)}).seconds_of(0).value_or(0);
    };
    VERIFY_NEAR(first_time(kHour + 777, ""), kHour + 777 + kHalfTurn, 1e-5);
    VERIFY_NEAR(first_time(kHour + 777, "$GPRMC,225959,V,"), kHour + 777 + kHalfTurn, 1e-5);
    // The recording computer's clock is two seconds ahead of GPS, and already in the next hour.
    VERIFY_NEAR(first_time(kHour + 2, "$GPRMC,225959,A,3707.8324,N"), kHour - 0.01 + kHalfTurn, 1e-5);
  }

  void a_frame_that_is_named_by_its_stamp_has_the_time_of_its_middle() {
    for (const auto& [first, last, middle] :
         {std::tuple("0", "100000000", 0.55), {"-0.1", "0", 0.45}, {"1700000000.5", "1700000000.6", 0.55}}) {
      const std::filesystem::path file = scratch_.write(
          "1700000000.500000000.txt", fmt::format("x y z t\n1 2 3 {}\n2 5 4 {}\n", first, last));
      VERIFY_NEAR(Sequence({file}).seconds_of(0).value_or(0), 1'700'000'000 + middle, 1e-6);
    }
  }

  void a_log_says_how_wide_and_how_far_its_laser_sees() {
    const std::string front = "FLASER 3 1 50 2 0 0 0 0 0 0 1 host 1\n";
    const auto points_of = [&](const std::string& log) {
      return read_carmen_log(scratch_.write("a.log", log)).at(0).points;
    };
    for (const char* field : {"270", "4.712389"}) {
      const Points points = points_of(fmt::format(
          "PARAM laser_front_laser_fov {} 1 h 1\nPARAM robot_front_laser_max 50 1 h 1\n{}", field, front));
      QCOMPARE(points.size(), 2);
      VERIFY_BELOW((points[1] - std::sqrt(2.0F) * Point(-1, 1, 0)).norm(), 1e-5);
    }
    QCOMPARE(points_of(front).size(), 3);
    VERIFY_BELOW(
        (points_of(front + "ROBOTLASER1 0 0 1 0.5 20 0.1 0 3 1 50 2 0 0 0 0\n")[0] - Point(1, 0, 0)).norm(),
        1e-6);
  }

  void kitti_poses_are_the_cameras_where_a_calibration_lies_beside_the_frames() {
    std::filesystem::create_directories(scratch_ / "00/velodyne");
    for (const char* name : {"00/velodyne/0.bin", "00/velodyne/1.bin"})
      scratch_.write(name, bytes_of(1.F, 2.F, 3.F, 0.F, 4.F, 1.F, 0.F, 0.F));
    scratch_.write("00/calib.txt", "P0: 1 2 3\nTr: 0 -1 0 0 0 0 -1 -0.1 1 0 0 -0.3\n");
    const Sequence sequence =
        open_sequence({scratch_ / "00/velodyne"},
                      scratch_.write("00.txt", "1 0 0 0 0 1 0 0 0 0 1 0\n1 0 0 0 0 1 0 0 0 0 1 2\n"));
    QVERIFY(sequence.reference[1].isApprox(translation_by({2, 0, 0})));
    Trajectory trajectory;
    trajectory.frames = {{}, {sequence.reference[1]}};
    export_trajectory(sequence, trajectory, TrajectoryForm::kKitti, scratch_ / "ours.txt");
    QVERIFY(read_trajectory(scratch_ / "ours.txt")[1].world_from_scan.isApprox(translation_by({0, 0, 2})));
  }

  void frames_have_times_from_their_names_and_from_e57_stamps() {
    const std::string points = "x y z time_stamp\n1 2 3 100.00\n2 2 3 100.025\n2 5 4 100.10\n";
    for (const char* name :
         {"1700000000.500000000.txt", "cloud_1700000000500000000.txt", "1700000000500.txt"})
      VERIFY_NEAR(Sequence({scratch_.write(name, points)}).seconds_of(0).value_or(0), 1700000000.5, 1e-6);
    QVERIFY(!Sequence({scratch_.write("000017.txt", points)}).seconds_of(0));
    convert({scratch_ / "000017.txt"}, scratch_ / "frame.e57");
    VERIFY_CONTAINS(contents_of(scratch_ / "frame.e57"), "<timeStamp");
    VERIFY_NEAR(read_lidar_frame(scratch_ / "frame.e57").times.at(1), 0.25, 1e-3);
  }
};

BACKSIGHT_TEST(RecordingsTest);

}  // namespace backsight::testing

#include "recordings_test.moc"
