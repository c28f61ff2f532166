#define_import_path gobo::haze

// Single scattering in a uniform haze. Distances along a view ray are measured from its closest
// approach to the lamp.
//
//     let scattered = density * gobo_phase(cosine, anisotropy) * gobo_transmittance(density, to_eye);
#ifdef HAZE

#import gobo::cone::{gobo_sin}
#import gobo::mapping::{gobo_atan2}

// Stands in for infinity, which shaders need not support.
const GOBO_ENDLESS: f32 = 1e12;

// The Beer-Lambert law.
fn gobo_transmittance(density: f32, metres: f32) -> f32 {
    return exp(-min(density * metres, 80.0)); // some GPUs return NaN, not 0, far beyond this
}

// The Henyey-Greenstein phase function, per steradian, at the cosine of the scattering angle.
fn gobo_phase(cosine: f32, anisotropy: f32) -> f32 {
    let spread = 1.0 + anisotropy * (anisotropy - 2.0 * cosine);
    return (1.0 - anisotropy * anisotropy) / (12.5663706 * spread * sqrt(spread));
}

fn gobo_rotate(v: vec2f, rotation: vec2f) -> vec2f {
    return vec2f(v.x * rotation.x - v.y * rotation.y, v.y * rotation.x + v.x * rotation.y);
}

// The parts of a line that lie in a cone, as two (start, end) pairs. `closest` runs from the lamp
// to the line's nearest point. Seen from the lamp, the line sweeps half of a great circle, and the
// cone cuts one arc of it; unlike a quadratic, that stays exact for a pencil-thin cone.
fn gobo_cone_spans(closest: vec3f, ray: vec3f, forward: vec3f, outer: f32) -> vec4f {
    let miss = max(length(closest), 1e-6);
    let any_side = cross(ray, select(vec3f(0.0, 1.0, 0.0), vec3f(1.0, 0.0, 0.0), abs(ray.x) < 0.7));
    let across = select(normalize(any_side), closest / miss, miss > 1e-6);
    let axis = vec2f(dot(forward, across), dot(forward, ray));
    let off_circle = dot(forward, cross(across, ray));
    let sine_squared = outer * (1.0 - 0.25 * outer) - off_circle * off_circle;
    let half_arc = vec2f(1.0 - 0.5 * outer, sqrt(max(sine_squared, 0.0)));

    let ends = vec4f(gobo_rotate(axis, half_arc * vec2f(1.0, -1.0)), gobo_rotate(axis, half_arc));
    let crossed = vec2(sine_squared > 0.0) & (ends.xz > vec2f(0.0));
    let crossings = clamp(miss * ends.yw / max(ends.xz, vec2f(1e-20)), vec2f(-GOBO_ENDLESS), vec2f(GOBO_ENDLESS));
    if all(crossed) && crossings.x > crossings.y && half_arc.x < 0.0 {
        return vec4f(-GOBO_ENDLESS, crossings.yx, GOBO_ENDLESS);
    }
    if !any(crossed) && axis.x <= half_arc.x {
        return vec4f(0.0);
    }
    return vec4f(select(vec2f(-GOBO_ENDLESS, GOBO_ENDLESS), crossings, crossed), 0.0, 0.0);
}

#ifdef PROJECTOR_LIGHTS
// The part of a span where `start + slope * distance` is not negative: one side of a plane.
fn gobo_clip_span(span: vec2f, start: f32, slope: f32) -> vec2f {
    let crossing = clamp(-start / max(abs(slope), 1e-20), -GOBO_ENDLESS, GOBO_ENDLESS);
    return select(vec2f(max(span.x, crossing), span.y), vec2f(span.x, min(span.y, -crossing)), slope < 0.0);
}

#endif
// The angle that a span covers, seen from a lamp that its line misses by `miss`.
fn gobo_subtended(span: vec2f, miss: f32) -> f32 {
    return gobo_atan2(miss * (span.y - span.x), miss * miss + span.x * span.y);
}

// Where an `arm` from that lamp crosses the span, and how many metres a radian covers there.
fn gobo_arm_crossing(span: vec2f, miss: f32, arm: vec2f) -> vec2f {
    let along = clamp(miss * arm.y / max(arm.x, miss * 1e-9), span.x, span.y);
    return vec2f(along, miss + along * along / miss);
}

// Equiangular sampling (Kulla and Fajardo, 2012): the point a `fraction` of the way through a span
// by its angle from the lamp, and the inverse of the density there. Even steps in angle crowd where
// the inverse square peaks, and cancel it exactly.
fn gobo_equiangular(span: vec2f, miss: f32, fraction: f32) -> vec2f {
    let angle = gobo_subtended(span, miss);
    let arm = gobo_rotate(vec2f(miss, span.x), vec2f(cos(angle * fraction), gobo_sin(angle * fraction)));
    return gobo_arm_crossing(span, miss, arm) * vec2f(1.0, angle);
}
#endif
