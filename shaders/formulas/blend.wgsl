#define_import_path gobo::projection

// How a projector's image is framed, faded and blended.
//
//     let operation = gobo_blend(GOBO_BLEND_ALPHA, texel, 1.0, opacity * gobo_edge_fade(uv, 0.1));
//     color = gobo_paint(operation, color);
#ifdef PROJECTORS || PROJECTOR_LIGHTS

// Outside the unit square for every point that the frame misses, those behind included.
fn gobo_divide_uv(homogeneous: vec3f) -> vec2f {
    return select(vec2f(-1.0), homogeneous.xy / homogeneous.z, homogeneous.z > 0.0);
}

// The product of two smooth steps from 0.
fn gobo_ramps(distances: vec2f, widths: vec2f) -> f32 {
    let k = clamp(distances / max(widths, vec2f(1e-9)), vec2f(0.0), vec2f(1.0));
    let fade = k * k * (3.0 - 2.0 * k);
    return fade.x * fade.y;
}

fn gobo_edge_fade(uv: vec2f, edge_falloff: f32) -> f32 {
    return gobo_ramps(min(uv, 1.0 - uv), vec2f(edge_falloff));
}

// `widths` are for the left, right, top and bottom edge. Two facing ramps sum to 1.
fn gobo_edge_blend(uv: vec2f, widths: vec4f) -> f32 {
    return gobo_ramps(uv, widths.xz) * gobo_ramps(1.0 - uv, widths.yw);
}
#endif
#ifdef PROJECTORS

const GOBO_BLEND_ALPHA: u32 = #{Blend::Alpha}u;
const GOBO_BLEND_ADD: u32 = #{Blend::Add}u;
const GOBO_BLEND_MULTIPLY: u32 = #{Blend::Multiply}u;

// A blend operation, or a stack of them: it maps a colour to colour * keep + add.
struct GoboPaint {
    keep: vec3f,
    add: vec3f,
}

fn gobo_no_paint() -> GoboPaint {
    return GoboPaint(vec3f(1.0), vec3f(0.0));
}

// `cosines` are where a decal is whole, and where it is gone.
fn gobo_angle_fade(cosine: f32, cosines: vec2f) -> f32 {
    return gobo_ramps(vec2f(cosine - cosines.y, 1.0), vec2f(cosines.x - cosines.y, 0.0));
}

// `alpha` is Porter and Duff's "over". `texel` is premultiplied, and `mask` is opacity times edge fade times shadow.
fn gobo_blend(mode: u32, texel: vec4f, intensity: f32, mask: f32) -> GoboPaint {
    let color = texel.rgb * (intensity * mask);
    let clear = vec3f(select(1.0 - texel.a * mask, 1.0, mode == GOBO_BLEND_ADD));
    let filters = mode == GOBO_BLEND_MULTIPLY;
    return GoboPaint(select(clear, clear + color, filters), select(color, vec3f(0.0), filters));
}

fn gobo_stack_paint(under: GoboPaint, over: GoboPaint) -> GoboPaint {
    return GoboPaint(under.keep * over.keep, under.add * over.keep + over.add);
}

fn gobo_paint(operation: GoboPaint, color: vec3f) -> vec3f {
    return color * operation.keep + operation.add;
}
#endif
