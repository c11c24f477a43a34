#include "engine/targets/seeds.hpp"

#include "engine/core/parallel.hpp"
#include "engine/geometry/cell.hpp"
#include "engine/targets/limits.hpp"

namespace backsight {
namespace {

using PanoramaPixel = Panorama::Pixel;

/// Eight pixels round one, in turn; opposite ones are four apart.
class PixelRing {
 public:
  PixelRing(PanoramaPixel middle, float rows, float columns_per_row)
      : middle_(middle),
        straight_{whole(rows * columns_per_row), whole(rows)},
        diagonal_{whole(0.707F * rows * columns_per_row), whole(0.707F * rows)} {}

  PanoramaPixel operator[](int i) const {
    constexpr std::array<int, 8> kSigns = {1, 1, 0, -1, -1, -1, 0, 1};
    const PanoramaPixel& way = i % 2 == 0 ? straight_ : diagonal_;
    return {middle_.column + kSigns[i] * way.column, middle_.row + kSigns[(i + 6) % 8] * way.row};
  }
  int widest() const { return straight_.column; }

 private:
  static int whole(float pixels) { return std::max(1, static_cast<int>(pixels + 0.45F)); }

  PanoramaPixel middle_;
  PanoramaPixel straight_;
  PanoramaPixel diagonal_;
};

/// In metres: a ring that lies on every sphere of the class, one that misses them all, and the largest
/// radius.
struct SphereClass {
  float inner;
  float outer;
  float radius;
};
constexpr std::array<SphereClass, 2> kSphereClasses = {{{0.036F, 0.115F, 0.08F}, {0.07F, 0.18F, 0.125F}}};

/// `spacing` is that of the pixels, in metres like all else. Zero for no seed.
float roundness_at(const Panorama& panorama, PanoramaPixel pixel, float stretch, float metres, float spacing,
                   const SphereClass& size) {
  const float range = panorama.range_at(pixel);
  const auto depth_at = [&](PanoramaPixel other) {
    const float there = panorama.range_at(other);
    return there > 0 ? (there - range) * metres : 1e3F;
  };
  const PixelRing outer(pixel, size.outer / spacing + 0.3F, stretch);
  if (spacing > 1.25F * size.inner || 2 * outer.widest() > panorama.columns()) return 0;
  int clear = 0;
  for (const int i : {0, 1, 3, 2}) {
    const int of_pair =
        (depth_at(outer[i]) > size.radius ? 1 : 0) + (depth_at(outer[i + 4]) > size.radius ? 1 : 0);
    // A rod may pass through it upright.
    if (of_pair == 0 && i != 2) return 0;
    clear += of_pair;
  }
  if (clear < 5) return 0;
  const PixelRing inner(pixel, size.inner / spacing, stretch);
  const float sagitta = size.inner * size.inner / (2 * size.radius);
  int on_it = 0;
  float lopsided = 0;
  for (int i = 0; i < 4; ++i) {
    const std::array depths = {depth_at(inner[i]), depth_at(inner[i + 4])};
    const int count = (depths[0] < 1.2F * size.radius ? 1 : 0) + (depths[1] < 1.2F * size.radius ? 1 : 0);
    if (std::min(depths[0], depths[1]) < -0.006F - spacing / 4 ||
        (count == 2 && depths[0] + depths[1] < 0.5F * sagitta))
      return 0;
    on_it += count;
    lopsided += count == 2 ? std::abs(depths[0] - depths[1]) : size.radius;
  }
  return on_it >= (spacing > size.inner / 2 ? 4 : 7) ? 1 / (lopsided + 0.01F) : 0;
}

/// How clearly the ring passes through two dark fields and two bright ones in turn.
float alternation_round(const Panorama& panorama, const PixelRing& ring) {
  float best = 0;
  for (int first = 0; first < 2; ++first) {
    std::array<float, 4> greys{};
    for (int i = 0; i < 4; ++i) {
      const uint32_t point = panorama.point_at(ring[first + 2 * i]);
      if (point == Panorama::kNothing) return 0;
      greys[i] = panorama.returns().greys[point];
    }
    const float apart = std::max(std::min(greys[0], greys[2]) - std::max(greys[1], greys[3]),
                                 std::min(greys[1], greys[3]) - std::max(greys[0], greys[2]));
    best = std::max(best, 2 * apart / (std::abs(greys[0] + greys[1] + greys[2] + greys[3]) + 1e-20F));
  }
  return best;
}

float crossing_at(const Panorama& panorama, PanoramaPixel pixel, float stretch, float spacing) {
  constexpr float kRing = 0.028F;
  const PixelRing ring(pixel, std::max(1.6F, kRing / spacing), stretch);
  if (spacing > 0.036F || 2 * ring.widest() > panorama.columns()) return 0;
  const float contrast = alternation_round(panorama, ring);
  if (contrast <= kCheckerLimits.least_contrast) return 0;
  // The ring alternates as well anywhere within its radius of the centre, and a smaller one only near it.
  return contrast + alternation_round(panorama, PixelRing(pixel, kRing / 3 / spacing, stretch));
}

/// `rate(pixel, columns per row, spacing)` is asked about every `every` metres. Seeds within `apart` of a
/// better one are dropped.
template <class Rate>
std::vector<uint32_t> seeds_by(const Panorama& panorama, float metres, float every, float apart,
                               const Rate& rate) {
  constexpr size_t kMostSeeds = 4000;
  std::vector<float> stretches(panorama.rows());
  for (int row = 0; row < panorama.rows(); ++row) stretches[row] = panorama.columns_per_row(row);
  std::vector<std::vector<std::pair<float, uint32_t>>> by_column(panorama.columns());
  for_each_index(by_column.size(), 16, [&](size_t column) {
    for (PanoramaPixel pixel{static_cast<int>(column), 0}; pixel.row < panorama.rows();) {
      const float spacing = panorama.range_at(pixel) * panorama.step() * metres;
      const unsigned stride =
          spacing > 0 ? std::bit_floor(static_cast<unsigned>(std::clamp(every / spacing, 1.0F, 16.0F))) : 1;
      if (spacing > 0 && (column & (stride - 1)) == 0) {
        if (const float score = rate(pixel, stretches[pixel.row], spacing); score > 0)
          by_column[column].emplace_back(score, panorama.point_at(pixel));
      }
      pixel.row += static_cast<int>(stride);
    }
  });
  std::vector<std::pair<float, uint32_t>> all;
  for (const auto& some : by_column) all.insert(all.end(), some.begin(), some.end());
  std::ranges::sort(all, std::greater());
  CellMap<bool> taken;
  std::vector<uint32_t> seeds;
  for (size_t i = 0; i < all.size() && seeds.size() < kMostSeeds; ++i) {
    const Cell cell = cell_of(panorama.returns().points[all[i].second], metres / apart);
    if (taken.contains(cell)) continue;
    seeds.push_back(all[i].second);
    for (int near = 0; near < 27; ++near)
      taken[{cell.x + near % 3 - 1, cell.y + near / 3 % 3 - 1, cell.z + near / 9 - 1}] = true;
  }
  return seeds;
}

}  // namespace

std::vector<uint32_t> sphere_seeds(const Panorama& panorama, double metres_per_unit) {
  const auto metres = static_cast<float>(metres_per_unit);
  return seeds_by(panorama, metres, 0.012F, 0.04F, [&](PanoramaPixel pixel, float stretch, float spacing) {
    return std::max(roundness_at(panorama, pixel, stretch, metres, spacing, kSphereClasses[0]),
                    roundness_at(panorama, pixel, stretch, metres, spacing, kSphereClasses[1]));
  });
}

std::vector<uint32_t> checker_seeds(const Panorama& panorama, double metres_per_unit) {
  if (panorama.returns().greys.empty()) return {};
  return seeds_by(panorama, static_cast<float>(metres_per_unit), 0.009F, 0.02F,
                  [&](PanoramaPixel pixel, float stretch, float spacing) {
                    return crossing_at(panorama, pixel, stretch, spacing);
                  });
}

}  // namespace backsight
