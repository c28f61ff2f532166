// Foliage: holes by discard, and a position that exists only as a local.
@group(0) @binding(0) var<uniform> view_proj: mat4x4f;
@group(0) @binding(1) var leaf: texture_2d<f32>;
@group(0) @binding(2) var leaf_sampler: sampler;
struct Out { @builtin(position) @invariant pos: vec4f, @location(0) uv: vec2f, @location(1) place: vec4f }

@vertex fn main_v(@location(0) position: vec3f, @location(1) uv: vec2f) -> Out {
    return Out(view_proj * vec4f(position, 1.0), uv, vec4f(position, 1.0));
}

@fragment fn main_f(o: Out) -> @location(0) vec4f {
    var texel = textureSample(leaf, leaf_sampler, o.uv);
    texel.a *= step(0.3, length(fract(o.uv * 8.0) - 0.5));
    if (texel.a < 0.5) { discard; }
    let p = o.place.xyz / o.place.w;
    return vec4f(texel.rgb * 0.1, texel.a);
}
