#include "engine/solvers/maximum_clique.hpp"

#include <algorithm>

#include "engine/core/stopwatch.hpp"
#include "engine/solvers/core_order.hpp"

namespace backsight {
namespace {

using VertexSet = std::vector<uint64_t>;

class CliqueSearch {
 public:
  CliqueSearch(const CompatibilityGraph& graph, const CliqueLimits& limits, const Progress& progress)
      : graph_(graph, progress), limits_(limits), progress_(progress) {}

  LargestClique run() {
    for (uint32_t seed = 0; seed < graph_.able_to_beat(best_.size()) && (seed == 0 || has_time()); ++seed) {
      if (!std::binary_search(best_.begin(), best_.end(), seed)) grow_greedily(seed);
    }
    for (auto root = static_cast<uint32_t>(best_.size());
         root < graph_.able_to_beat(best_.size()) && may_go_on(); ++root)
      search_below(root);
    for (uint32_t& member : best_) member = graph_.original(member);
    std::sort(best_.begin(), best_.end());
    return {best_, ending_};
  }

 private:
  /// A clique's common neighbours, and those of them that a larger clique than the best must draw on.
  struct Branching {
    VertexSet open;
    /// With the size that a clique can reach through each; rising.
    std::vector<std::pair<uint32_t, uint32_t>> choices;
  };

  bool has_time() {
    progress_.throw_if_cancelled();
    if (watch_.seconds() > limits_.seconds) ending_ = LargestClique::Ending::kOutOfTime;
    return ending_ == LargestClique::Ending::kProved;
  }

  bool may_go_on() {
    if (ending_ == LargestClique::Ending::kProved && steps_ >= limits_.steps)
      ending_ = LargestClique::Ending::kOutOfSteps;
    return ending_ == LargestClique::Ending::kProved && has_time();
  }

  VertexSet neighbours_before(uint32_t vertex, size_t end) const {
    VertexSet set(graph_.row(vertex), graph_.row(vertex) + (end + 63) / 64);
    if (end % 64 != 0) set.back() &= (uint64_t{1} << (end % 64)) - 1;
    return set;
  }

  void keep_if_larger(const std::vector<uint32_t>& clique) {
    if (clique.size() <= best_.size()) return;
    best_ = clique;
    std::sort(best_.begin(), best_.end());
  }

  void grow_greedily(uint32_t seed) {
    std::vector<uint32_t> clique{seed};
    VertexSet open = neighbours_before(seed, graph_.able_to_beat(best_.size()));
    const size_t words = open.size();
    for (size_t word = 0; word < words; ++word) {
      while (open[word] != 0) {
        clique.push_back(static_cast<uint32_t>(64 * word + std::countr_zero(open[word])));
        const uint64_t* row = graph_.row(clique.back());
        for (size_t later = word; later < words; ++later) open[later] &= row[later];
      }
    }
    keep_if_larger(clique);
  }

  /// A clique holds one vertex of each colour at most.
  Branching colour(VertexSet open, size_t clique_size) {
    while (!open.empty() && open.back() == 0) open.pop_back();
    const size_t words = open.size();
    Branching branching;
    uncoloured_ = open;
    size_t left = common_bits(open, open);
    for (size_t reach = clique_size + 1; left > 0; ++reach) {
      if (branching.choices.empty() && reach + left <= best_.size() + 1) break;
      free_ = uncoloured_;
      for (size_t word = 0; word < words; ++word) {
        while (free_[word] != 0) {
          const uint64_t bit = free_[word] & -free_[word];
          const auto vertex = static_cast<uint32_t>(64 * word + std::countr_zero(bit));
          uncoloured_[word] ^= bit;
          free_[word] ^= bit;
          const uint64_t* row = graph_.row(vertex);
          for (size_t later = word; later < words; ++later) free_[later] &= ~row[later];
          if (reach > best_.size()) branching.choices.emplace_back(vertex, reach);
          --left;
          ++steps_;
        }
      }
    }
    branching.open = std::move(open);
    return branching;
  }

  /// Every clique whose last vertex is `root`. The stack is explicit, since cliques of thousands occur.
  void search_below(uint32_t root) {
    std::vector<uint32_t> clique{root};
    std::vector<Branching> stack;
    stack.push_back(colour(neighbours_before(root, root), 1));
    while (!stack.empty()) {
      Branching& top = stack.back();
      if (top.choices.empty() || top.choices.back().second <= best_.size()) {
        stack.pop_back();
        clique.pop_back();
        continue;
      }
      if (!may_go_on()) return;
      const uint32_t vertex = top.choices.back().first;
      top.choices.pop_back();
      top.open[vertex / 64] ^= uint64_t{1} << (vertex % 64);
      VertexSet open = top.open;
      for (size_t word = 0; word < open.size(); ++word) open[word] &= graph_.row(vertex)[word];
      clique.push_back(vertex);
      keep_if_larger(clique);
      stack.push_back(colour(std::move(open), clique.size()));
    }
  }

  Stopwatch watch_;
  CoreOrderedGraph graph_;
  CliqueLimits limits_;
  const Progress& progress_;
  std::vector<uint32_t> best_;
  uint64_t steps_ = 0;
  LargestClique::Ending ending_ = LargestClique::Ending::kProved;
  VertexSet uncoloured_;
  VertexSet free_;
};

}  // namespace

LargestClique maximum_clique(const CompatibilityGraph& graph, const CliqueLimits& limits,
                             const Progress& progress) {
  return CliqueSearch(graph, limits, progress).run();
}

}  // namespace backsight
