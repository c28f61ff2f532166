// From radiance to a picture.

@group(0) @binding(0) var source: texture_2d<f32>;
@group(0) @binding(1) var<uniform> exposure: vec4f;

@vertex
fn cover(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4f(vec2f(vec2u(index & 1u, index >> 1u)) * 4.0 - 1.0, 0.0, 1.0);
}

@fragment
fn tone_map(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    let radiance = textureLoad(source, vec2u(pixel.xy), 0).rgb;
    return vec4f(1.0 - exp(-min(radiance * exposure.x, vec3f(20.0))), 1.0);
}

@fragment
fn encode_srgb(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    let color = textureLoad(source, vec2u(pixel.xy), 0).rgb;
    let curved = 1.055 * pow(color, vec3f(1.0 / 2.4)) - 0.055;
    return vec4f(select(curved, 12.92 * color, color <= vec3f(0.0031308)), 1.0);
}
