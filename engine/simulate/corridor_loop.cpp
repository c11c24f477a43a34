#include "engine/simulate/corridor_loop.hpp"

#include <map>

namespace backsight {
namespace {

using Spot = SiteBuilder::Place;
using Space = SiteBuilder::Area;

constexpr double kStoreyHeight = 3;

/// Out along one row of bends and back along another.
std::vector<Spot> bends_of_loop(Random& random, int count) {
  const int columns = std::max(2, (count + 5) / 4);
  std::vector<double> xs = {0};
  while (std::ssize(xs) < columns) xs.push_back(xs.back() + random.uniform(8, 13));
  std::vector<Spot> bends;
  for (const double side : {-1.0, 1.0}) {
    double y = side * random.uniform(5, 6);
    for (int column = 0; column < columns; ++column) {
      const bool is_end = column == 0 || column == columns - 1;
      const double x = xs[side < 0 ? column : columns - 1 - column] + (is_end ? 0 : random.uniform(-1, 1));
      bends.emplace_back(x, y);
      if (is_end) continue;
      y = side * (column % 2 == 1 ? random.uniform(12, 16) : random.uniform(5, 6));
      bends.emplace_back(x, y);
    }
  }
  return bends;
}

/// Walls wherever free space ends: the cells beside it, on the grid of all its edges.
void wall_in(SiteBuilder& site, const std::vector<Space>& spaces) {
  constexpr double kThickness = 0.2;
  std::array<std::vector<double>, 2> lines;
  for (int axis = 0; axis < 2; ++axis) {
    for (const Space& space : spaces)
      lines[axis].insert(lines[axis].end(), {space.min()[axis] - kThickness, space.min()[axis],
                                             space.max()[axis], space.max()[axis] + kThickness});
    std::sort(lines[axis].begin(), lines[axis].end());
  }
  const auto is_wall = [&](const std::vector<Space>& near, const Spot& spot) {
    double distance = kThickness;
    for (const Space& space : near)
      distance = std::min(distance, (space.min() - spot).cwiseMax(spot - space.max()).maxCoeff());
    return distance > 0 && distance < kThickness;
  };
  // A wall goes on from strip to strip for as long as it keeps its ends.
  std::map<std::pair<double, double>, double> begun;
  for (size_t i = 0; i < lines[0].size(); ++i) {
    const double x = i + 1 < lines[0].size() ? (lines[0][i] + lines[0][i + 1]) / 2 : lines[0][i] + 1;
    std::vector<Space> near;
    std::copy_if(spaces.begin(), spaces.end(), std::back_inserter(near), [&](const Space& space) {
      return x > space.min().x() - kThickness && x < space.max().x() + kThickness;
    });
    std::map<std::pair<double, double>, double> going_on;
    for (size_t j = 0; j + 1 < lines[1].size(); ++j) {
      const size_t first = j;
      while (j + 1 < lines[1].size() && is_wall(near, {x, (lines[1][j] + lines[1][j + 1]) / 2})) ++j;
      const std::pair ends(lines[1][first], lines[1][j]);
      if (j > first) going_on[ends] = begun.contains(ends) ? begun.at(ends) : lines[0][i];
    }
    for (const auto& [ends, from] : begun) {
      const Space wall(Spot(from, ends.first), Spot(lines[0][i], ends.second));
      if (!going_on.contains(ends) && wall.volume() > 0)
        site.box(wall.center(), {wall.sizes().x(), wall.sizes().y(), kStoreyHeight});
    }
    begun = going_on;
  }
}

}  // namespace

void build_corridor_loop(SiteBuilder& site, int stations) {
  Random& random = site.random();
  const std::vector<Spot> bends = bends_of_loop(random, stations);
  const auto extra = static_cast<size_t>(std::max<std::ptrdiff_t>(0, stations - std::ssize(bends)));
  std::vector<Space> spaces;
  std::vector<Space> recesses;
  for (size_t i = 0, placed = 0; i < bends.size(); ++i) {
    const Spot& next = bends[(i + 1) % bends.size()];
    const Spot half_width = Spot::Constant(random.uniform(1.1, 1.6));
    spaces.emplace_back(bends[i].cwiseMin(next) - half_width, bends[i].cwiseMax(next) + half_width);
    const Spot along = (next - bends[i]).normalized();
    for (const double share : {0.35, 0.65}) {
      const Spot middle = bends[i] + (share + random.uniform(-0.08, 0.08)) * (next - bends[i]) +
                          (random.below(2) == 0 ? 1 : -1) * half_width.x() * Spot(along.y(), -along.x());
      const Spot half =
          random.uniform(0.5, 0.8) * along.cwiseAbs() + random.uniform(0.2, 0.5) * along.reverse().cwiseAbs();
      recesses.emplace_back(middle - half, middle + half);
    }
    if (random.uniform() < 0.35)
      spaces.emplace_back(bends[i] - site.somewhere_in({Spot(2, 2), Spot(4, 4)}),
                          bends[i] + site.somewhere_in({Spot(2, 2), Spot(4, 4)}));
    for (const double share : {0.0, 0.5}) {
      if (placed == static_cast<size_t>(stations) || (share > 0 && i >= extra)) continue;
      const Spot spot = bends[i] + share * (next - bends[i]);
      site.station(site.somewhere_in({spot - Spot::Constant(0.4), spot + Spot::Constant(0.4)}));
      site.claim(spot + along, 0.3);
      ++placed;
    }
  }
  Space whole;
  for (const Space& space : spaces) {
    site.furnish(space, space.sizes().minCoeff() > 3.5 ? 8 : 3);
    whole.extend(space);
  }
  spaces.insert(spaces.end(), recesses.begin(), recesses.end());
  wall_in(site, spaces);
  for (const double bottom : {-0.2, kStoreyHeight})
    site.slab({whole.min() - Spot::Ones(), whole.max() + Spot::Ones()}, bottom);
}

}  // namespace backsight
