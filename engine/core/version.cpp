#include "engine/core/version.hpp"

namespace backsight {

const char* version() {
  return BACKSIGHT_VERSION;
}

}  // namespace backsight
