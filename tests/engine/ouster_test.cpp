#include "engine/io/frame_file.hpp"
#include "engine/io/recordings/datagrams.hpp"
#include "engine/io/recordings/ouster/capture.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/project/json.hpp"
#include "engine/simulate/moving_lidar.hpp"
#include "tests/support/cloud_files.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

class OusterTest : public QObject {
  Q_OBJECT

  Scratch scratch_;
  MovingLidar lidar_{make_drive("lab", 1, 1), 0.01, 1, 16, 512};

  ouster::Metadata metadata_for(const ouster::Profile& profile) const {
    return {lidar_.lidar(), &profile, 16, 512, 7502, profile.name.starts_with("FUSA")};
  }

  /// The records of each datagram of three frames.
  std::vector<std::string> datagrams(const ouster::Metadata& metadata, size_t fragment_bytes) const {
    std::vector<std::string> all;
    for (uint16_t frame = 0; frame < 3; ++frame) {
      const RawSweep sweep = lidar_.sweep(frame);
      // The frames' ids wrap round on the way.
      for (uint32_t column = 0; column < 512; column += 16)
        all.push_back(capture_records(ouster::PacketLayout(metadata).encode(sweep, frame - 1, column), 7502,
                                      all.size(), 0, fragment_bytes));
    }
    return all;
  }

  std::filesystem::path write(const ouster::Metadata& metadata,
                              const std::vector<std::string>& records) const {
    scratch_.write("drive.json", ouster::metadata_text(metadata));
    return scratch_.write("drive.pcap",
                          std::accumulate(records.begin(), records.end(), capture_file_header()));
  }

  /// Infinite if one has a return where the other has none.
  static double farthest_apart(const LidarFrame& first, const LidarFrame& second) {
    if (first.returns() != second.returns() || first.returns().empty()) return INFINITY;
    double farthest = 0;
    for (const uint32_t i : first.returns())
      farthest = std::max<double>(farthest, (first.points[i] - second.points[i]).norm());
    return farthest;
  }

  LidarFrame true_frame(size_t index) const {
    return lidar_.lidar().frame_of(lidar_.sweep(index), lidar_.lidar().rays());
  }

 private Q_SLOTS:
  void a_beam_has_the_documented_geometry() {
    const SpinningLidar lidar{1024, 10, {10}, {3}, {0}, {0.02767, 0}};
    const SpinningLidar::Ray ray = lidar.rays()[256];
    VERIFY_BELOW((ray.origin + 10 * ray.direction - Point(-0.513982, -9.835039, 1.731677)).norm(), 5e-6);
  }

