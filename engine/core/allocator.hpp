#pragma once

namespace backsight {

/// Tells malloc to reuse freed blocks of a few megabytes instead of returning them to the system. A
/// registration makes many such blocks, and every fresh page costs a fault. For programs to call at start-up.
void keep_freed_memory();

}  // namespace backsight
