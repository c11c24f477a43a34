#include "engine/solvers/core_order.hpp"

#include <algorithm>
#include <limits>

#include "engine/core/parallel.hpp"

namespace backsight {

CoreOrderedGraph::CoreOrderedGraph(const CompatibilityGraph& graph, const Progress& progress)
    : words_((graph.size() + 63) / 64),
      originals_(graph.size()),
      cores_(graph.size()),
      bits_(graph.size() * words_) {
  peel(graph, progress);
  std::vector<uint32_t> renumbered(size());
  for (uint32_t vertex = 0; vertex < size(); ++vertex) renumbered[originals_[vertex]] = vertex;
  for_each_index(size(), 64, [&](size_t vertex) {
    progress.throw_if_cancelled();
    uint64_t* bits = &bits_[vertex * words_];
    for_each_bit(graph.row(originals_[vertex]), [&](uint32_t neighbour) {
      bits[renumbered[neighbour] / 64] |= uint64_t{1} << (renumbered[neighbour] % 64);
    });
  });
}

/// Takes away a vertex of least degree until none is left, and numbers them from the back.
void CoreOrderedGraph::peel(const CompatibilityGraph& graph, const Progress& progress) {
  // So far above any degree that losing every neighbour leaves it there.
  constexpr int32_t kGone = std::numeric_limits<int32_t>::max();
  std::vector<int32_t> degrees(size());
  for (size_t vertex = 0; vertex < size(); ++vertex)
    degrees[vertex] = static_cast<int32_t>(common_bits(graph.row(vertex), graph.row(vertex)));
  std::vector<uint64_t> present(words_, ~uint64_t{0});
  std::vector<uint64_t> neighbours(words_);
  // The least degree in each word's vertices, so that finding the next one does not read them all.
  std::vector<int32_t> least(words_);
  const auto first_of = [&](size_t word) {
    return degrees.begin() + static_cast<std::ptrdiff_t>(std::min(size(), 64 * word));
  };
  for (size_t word = 0; word < words_; ++word)
    least[word] = *std::min_element(first_of(word), first_of(word + 1));

  int32_t core = 0;
  for (size_t place = size(); place-- > 0;) {
    progress.throw_if_cancelled();
    const auto home = static_cast<size_t>(std::min_element(least.begin(), least.end()) - least.begin());
    const auto vertex =
        static_cast<uint32_t>(std::find(first_of(home), degrees.end(), least[home]) - degrees.begin());
    core = std::max(core, degrees[vertex]);
    originals_[place] = vertex;
    cores_[place] = core;
    degrees[vertex] = kGone;
    present[home] &= ~(uint64_t{1} << (vertex % 64));
    least[home] = *std::min_element(first_of(home), first_of(home + 1));
    for (size_t word = 0; word < words_; ++word) neighbours[word] = graph.row(vertex)[word] & present[word];
    for_each_bit(neighbours, [&](uint32_t neighbour) {
      least[neighbour / 64] = std::min(least[neighbour / 64], --degrees[neighbour]);
    });
  }
}

size_t CoreOrderedGraph::able_to_beat(size_t size) const {
  return std::partition_point(cores_.begin(), cores_.end(), [&](uint32_t core) { return core >= size; }) -
         cores_.begin();
}

}  // namespace backsight
