#define_import_path gobo::shadowing

// How a shadow map is addressed and filtered. Depth in a map is reversed: nearer is greater.
//
//     let lifted = local + normal * gobo_normal_offset(normal, texel_size);
#ifdef SHADOWS

#import gobo::frame::{gobo_normalize_or_zero}

// The receiver plane's depth gradient across a map. Under perspective `ray` is the point, and this
// is the slope of 1 / z over xy / z. Otherwise `ray` is +z, and it is the slope of -z over xy.
fn gobo_plane_slope(normal: vec3f, ray: vec3f) -> vec2f {
    let facing = dot(normal, ray);
    let least = max(1e-3 * length(normal) * length(ray), 1e-36); // finite when edge-on
    return normal.xy / select(max(facing, least), min(facing, -least), facing < 0.0);
}

// The normal offset: how far to lift a surface so that the four texels round it all lie behind it.
// The second term allows for a normal that is a little off.
fn gobo_normal_offset(normal: vec3f, texel_size: vec2f) -> f32 {
    return 1.05 * dot(abs(normal.xy), texel_size) + 0.125 * min(texel_size.x, texel_size.y);
}

// How far a position may lie off its triangle when it was rebuilt from depth. A rasterizer may move
// a vertex by 1/16 px along each axis, and a pixel is as wide as its footprint's narrow side.
fn gobo_snapping_error(position_dx: vec3f, position_dy: vec3f) -> f32 {
    let sine = length(cross(gobo_normalize_or_zero(position_dx), gobo_normalize_or_zero(position_dy)));
    return 0.125 * sine * sqrt(min(dot(position_dx, position_dx), dot(position_dy, position_dy)));
}

// One bilinear sample that stands for two texels of a tent filter: its offset and its weight.
// `offset` is from the filter's centre to the first of the two.
fn gobo_tent_tap(offset: f32, radius: f32) -> vec2f {
    let weights = max(radius - abs(vec2f(offset, offset + 1.0)), vec2f(0.0));
    let weight = weights.x + weights.y;
    return vec2f(offset + weights.y / max(weight, 1e-9), weight);
}

// A penumbra's half-width over the lamp's radius, for a blocker at `height`: the fraction of the way
// from the surface to the lamp.
fn gobo_penumbra(height: f32, parallel: bool) -> f32 {
    return height / select(1.0 - height, 1.0, parallel);
}
#endif
