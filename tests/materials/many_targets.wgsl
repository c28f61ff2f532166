// Colour, an object id and a depth of its own.
@group(0) @binding(0) var<uniform> view_proj: mat4x4f;
const COLOR = 0;
struct Targets { @location(1) id: u32, @builtin(frag_depth) depth: f32, @location(COLOR) color: vec4f }

@vertex fn vs(@location(0) position: vec3f) -> @builtin(position) vec4f {
    return view_proj * vec4f(position, 1.0);
}

@fragment fn fs(@builtin(position) at: vec4f) -> Targets {
    var out: Targets;
    out.id = 7u;
    out.depth = at.z * 0.5;
    out.color = vec4f(0.3, 0.6, 0.9, 0.75);
    return out;
}
