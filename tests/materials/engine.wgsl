// The module that importing.wgsl uses.
#define_import_path engine

struct Varyings { @builtin(position) clip: vec4f, @location(0) normal: vec3f }
struct Output { @location(0) color: vec4f }

@group(0) @binding(0) var<uniform> view_proj: mat4x4f;
@group(1) @binding(0) var<uniform> lights: vec4f;

fn position(world: vec3f) -> vec4f {
    return view_proj * vec4f(world, 1.0);
}
