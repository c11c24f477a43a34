#pragma once

#include "engine/geometry/mesh.hpp"

/// All parts of a glTF scene, each in its place and in the file's axes. Returns why not through `fault`. It
/// is in a module, since assimp is large and seldom needed.
extern "C" void backsight_read_gltf(const std::filesystem::path& file, size_t most_parts,
                                    backsight::Mesh& mesh, std::string& fault);
