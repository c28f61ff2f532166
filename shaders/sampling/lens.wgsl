#define_import_path gobo::lens

// Projective texturing through a projector's frame. Each `offset` runs from the projector to a point.
#ifdef PROJECTORS || PROJECTOR_LIGHTS

#import gobo::projection::{gobo_divide_uv, gobo_edge_blend, gobo_edge_fade}
#import gobo::projector_record::{GoboLens}
#ifdef PROJECTOR_LIGHTS
#import gobo::projector_record::{gobo_load_lens}
#import gobo::spot::{GOBO_LAW_PERSPECTIVE, GoboSpot, gobo_optics_row}
#endif

// Homogeneous (u, v), for an offset (w = 1) or a direction (w = 0).
fn gobo_lens_project(lens: GoboLens, v: vec4f) -> vec3f {
    return vec3f(dot(v, lens.uv_from_offset[0]), dot(v, lens.uv_from_offset[1]), dot(v, lens.uv_from_offset[2]));
}

fn gobo_lens_uv(lens: GoboLens, offset: vec3f) -> vec2f {
    return gobo_divide_uv(gobo_lens_project(lens, vec4f(offset, 1.0)));
}

// The change in `uv` when the point moves by a small `shift`.
fn gobo_lens_uv_derivative(lens: GoboLens, offset: vec3f, uv: vec2f, shift: vec3f) -> vec2f {
    let change = gobo_lens_project(lens, vec4f(shift, 0.0));
    return (change.xy - uv * change.z) / gobo_lens_project(lens, vec4f(offset, 1.0)).z;
}

fn gobo_in_unit_square(uv: vec2f) -> bool {
    return all((uv >= vec2f(0.0)) & (uv <= vec2f(1.0)));
}

// 0 outside the frame.
fn gobo_lens_edges(lens: GoboLens, uv: vec2f) -> f32 {
    return gobo_edge_fade(uv, lens.edge_falloff) * gobo_edge_blend(uv, lens.edge_blend);
}
#ifdef PROJECTOR_LIGHTS

fn gobo_is_projector(spot: GoboSpot) -> bool {
    return spot.law >= GOBO_LAW_PERSPECTIVE;
}

fn gobo_spot_lens(spot: GoboSpot) -> GoboLens {
    return gobo_load_lens(gobo_optics_row(spot));
}
#endif
#endif
