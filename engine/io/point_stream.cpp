#include "engine/io/point_stream.hpp"

#include <tbb/task_arena.h>
#include <tbb/task_group.h>

namespace backsight {

void relay_blocks(const std::function<void(const BlockSink&)>& read, const BlockSink& take) {
  using Batch = std::array<PointBlock, 16>;
  Batch filling;
  Batch taking;
  size_t filled = 0;
  // Isolated, or a wait could start on another file and hold this one up.
  tbb::this_task_arena::isolate([&] {
    tbb::task_group taker;
    const auto gather = [&](PointBlock& block) {
      std::swap(filling[filled++], block);
      if (filled < filling.size()) return;
      taker.wait();
      filling.swap(taking);
      filled = 0;
      taker.run([&] { std::ranges::for_each(taking, std::cref(take)); });
    };
    try {
      read(gather);
    } catch (...) {
      taker.wait();
      throw;
    }
    taker.wait();
  });
  std::ranges::for_each(std::span(filling).first(filled), std::cref(take));
}

void turn_normals(const Eigen::Matrix3d& rotation, const ScanHeader& header, PointBlock& block) {
  for (const std::string stem : {"n", "wave_d"}) {
    const std::array fields = {header.find(stem + "x"), header.find(stem + "y"), header.find(stem + "z")};
    if (!fields[0] || !fields[1] || !fields[2]) continue;
    std::array<double*, 3> axes{};
    for (size_t axis = 0; axis < 3; ++axis) axes[axis] = block.attributes[*fields[axis]].data();
    for (size_t i = 0; i < block.positions.size(); ++i) {
      const Eigen::Vector3d turned = rotation * Eigen::Vector3d(axes[0][i], axes[1][i], axes[2][i]);
      for (int axis = 0; axis < 3; ++axis) axes[axis][i] = turned[axis];
    }
  }
}

void keep_points(std::span<const uint32_t> kept, PointBlock& block) {
  if (kept.size() == block.positions.size()) return;
  const auto compact = [&](auto& column) {
    for (size_t i = 0; i < kept.size(); ++i) column[i] = column[kept[i]];
    column.resize(kept.size());
  };
  const size_t size = block.records.size() / block.positions.size();
  for (size_t i = 0; size > 0 && i < kept.size(); ++i)
    std::char_traits<char>::move(&block.records[i * size], &block.records[kept[i] * size], size);
  block.records.resize(kept.size() * size);
  compact(block.positions);
  for (std::vector<double>& column : block.attributes) compact(column);
  for (auto& [field, bits] : block.wide_integers) compact(bits);
}

}  // namespace backsight
