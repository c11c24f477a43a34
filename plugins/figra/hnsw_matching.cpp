#include "plugins/figra/hnsw_matching.hpp"

// It defines functions that are not inline, so no second file of this plugin may include it. Its own vector
// code reads past the end of a full list of links, to prefetch.
#define NO_MANUAL_VECTORIZATION
#include <hnswlib/hnswlib.h>

#include <Eigen/Core>

#include "engine/core/parallel.hpp"
#include "engine/core/random.hpp"

namespace backsight {
namespace {

class DescriptorSpace : public hnswlib::SpaceInterface<float> {
 public:
  explicit DescriptorSpace(size_t length) : length_(static_cast<Eigen::Index>(length)) {}

  size_t get_data_size() override { return length_ * sizeof(float); }
  hnswlib::DISTFUNC<float> get_dist_func() override { return squared_distance; }
  void* get_dist_func_param() override { return &length_; }

 private:
  static float squared_distance(const void* first, const void* second, const void* length) {
    const auto row = [&](const void* numbers) {
      return Eigen::VectorXf::Map(static_cast<const float*>(numbers),
                                  *static_cast<const Eigen::Index*>(length));
    };
    return (row(first) - row(second)).squaredNorm();
  }

  Eigen::Index length_;
};

}  // namespace

std::vector<uint32_t> nearest_by_hnsw(const Descriptors& queries, const Descriptors& references,
                                      const HnswSettings& settings, const Progress& progress) {
  if (references.size() == 0) return {};
  DescriptorSpace space(references.length());
  hnswlib::HierarchicalNSW<float> index(&space, references.size(), settings.links, settings.build_breadth,
                                        settings.seed);

  // One thread inserts, since the graph depends on the order; in scan order it would lack long links.
  std::vector<uint32_t> order(references.size());
  for (uint32_t i = 0; i < order.size(); ++i) order[i] = i;
  Random(settings.seed).shuffle(order);
  for (const uint32_t i : order) {
    progress.throw_if_cancelled();
    index.addPoint(references.row(i).data(), i);
  }

  index.setEf(settings.search_breadth);
  std::vector<uint32_t> nearest(queries.size());
  for_each_index(queries.size(), 64, [&](size_t i) {
    progress.throw_if_cancelled();
    nearest[i] = static_cast<uint32_t>(index.searchKnn(queries.row(i).data(), 1).top().second);
  });
  return nearest;
}

}  // namespace backsight
