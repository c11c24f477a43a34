// Benchmarks of the methods on generated data. Its argument is lines, spectra or cancel.

#include <fmt/format.h>
#include <thread>

#include "engine/core/statistics.hpp"
#include "engine/core/stopwatch.hpp"
#include "plugins/ars/backends.hpp"
#include "tests/support/hard_pairs.hpp"

namespace backsight::method_bench {
namespace {

using Entrant = std::pair<std::string, Settings>;

void bench_lines(uint64_t first_seed) {
  constexpr int kPairs = 20;
  constexpr size_t kRays = 600'000;
  const std::array<Entrant, 3> entrants = {
      {{"lines", {}}, {"lines", {{"search", "published"}}}, {"auto", {}}}};
  fmt::print(
      "Right / of them aligned / aligned but wrong\n| Site | Overlap | Pairs | lines | As published | auto "
      "|\n| --- "
      "| --- | --- | --- | --- | --- |\n");
  for (const std::string site : {"floor, walked", "office", "room"}) {
    for (const double overlap : {0.2, 0.15}) {
      std::array<std::array<int, 3>, 3> counts{};
      int pairs = 0;
      for (uint64_t seed = first_seed; pairs < kPairs && seed < first_seed + 200; ++seed) {
        const std::optional<testing::TestPair> pair =
            testing::strip_pair(site.starts_with("floor") ? testing::walked_pair(seed, kRays)
                                                          : testing::simulated_pair(site, seed, kRays),
                                overlap);
        pairs += pair ? 1 : 0;
        for (size_t i = 0; pair && i < entrants.size(); ++i) {
          const PairResult result = testing::run_method(entrants[i].first, *pair, entrants[i].second);
          const bool is_right =
              testing::error_of(result).degrees < 1 && testing::error_of(result).distance < 0.1;
          counts[i][0] += is_right ? 1 : 0;
          counts[i][is_right ? 1 : 2] += result.judgement.verdict == Verdict::kAligned ? 1 : 0;
        }
      }
      fmt::print("| {} | {:.0f}% | {} | {} | {} | {} |\n", site, 100 * overlap, pairs,
                 fmt::join(counts[0], " / "), fmt::join(counts[1], " / "), fmt::join(counts[2], " / "));
      std::fflush(stdout);
    }
  }
}

/// How long `work` goes on after a cancel that comes at `delay` seconds.
double seconds_to_stop(double delay, const std::function<void(const Progress&)>& work) {
  const std::stop_source stop;
  const Stopwatch watch;
  const std::jthread canceller([stop = stop, delay]() mutable {
    std::this_thread::sleep_for(std::chrono::duration<double>(delay));
    stop.request_stop();
  });
  testing::error_from([&] { work(Progress(stop.get_token())); });
  return std::max(0.0, watch.seconds() - delay);
}

void bench_cancel(uint64_t seed) {
  const testing::TestPair pair = testing::simulated_pair("garage", seed, 2'000'000);
  fmt::print(
      "| Method | Slowest answer, ms | With its numbers at their highest | Which |\n| --- | --- | --- | --- "
      "|\n");
  const PreparedScan source(pair.source);
  const PreparedScan target(pair.target);
  for (const PluginEntry& entry : testing::plugins().entries()) {
    if (entry.kind != "pair") continue;
    const PairMethod& method = testing::plugins().pair_method(entry.id);
    double usual = 0;
    for (const double delay : {0.03, 0.15, 0.3, 0.6}) {
      usual = std::max(usual, seconds_to_stop(delay, [&](const Progress& progress) {
                         register_pair(PreparedScan(pair.source), PreparedScan(pair.target), method, {},
                                       progress);
                       }));
    }
    std::pair<double, std::string> extreme;
    for (const Parameter& parameter : method.parameters()) {
      if (parameter.least == parameter.most || parameter.unit == kLengthUnit) continue;
      const PairRequest request{{{parameter.key, fmt::to_string(parameter.most)}}};
      extreme = std::max(extreme, {seconds_to_stop(0.25,
                                                   [&](const Progress& progress) {
                                                     register_pair(source, target, method, request, progress);
                                                   }),
                                   parameter.key});
    }
    fmt::print("| {} | {:.0f} | {:.0f} | {} |\n", entry.id, 1000 * usual, 1000 * extreme.first,
               extreme.second);
    std::fflush(stdout);
  }
}

void bench_back_ends() {
  const PlanPoints points = testing::room_plan(10'000, 1);
  fmt::print("| Back end | ms | Ratio | Difference |\n| --- | --- | --- | --- |\n");
  Spectrum reference;
  double slowest = 0;
  for (const ars::Backend backend :
       {ars::Backend::kScalar, ars::Backend::kVector, ars::Backend::kProjection, ars::Backend::kCuda}) {
    if (backend == ars::Backend::kCuda && ars::cuda_device().run == nullptr) {
      fmt::print("\nCUDA is skipped: {}.\n", ars::cuda_device().problem);
      return;
    }
    const Stopwatch watch;
    const ars::BackendRun run = ars::isotropic_spectrum(backend, points, 0.05, 32);
    const double seconds = watch.seconds();
    if (reference.empty()) std::tie(reference, slowest) = std::pair(run.spectrum, seconds);
    fmt::print("| {} | {:.0f} | {:.0f} | {:.1e} |\n", run.note.substr(run.note.find(':') + 2), 1000 * seconds,
               slowest / seconds, ars::difference_of(run.spectrum, reference));
  }
}

void bench_shapes(uint64_t first_seed) {
  constexpr int kShapes = 20;
  const std::array<Entrant, 3> entrants = {
      {{"ars", {}}, {"ars", {{"spectrum", "anisotropic"}}}, {"hough-spectrum", {}}}};
  fmt::print(
      "\nTurns within 5 degrees, of {} (their median error)\n| Noise, occlusion, clutter | Isotropic | "
      "Anisotropic | Hough |\n| --- | --- | --- | --- |\n",
      kShapes);
  for (const testing::ShapeDamage& damage :
       std::vector<testing::ShapeDamage>{{}, {5}, {20}, {50}, {0, 0.2}, {0, 0.5}, {0, 0, 1}}) {
    fmt::print("| {}, {}, {} |", damage.noise, damage.occlusion, damage.clutter);
    for (auto [method, settings] : entrants) {
      // As in the paper: the turn alone, from a sigma that follows the noise.
      settings.insert(
          {{"refine", "false"}, {"peaks", "1"}, {"sigma", fmt::to_string(std::max(2.0, damage.noise / 2))}});
      std::vector<double> errors;
      for (uint64_t seed = first_seed; seed < first_seed + kShapes; ++seed) {
        const double degrees = std::abs(std::remainder(
            testing::error_of(testing::run_method(method, testing::shape_pair(seed, damage), settings))
                .degrees,
            180));
        if (degrees < 5) errors.push_back(degrees);
      }
      fmt::print(" {} ({:.2f}) |", errors.size(), errors.empty() ? NAN : quantile(errors, 0.5));
    }
    fmt::print("\n");
    std::fflush(stdout);
  }
}

}  // namespace
}  // namespace backsight::method_bench

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape): a benchmark may as well end there
  const uint64_t seed = argc > 2 ? std::stoull(argv[2]) : 9000;
  if (argc > 1 && std::string_view(argv[1]) == "lines") {
    backsight::method_bench::bench_lines(seed);
    return 0;
  }
  if (argc > 1 && std::string_view(argv[1]) == "cancel") {
    backsight::method_bench::bench_cancel(seed);
    return 0;
  }
  backsight::method_bench::bench_back_ends();
  backsight::method_bench::bench_shapes(seed);
  return 0;
}
