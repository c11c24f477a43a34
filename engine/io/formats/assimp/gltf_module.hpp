#pragma once

#include "engine/geometry/mesh.hpp"
#include "engine/io/formats/gltf_scene.hpp"

/// All parts of a glTF scene, each where `scene` puts it, in the file's axes. Returns why not through
/// `fault`. It is in a module, since assimp is large and seldom needed.
extern "C" void backsight_read_gltf(const std::filesystem::path& file, const backsight::GltfScene& scene,
                                    size_t most_parts, backsight::Mesh& mesh, std::string& fault);
