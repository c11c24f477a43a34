#pragma once

namespace backsight {

const char* version();

}  // namespace backsight
