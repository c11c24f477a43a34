// A program as it was written against the public headers of release 93440aa. It uses all that they declare,
// and must keep compiling and passing as it stands. Its argument is a folder that `simulate room` has
// written.

#include <atomic>
#include <backsight/backsight.hpp>
#include <backsight/plugin.hpp>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <source_location>

namespace released_public_client {

using namespace backsight::api;
using Path = std::filesystem::path;

void expect(bool holds, std::source_location place = std::source_location::current()) {
  if (!holds) throw std::logic_error("no longer true: line " + std::to_string(place.line()));
}

void expect_error(Error::Kind kind, const std::function<void()>& action,
                  std::source_location place = std::source_location::current()) {
  std::optional<Error::Kind> thrown;
  try {
    action();
  } catch (const Error& error) {
    thrown = error.kind;
  }
  expect(thrown == kind, place);
}

/// The Itanium ABI keeps one more than its offset in the virtual table in a pointer to a virtual function.
template <class Function>
size_t slot_of(Function function) {
  return std::bit_cast<std::array<size_t, 2>>(function)[0] / sizeof(void*);
}

/// A plugin that was built once has these layouts compiled in.
void check_plugin_layouts() {
  struct ReleasedOption {
    std::string key, label, help;
    double default_value, least, most;
    bool is_whole;
    std::string unit;
  };
  static_assert(sizeof(Option) == sizeof(ReleasedOption) && sizeof(SurfacePoint) == 6 * sizeof(float));
  static_assert(sizeof(PairPlugin) == sizeof(std::string) + sizeof(std::vector<Option>) + sizeof(void*));
  const PairPlugin plugin{"summary",
                          {{"key", "label", "help", 2, 1, 3, true, "length"}},
                          [](const PairContext& context) { return std::vector{context.start()}; }};
  const Option& option = plugin.options.at(0);
  expect(option.key + option.label + option.help + option.unit == "keylabelhelplength" &&
         option.default_value == 2 && option.least == 1 && option.most == 3 && option.is_whole);
  static_assert(offsetof(SurfacePoint, position) == 0 && offsetof(SurfacePoint, normal) == 3 * sizeof(float));
  expect(std::array{slot_of(&PairContext::source), slot_of(&PairContext::target),
                    slot_of(&PairContext::voxel), slot_of(&PairContext::start), slot_of(&PairContext::option),
                    slot_of(&PairContext::report)} == std::array<size_t, 6>{2, 3, 4, 5, 6, 7});
}

void check_clouds(const Path& folder) {
  const std::vector<Xyz> points = {{0, 0, 1}, {1, 0, 1}, {0, 1, 1}, {1, 1, 2}};
  const Cloud named = Cloud::from_points(points, Xyz{0, 0, 5}, "four", 0.3048);
  expect(named.name() == "four" && named.size() == 4 && named.remarks().empty());
  expect(Cloud::from_points(points).name() == "cloud");
  expect_error(Error::Kind::kBadInput, [&] { Cloud::read(folder / "missing.ply"); });
}

void check_pair(const Path& folder) {
  const Cloud source = Cloud::read(folder / "station-02.ply", 0, Monitor{});
  const Cloud target = Cloud::read(folder / "station-01.ply");
  std::atomic<int> reports = 0;
  const Monitor monitor{std::stop_token(),
                        [&](double /*fraction*/, std::string_view /*step*/) { ++reports; }};
  const PairOptions by_place{"auto", Settings{{"seed", "2"}}, kIdentity, monitor, std::nullopt, false, false};
  const PairResult found = register_pair(source, target, by_place);
  expect(found.verdict == Verdict::kAligned && found.reasons.at(0).code == "all_clear" &&
         !found.reasons.at(0).text.empty() && found.overlap > 0 && found.rmse > 0 && found.seconds > 0 &&
         found.accuracy_95.value().distance > 0 && found.accuracy_95.value().degrees > 0 &&
         found.text.starts_with("aligned") && reports > 0);

  const Matrix pose = found.target_from_source.value();
  const PairResult refined = register_pair(source, target,
                                           {.method = "auto",
                                            .settings = {},
                                            .start = pose,
                                            .monitor = {.stop = {}, .on_progress = {}},
                                            .truth = pose,
                                            .fits_scale = false,
                                            .refines_only = true});
  expect(std::abs(refined.target_from_source.value()[0][3] - pose[0][3]) < 0.001 &&
         refined.json.find("summed_euler_degrees") != std::string::npos);

  expect_error(Error::Kind::kBadUsage, [&] { register_pair(source, target, {"none"}); });
  std::stop_source stop;
  stop.request_stop();
  expect_error(Error::Kind::kCancelled,
               [&] { register_pair(source, target, {.monitor = {stop.get_token()}}); });
}

void check_site(const Path& folder) {
  const SiteOptions by_place{
      "auto", {}, folder / "priors.csv", folder / "control.csv", {}, {}, "", 2.0, 0.05, "", false};
  const SiteOptions by_name{.method = by_place.method,
                            .settings = by_place.settings,
                            .priors = by_place.priors,
                            .control = by_place.control,
                            .monitor = by_place.monitor,
                            .picks = by_place.picks,
                            .crs = by_place.crs,
                            .prior_radius = by_place.prior_radius,
                            .tolerance = by_place.tolerance,
                            .placed = by_place.placed,
                            .uses_targets = by_place.uses_targets};
  expect(by_name.priors.filename() == "priors.csv" && by_name.prior_radius == 2.0 &&
         by_name.tolerance == 0.05 && !by_name.uses_targets);
  const Site site = register_stations({folder}, by_name);
  const Station station = site.stations().at(1);
  expect(site.verdict() == Verdict::kAligned && site.warnings().empty() && !site.text().empty() &&
         site.json().find("world_from_scan") != std::string::npos);
  expect(station.name == "station-02" && station.file.filename() == "station-02.ply" && station.group == 0 &&
         station.verdict == Verdict::kAligned && !station.reasons.empty() &&
         station.world_from_scan != kIdentity);
  site.save_project("client.backsight");
  site.write_report("client.html");
  const std::vector<std::string> losses = site.write_clouds("client.e57", Monitor{});
  for (const std::string& loss : losses) std::puts(loss.c_str());
  for (const char* file : {"client.backsight", "client.html", "client.e57"})
    expect(std::filesystem::file_size(file) > 0);
}

static_assert(Verdict::kAligned < Verdict::kDoubtful && Verdict::kDoubtful < Verdict::kFailed);
static_assert(std::is_base_of_v<std::runtime_error, Error>);

}  // namespace released_public_client

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape): the test then fails
  if (argc != 2) return 2;
  released_public_client::check_plugin_layouts();
  released_public_client::check_clouds(argv[1]);
  released_public_client::check_pair(argv[1]);
  released_public_client::check_site(argv[1]);
  std::puts(backsight::api::version());
  return 0;
}