  void every_profile_comes_back_whole_or_in_fragments() {
    const LidarFrame truth = true_frame(1);
    for (const ouster::Profile& profile : ouster::profiles()) {
      for (const size_t fragment_bytes : {400, 64'000}) {
        const ouster::Capture capture(
            write(metadata_for(profile), datagrams(metadata_for(profile), fragment_bytes)));
        QVERIFY(capture.size() == 3 && capture.problems.empty());
        const LidarFrame frame = capture.frame(1);
        VERIFY_BELOW(farthest_apart(frame, truth), profile.range.shift > 0 ? 0.008 : 1e-5);
        VERIFY_NEAR(frame.seconds.value(), 0.15, 1e-6);
        QVERIFY(frame.reflectivity == truth.reflectivity && frame.times == truth.times);
        QVERIFY(profile.signal.bits == 0 ? frame.signal.empty() : frame.signal == truth.signal);
      }
    }
  }

  void destaggered_columns_look_one_way() {
    const LidarFrame frame = true_frame(0);
    for (size_t row = 1; row < 16; ++row)
      QVERIFY(frame.points[512 * row + 100].head<2>().normalized().dot(
                  frame.points[100].head<2>().normalized()) > std::cos(to_radians(0.3)));
  }

  void late_repeated_and_foreign_packets_change_nothing() {
    const ouster::Metadata metadata = metadata_for(ouster::profiles()[1]);
    std::vector<std::string> records = datagrams(metadata, 1480);
    std::swap(records[62], records[65]);
    records.insert(
        records.begin() + 40,
        {records[39], capture_records(std::string(48, 'x'), 7503, 999, 0, 1480),
         capture_records(ouster::PacketLayout(metadata).encode(lidar_.sweep(7), 0, 0), 9000, 998, 0, 1480)});
    // The first fragment last.
    std::rotate(records[50].begin(), records[50].begin() + 16 + 34 + 1480, records[50].end());
    const ouster::Capture capture(write(metadata, records));
    QVERIFY(capture.size() == 3 && capture.problems.empty());
    VERIFY_BELOW(farthest_apart(capture.frame(1), true_frame(1)), 1e-5);
  }

  void what_is_lost_is_reported_and_the_rest_is_read() {
    const ouster::Metadata metadata = metadata_for(ouster::profiles()[0]);
    std::vector<std::string> records = datagrams(metadata, 1480);
    records.erase(records.begin() + 32, records.begin() + 64);
    records[5].erase(0, 16 + 34 + 1480);
    records.back().resize(100);
    const ouster::Capture capture(write(metadata, records));
    const std::string problems = fmt::to_string(fmt::join(capture.problems, "\n"));
    for (const char* part : {"drive.pcap: it breaks off at byte", "frame 1 lacks 16 of its 512 columns",
                             "lost before frame 2: 1"})
      VERIFY_CONTAINS(problems, part);
    QCOMPARE(capture.frame(0).returns().size(), true_frame(0).returns().size() - 16 * 16);
  }

  void damage_is_reported_by_whatever_reads_the_capture() {
    const ouster::Metadata metadata = metadata_for(ouster::profiles()[1]);
    std::vector<std::string> records = datagrams(metadata, 1480);
    records.back().resize(100);
    const std::filesystem::path file = write(metadata, records);
    VERIFY_CONTAINS(summarise_file(file).at(0).header.remarks.at(0), "It breaks off at byte");
    VERIFY_CONTAINS(load_scan(file, {}, {{}, 2})->remarks.at(1), "Frame 3 lacks 16 of its 512 columns");
    VERIFY_CONTAINS(convert({file}, scratch_ / "drive.ply"), "drive.pcap: It breaks off at byte");
  }

  void two_returns_with_colour_lie_in_twenty_bytes() {
    const ouster::Metadata metadata = metadata_for(
        *std::ranges::find(ouster::profiles(), "RNG19_RFL8_SIG16_NIR16_RGB16_DUAL", &ouster::Profile::name));
    const ouster::PacketLayout layout(metadata);
    QCOMPARE(layout.packet_bytes(), 64 + 16 * (12 + 16 * 20));
    std::string packet(layout.packet_bytes(), '\0');
    // After the column's status: range and reflectivity, twice; signal, twice; near infrared; three colours.
    packet.replace(
        42, 22,
        bytes_of(uint16_t{1}, 0x07'08'1234U, 0x09'00'4321U, std::array<uint16_t, 6>{300, 301, 400, 1, 2, 3}));
    RawSweep sweep = layout.blank_sweep();
    layout.decode(packet, sweep);
    QVERIFY(sweep.millimetres[0] == 0x1234 && sweep.reflectivity[0] == 7 && sweep.signal[0] == 300 &&
            sweep.near_infrared[0] == 400);
  }

  void nested_metadata_and_a_changed_port_open_too() {
    const ouster::Metadata metadata = metadata_for(ouster::profiles()[1]);
    const std::filesystem::path file = write(metadata, datagrams(metadata, 64'000));
    const Json flat = Json::parse(ouster::metadata_text(metadata));
    Json nested = {{"lidar_data_format", flat["data_format"]},
                   {"config_params", {{"lidar_mode", "512x10"}, {"udp_port_lidar", 1234}}}};
    for (const char* key : {"beam_altitude_angles", "beam_azimuth_angles", "lidar_origin_to_beam_origin_mm"})
      nested["beam_intrinsics"][key] = flat[key];
    scratch_.write("drive.json", nested.dump());
    VERIFY_BELOW(farthest_apart(read_lidar_frame(file, 2), true_frame(2)), 1e-5);
    QCOMPARE(summarise_file(file).size(), 3);
  }

  void faults_name_their_file() {
    const ouster::Metadata metadata = metadata_for(ouster::profiles()[1]);
    const std::filesystem::path file = write(metadata, datagrams(metadata, 64'000));
    const auto changed = [&](const char* place, const Json& value) {
      Json json = Json::parse(ouster::metadata_text(metadata));
      json[Json::json_pointer(place)] = value;
      return json.dump();
    };
    for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
             {"{", "drive.json: it is not a sensor's metadata"},
             {"{}", "drive.json: it has no beam_altitude_angles"},
             {changed("/data_format/columns_per_frame", 1e9), "columns_per_frame is"},
             {changed("/beam_azimuth_angles", {1, 2}), "must be a list of 16 numbers"},
             {changed("/data_format/udp_profile_lidar", "NEW"), "profile 'NEW' is not known"},
             {changed("/data_format/udp_profile_lidar", "LEGACY"), "drive.pcap: it holds no lidar packet"}}) {
      scratch_.write("drive.json", text);
      VERIFY_CONTAINS(error_from([&] { load_scans(file); }), message);
    }
    std::filesystem::remove(scratch_ / "drive.json");
    VERIFY_CONTAINS(error_from([&] { load_scans(file); }), "put it beside the capture as drive.json");
    VERIFY_CONTAINS(error_from([&] { load_scans(scratch_.write("words.pcap", "some words in a file")); }),
                    "words.pcap: it is not a packet capture");
  }

  void real_captures_equal_another_decoding() {
    SKIP_WITHOUT_SHARED_DATA();
    const std::filesystem::path folder = shared_folder() / "data/ouster-os1-128-3frames";
    const ouster::Capture capture(folder / "OS-1-128_v2.3.0_1024x10_lb_n3.pcap");
    QCOMPARE(capture.size(), 3);
    for (size_t i = 0; i < 3; ++i) {
      const LidarFrame other = read_lidar_frame(folder / fmt::format("frame{}.pcd", i));
      VERIFY_BELOW(farthest_apart(capture.frame(i), other), 0.001);
    }
    const LidarFrame single =
        read_lidar_frame(shared_folder() / "data/ouster-os2-128-single/OS-2-128-U1_v2.3.0_1024x10.pcap");
    QVERIFY(single.has(Channel::kSignal) && single.has(Channel::kReflectivity) &&
            single.has(Channel::kNearInfrared) && single.returns().size() > 50'000);
  }
};

BACKSIGHT_TEST(OusterTest);

}  // namespace backsight::testing

#include "ouster_test.moc"
