#include "engine/survey/snooping.hpp"

#include <map>

#include "engine/survey/limits.hpp"

namespace backsight {
namespace {

struct Candidate {
  size_t index;
  /// By how much its statistic exceeds its limit.
  double lead;
  /// Whether it would be a blunder, or only be widened.
  bool matters;
  ObservationTest test;
  SmallVector error;
};

class Snooper {
 public:
  Snooper(SurveyNet& net, const SnoopingOptions& options) : net_(net), options_(options) {}

  NetAnalysis run(const Progress& progress) {
    NetAnalysis analysis = solved();
    size_t reweighings = 0;
    for (size_t round = 0; round < kSnoopingLimits.most_rounds; ++round) {
      progress.report(static_cast<double>(round) / kSnoopingLimits.most_rounds, "Testing the observations");
      const std::vector<Candidate> candidates = candidates_in(analysis);
      const bool has_failure = !candidates.empty() && candidates.front().lead > 0;
      if (has_failure && candidates.front().matters) {
        analysis = without_blunder(candidates);
        continue;
      }
      if (has_failure) widen_small_failures(candidates);
      const bool has_reweighed =
          reweighings < kSnoopingLimits.most_reweighings && reweigh(analysis, candidates);
      reweighings += has_reweighed ? 1 : 0;
      // Tails are never quite Gaussian, so some small failure is always left.
      if (!has_reweighed && (!has_failure || ++idle_rounds_ > 2)) return has_failure ? solved() : analysis;
      analysis = solved();
    }
    return analysis;
  }

 private:
  NetAnalysis solved() {
    solve_survey(net_);
    return NetAnalysis(net_);
  }

  /// Where the other observations scatter more than assumed, one is judged against their scatter. The
  /// logarithm turns that F statistic into a chi-square of about the same tail.
  static double studentised(double statistic, int rank, const Squares& all) {
    const Squares others{all.sum - statistic, all.redundancy - rank};
    if (!others.are_too_large()) return statistic;
    return std::min(statistic, (others.redundancy + rank / 2.0 - 1) * std::log1p(statistic / others.sum));
  }

  /// Those that fail or nearly do, worst first.
  std::vector<Candidate> candidates_in(const NetAnalysis& analysis) const {
    const Squares total = analysis.squares();
    const Squares added{total.sum - options_.before.sum, total.redundancy - options_.before.redundancy};
    std::vector<Candidate> candidates;
    for (size_t i = 0; i < net_.observations.size(); ++i) {
      const Observation& observation = net_.observations[i];
      const ObservationTest& test = analysis.test_of(i);
      if (!observation.is_tested || observation.standing != Treatment::kUsed || test.rank == 0 ||
          test.statistic < test.limit - kSnoopingLimits.clear_lead)
        continue;
      const bool is_free_network = options_.before.redundancy == 0;
      const Squares peers = !is_of_the_scans(observation.kind) || is_free_network
                                ? added
                                : analysis.squares_of(observation.kind);
      const bool matters = !is_of_the_scans(observation.kind) ||
                           (observation.kind == Observed::kLink && test.error > options_.least_link_blunder);
      candidates.push_back({i, studentised(test.statistic, test.rank, peers) - test.limit, matters, test,
                            analysis.error_of(i)});
    }
    std::ranges::stable_sort(candidates, std::greater(), &Candidate::lead);
    return candidates;
  }

  /// `among` observations share the error.
  void widen(const Candidate& candidate, Treatment standing, size_t among) {
    Observation& observation = net_.observations[candidate.index];
    observation.standing = standing;
    observation.widening =
        candidate.error.lazyProduct(candidate.error.transpose()) / static_cast<double>(among);
    observation.failed = candidate.test;
  }

