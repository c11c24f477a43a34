#include "engine/method/odometry_method.hpp"

namespace backsight {

const Description<TrackingOptions>& tracking_description() {
  static const Description<TrackingOptions> kDescription =
      Description<TrackingOptions>()
          .choice(&TrackingOptions::images, {"auto", "always", "never"},
                  {.key = "images",
                   .label = "Image matches",
                   .help = "Keypoints matched between frames give the first guess, and constrain what the "
                           "geometry leaves free, as in a tunnel. "
                           "Automatic uses them where they are needed, or where a sampler has found them "
                           "anyway. KISS-ICP and NDT as published use none."})
          .number(&TrackingOptions::voxel, 1e-3, 1e4,
                  {.key = "voxel",
                   .label = "Voxel size",
                   .help = "The map's cells. Automatic follows how far the first frame reaches: about 0.2 m "
                           "in a room, and 1 m on a road.",
                   .unit = "m",
                   .advanced = true})
          .number(&TrackingOptions::min_range, 0, 1e6,
                  {.key = "min_range",
                   .label = "Least range",
                   .help = "Nearer points, such as the carrier's, are left out. Automatic is two voxels.",
                   .unit = "m",
                   .advanced = true})
          .number(&TrackingOptions::max_range, 1e-3, 1e6,
                  {.key = "max_range",
                   .label = "Greatest range",
                   .help = "Farther points are left out, and the map forgets what lies farther behind. "
                           "Automatic is 150 voxels.",
                   .unit = "m",
                   .advanced = true})
          .flag(&TrackingOptions::deskew,
                {.key = "deskew",
                 .label = "Deskew",
                 .help = "Takes the sensor's motion during a sweep out of its points, if they have times.",
                 .advanced = true});
  return kDescription;
}

}  // namespace backsight
