#pragma once

#include "engine/core/progress.hpp"
#include "engine/solvers/compatibility_graph.hpp"

namespace backsight {

/// A graph renumbered by falling core number. Large cliques then lie in the first words of each row, and a
/// vertex has no more neighbours before it than its core number.
class CoreOrderedGraph {
 public:
  CoreOrderedGraph(const CompatibilityGraph& graph, const Progress& progress);

  size_t size() const { return originals_.size(); }
  const uint64_t* row(size_t vertex) const { return &bits_[vertex * words_]; }
  uint32_t original(size_t vertex) const { return originals_[vertex]; }

  /// How many vertices, all at the front, could be in a clique of more than `size`.
  size_t able_to_beat(size_t size) const;

 private:
  void peel(const CompatibilityGraph& graph, const Progress& progress);

  size_t words_;
  std::vector<uint32_t> originals_;
  std::vector<uint32_t> cores_;
  std::vector<uint64_t> bits_;
};

}  // namespace backsight