  NetAnalysis without_blunder(const std::vector<Candidate>& candidates) {
    const Candidate& worst = candidates.front();
    Observation& blunder = net_.observations[worst.index];
    blunder.standing = Treatment::kSetAside;
    blunder.failed = worst.test;
    NetAnalysis analysis = solved();
    // Another explanation is one that was about as good, and is no longer needed.
    std::vector<const Candidate*> suspects = {&worst};
    for (const Candidate& other : candidates) {
      if (other.matters && net_.observations[other.index].subject != blunder.subject &&
          other.lead > worst.lead - kSnoopingLimits.clear_lead &&
          analysis.test_of(other.index).statistic < other.test.statistic / 2)
        suspects.push_back(&other);
    }
    if (suspects.size() == 1) return analysis;
    for (const Candidate* suspect : suspects) widen(*suspect, Treatment::kSuspect, suspects.size());
    return solved();
  }

  /// All at once, but for those that may only suffer from a worse neighbour.
  void widen_small_failures(const std::vector<Candidate>& candidates) {
    std::map<size_t, double> worst_at;
    std::vector<const Candidate*> chosen;
    for (const Candidate& candidate : candidates) {
      if (candidate.lead <= 0 || candidate.matters) break;
      bool is_worst = true;
      for (const size_t node : net_.observations[candidate.index].nodes) {
        if (node == Observation::kNoNode || !net_.nodes[node].is_station) continue;
        is_worst &= candidate.lead > 0.9 * worst_at.try_emplace(node, candidate.lead).first->second;
      }
      if (is_worst) chosen.push_back(&candidate);
    }
    for (const Candidate* candidate : chosen) {
      // Equal statistics, as round a lone loop, are those of one misfit.
      widen(*candidate, Treatment::kWidened, std::ranges::count_if(chosen, [&](const Candidate* other) {
        return std::abs(other->test.statistic / candidate->test.statistic - 1) < 0.01;
      }));
    }
  }

  /// False if all components have settled.
  bool reweigh(const NetAnalysis& analysis, const std::vector<Candidate>& candidates) {
    bool has_changed = false;
    for (const Observed kind : {Observed::kLink, Observed::kLevel, Observed::kPick, Observed::kPlan,
                                Observed::kHeight, Observed::kRise}) {
      Squares squares = analysis.squares_of(kind);
      for (const Candidate& each : candidates) {
        const Observation& observation = net_.observations[each.index];
        if (observation.kind != kind || observation.standing == Treatment::kUsed) continue;
        squares = {squares.sum - each.test.statistic, squares.redundancy - each.test.rank};
      }
      double& factor = net_.factors.at(static_cast<size_t>(kind));
      const bool is_enough = squares.redundancy >= kSnoopingLimits.enough_redundancy;
      if (options_.settled[static_cast<size_t>(kind)] || squares.sum <= 0 || squares.redundancy < 0.5 ||
          !(is_enough || factor > 1 || squares.are_too_large()))
        continue;
      const double ratio = squares.sum / squares.redundancy;
      // Below one the factor acts on the floor alone, and so takes longer steps.
      const double wanted = std::max(factor * std::pow(ratio, factor < 1 ? 1.5 : 1),
                                     is_enough && is_of_the_scans(kind) ? kSnoopingLimits.least_factor : 1.0);
      if (std::abs(ratio - 1) < kSnoopingLimits.settled || wanted == factor) continue;
      factor = wanted;
      has_changed = true;
    }
    return has_changed;
  }

  SurveyNet& net_;
  const SnoopingOptions& options_;
  size_t idle_rounds_ = 0;
};

}  // namespace

NetAnalysis adjust_and_test(SurveyNet& net, const SnoopingOptions& options, const Progress& progress) {
  return Snooper(net, options).run(progress);
}

SnoopingOptions after(const NetAnalysis& free_network, SnoopingOptions options) {
  options.before = free_network.squares();
  for (const Observed kind : {Observed::kLink, Observed::kLevel})
    options.settled[static_cast<size_t>(kind)] =
        free_network.squares_of(kind).redundancy >= kSnoopingLimits.enough_redundancy;
  return options;
}

}  // namespace backsight
