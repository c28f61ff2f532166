#define_import_path gobo::cone

// Angular attenuation: how light fades from a cone's inner angle to its outer one.
//
//     let edge = gobo_cone_edge(inner_angle, outer_angle);
//     let attenuation = gobo_cone(GOBO_CONE_SMOOTHSTEP, edge, gobo_chord_squared(ray, forward));
//
// Angles are compared as squared chords, 2 - 2 cos. That is the usual cosine test rearranged,
// but it keeps its digits in a narrow cone, where every cosine rounds to 1.

const GOBO_CONE_HARD: u32 = #{Cone::Hard}u;
const GOBO_CONE_LINEAR: u32 = #{Cone::Linear}u;
const GOBO_CONE_SMOOTHSTEP: u32 = #{Cone::Smoothstep}u;
const GOBO_CONE_SQUARED: u32 = #{Cone::Squared}u;

struct GoboConeEdge {
    outer: f32, // the squared chord of the outer angle
    slope: f32, // the rise from 0 toward 1 per unit of squared chord
}

// A GPU's `sin` may be off by 2⁻¹¹ however small the angle is, so a narrow cone takes a Taylor series.
fn gobo_sin(angle: f32) -> f32 {
    let squared = angle * angle;
    let series = angle * (1.0 - squared * (1.0 / 6.0 - squared * (1.0 / 120.0)));
    return select(sin(angle), series, squared < 0.09);
}

// Equal angles give a very steep, finite slope, and so a hard edge with no NaN.
fn gobo_cone_edge(inner_angle: f32, outer_angle: f32) -> GoboConeEdge {
    if inner_angle >= 3.14159265 {
        return GoboConeEdge(5.0, 1e30); // past the largest chord, so no dark dot is left behind
    }
    let chords = 2.0 * vec2f(gobo_sin(0.5 * inner_angle), gobo_sin(0.5 * outer_angle));
    let squared = chords * chords;
    return GoboConeEdge(squared.y, 1.0 / max(squared.y - squared.x, 1e-30));
}

fn gobo_chord_squared(a: vec3f, b: vec3f) -> f32 {
    return dot(a - b, a - b);
}

// Exactly 0 outside the cone.
fn gobo_cone(curve: u32, edge: GoboConeEdge, chord_squared: f32) -> f32 {
    let k = clamp((edge.outer - chord_squared) * edge.slope, 0.0, 1.0);
    let curved = k * k * select(1.0, 3.0 - 2.0 * k, curve == GOBO_CONE_SMOOTHSTEP);
    let straight = select(k, ceil(k), curve == GOBO_CONE_HARD);
    return select(straight, curved, (curve == GOBO_CONE_SMOOTHSTEP) | (curve == GOBO_CONE_SQUARED));
}
