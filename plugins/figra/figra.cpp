#include "engine/features/advanced_matching.hpp"
#include "engine/solvers/geman_mcclure.hpp"
#include "engine/stages/clique_stage.hpp"
#include "plugins/figra/hnsw_matching.hpp"

namespace backsight {
namespace {

enum class Matcher : uint8_t { kHnsw, kExact };

struct FigraOptions : CliqueOptions {
  /// The descriptor that the paper recommends.
  FigraOptions() { descriptor = DescriptorKind::kWhi36; }

  Matcher matching = Matcher::kHnsw;
  int hnsw_links = 8;
  int hnsw_build = 16;
  int hnsw_search = 16;
};

Description<FigraOptions> describe_figra() {
  return describe_cliques<FigraOptions>()
      .choice(&FigraOptions::matching, {"hnsw", "exact"},
              {.key = "matching",
               .label = "Matching",
               .help = "Search a small-world graph, as published, or compare every two descriptors, which is "
                       "quicker for a few thousand points.",
               .advanced = true})
      .number(&FigraOptions::hnsw_links, 2, 64,
              {.key = "hnsw_links",
               .label = "HNSW links",
               .help = "Neighbours of each descriptor in the graph (M).",
               .advanced = true})
      .number(&FigraOptions::hnsw_build, 2, 1000,
              {.key = "hnsw_build",
               .label = "HNSW build breadth",
               .help = "Candidates kept while a descriptor is inserted (efConstruction).",
               .advanced = true})
      .number(&FigraOptions::hnsw_search, 1, 1000,
              {.key = "hnsw_search",
               .label = "HNSW search breadth",
               .help = "Candidates kept during a query (ef). With more, the true nearest descriptor is found "
                       "more often.",
               .advanced = true});
}

/// The larger cloud is indexed, and the smaller asks.
std::vector<Match> one_way_matches(const PairInput& input, const FeaturePair& features,
                                   const FigraOptions& options) {
  const bool source_asks = features.source.points.size() <= features.target.points.size();
  const Descriptors& asking = (source_asks ? features.source : features.target).descriptors;
  const Descriptors& answering = (source_asks ? features.target : features.source).descriptors;
  if (asking.size() == 0) return {};
  const std::vector<uint32_t> queries = spread_indices(asking.size(), options.max_queries);
  const HnswSettings settings{
      static_cast<size_t>(options.hnsw_links), static_cast<size_t>(options.hnsw_build),
      static_cast<size_t>(options.hnsw_search), static_cast<uint64_t>(input.common.seed)};
  const std::vector<uint32_t> partners =
      options.matching == Matcher::kHnsw
          ? nearest_by_hnsw(asking.rows(queries), answering, settings, input.progress)
          : nearest_descriptors(asking.rows(queries), answering, input.progress);
  std::vector<Match> matches(queries.size());
  for (size_t i = 0; i < queries.size(); ++i)
    matches[i] = source_asks ? Match{queries[i], partners[i]} : Match{partners[i], queries[i]};
  return matches;
}

Proposal propose_figra(const PairInput& input, const FigraOptions& options) {
  Proposal proposal;
  const FeaturePair features = extract_features(input, options, proposal.explanation);
  const auto estimate = [&](const PairedPoints& clique) {
    return fit_geman_mcclure(clique, options.noise_bound_for(features), FitStep::kClosedForm, input.progress);
  };
  propose_from_cliques(features, one_way_matches(input, features, options), options, estimate, input.progress,
                       proposal);
  return proposal;
}

}  // namespace

const Method& plugin_method() {
  static const DescribedPairMethod<FigraOptions> kMethod(
      "FIGRA (Osipov et al. 2023) matches descriptors through a small-world graph and fits a pose to the "
      "largest set of matches that agree. It needs no initial pose, and was made for sparse indoor clouds.",
      describe_figra(), propose_figra);
  return kMethod;
}

}  // namespace backsight
