// Picks a layer with a switch, under overrides and a diagnostic filter.
diagnostic(off, derivative_uniformity);

override brightness1: f32 = 0.0;
@id(12) override layers: u32;

@group(0) @binding(0) var<uniform> view_proj: mat4x4f;
@group(2) @binding(0) var rock: texture_2d<f32>;
@group(2) @binding(1) var rock_sampler: sampler;
struct Ground { @builtin(position) clip: vec4f, @location(0) uv0: vec2f, @location(1) pad_: vec3f }

@vertex fn vs(@location(0) position: vec3f, @location(1) uv: vec2f) -> Ground {
    return Ground(view_proj * vec4f(position, 1.0), uv, position);
}

@fragment fn fs(g: Ground) -> @location(0) vec4f {
    let here = g.pad_;
    for (var i = 0; i < 3; i++) {
        if g.uv0.y * 40.0 < f32(i) + 18.0 { return vec4f(0.1 * f32(i)); }
    }
    switch u32(g.uv0.x * 20.0) % layers {
        case 0u: { return textureSample(rock, rock_sampler, g.uv0) * brightness1; }
        case 1u, 2u { return vec4f(0.1, 0.5, 0.1, 1.0); }
        default { return vec4f(1.0); }
    }
}
