#include "plugins/figra/hnsw_matching.hpp"

// It defines functions that are not inline, so no second file of this plugin may include it.
#include <hnswlib/hnswlib.h>

#include "engine/core/parallel.hpp"
#include "engine/core/random.hpp"

namespace backsight {
namespace {

/// hnswlib's vector code is fastest on whole groups of four numbers.
Descriptors padded_to_fours(const Descriptors& descriptors) {
  Descriptors padded(descriptors.size(), (descriptors.length() + 3) / 4 * 4);
  for (size_t i = 0; i < descriptors.size(); ++i)
    std::copy_n(descriptors.row(i).begin(), descriptors.length(), padded.row(i).begin());
  return padded;
}

}  // namespace

std::vector<uint32_t> nearest_by_hnsw(const Descriptors& queries, const Descriptors& references,
                                      const HnswSettings& settings, const Progress& progress) {
  if (references.size() == 0) return {};
  const Descriptors asking = padded_to_fours(queries);
  const Descriptors answering = padded_to_fours(references);
  hnswlib::L2Space space(answering.length());
  hnswlib::HierarchicalNSW<float> index(&space, answering.size(), settings.links, settings.build_breadth,
                                        settings.seed);

  // One thread inserts, since the graph depends on the order; in scan order it would lack long links.
  std::vector<uint32_t> order(answering.size());
  for (uint32_t i = 0; i < order.size(); ++i) order[i] = i;
  Random(settings.seed).shuffle(order);
  for (const uint32_t i : order) {
    progress.throw_if_cancelled();
    index.addPoint(answering.row(i).data(), i);
  }

  index.setEf(settings.search_breadth);
  std::vector<uint32_t> nearest(asking.size());
  for_each_index(asking.size(), 64, [&](size_t i) {
    progress.throw_if_cancelled();
    nearest[i] = static_cast<uint32_t>(index.searchKnn(asking.row(i).data(), 1).top().second);
  });
  return nearest;
}

}  // namespace backsight
