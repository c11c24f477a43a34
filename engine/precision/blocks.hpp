#pragma once

#include "engine/precision/contacts.hpp"

namespace backsight {

/// For each contact, the number of its block. The overlap is halved `halvings` times across its longest side,
/// so that the blocks are compact and hold equally many; the first half of the numbers is one half of the
/// overlap, and so on down.
std::vector<uint32_t> blocks_of(std::span<const SurfaceContact> contacts, int halvings);

}  // namespace backsight
