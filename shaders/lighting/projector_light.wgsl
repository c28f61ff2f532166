#define_import_path gobo::sun

// Projectors that are lights: video projectors, shafts and suns. The light loop yields them all.
//
//     let sunlight = my_sun_color * my_cascades * gobo_sun_tint(surface); // with a sun of your own
#ifdef PROJECTOR_LIGHTS

#import gobo::bindings::{gobo_view}
#import gobo::cookie::{GoboGate, gobo_cookie_lookup}
#import gobo::falloff::{gobo_falloff_projector}
#ifdef HAZE
#import gobo::haze::{gobo_transmittance}
#endif
#import gobo::image::{gobo_sample_image}
#import gobo::lens::{gobo_lens_edges, gobo_lens_uv, gobo_lens_uv_derivative, gobo_spot_lens}
#import gobo::mapping::{GoboCrossing}
#import gobo::spot::{GOBO_LAW_PERSPECTIVE, GOBO_SPOT_ROWS, GoboSpot, gobo_load_spot}
#import gobo::surface::{GoboSurface}

// Edge fade times falloff times haze transmittance.
fn gobo_lens_attenuation(spot: GoboSpot, offset: vec3f) -> f32 {
    let lens = gobo_spot_lens(spot);
    let depth = dot(offset, spot.bounds.forward);
    let perspective = spot.law == GOBO_LAW_PERSPECTIVE;
    let edges = gobo_lens_edges(lens, gobo_lens_uv(lens, offset));
    var attenuation = edges * select(1.0, gobo_falloff_projector(length(offset), depth), perspective);
#ifdef HAZE
    attenuation *= gobo_transmittance(gobo_view.haze, select(abs(depth), length(offset), perspective));
#endif
    return select(0.0, attenuation, (lens.near <= depth) & (depth <= lens.far));
}

fn gobo_lens_crossing(spot: GoboSpot, offset: vec3f, surface: GoboSurface) -> GoboCrossing {
    let lens = gobo_spot_lens(spot);
    let uv = gobo_lens_uv(lens, offset);
    let cropped = lens.crop.xy + select(uv, fract(uv), spot.cookie.tiled) * lens.crop.zw;
    let flip = vec2f(2.0, -2.0);
    return GoboCrossing(
        (cropped - 0.5) * flip,
        gobo_lens_uv_derivative(lens, offset, uv, surface.position_dx) * (lens.crop.zw * flip),
        gobo_lens_uv_derivative(lens, offset, uv, surface.position_dy) * (lens.crop.zw * flip),
    );
}

fn gobo_lens_gate(spot: GoboSpot, offset: vec3f, surface: GoboSurface) -> GoboGate {
    let at = gobo_lens_crossing(spot, offset, surface);
    var gate = GoboGate(at, 1.0, vec2f(0.0));
    if !spot.cookie.tiled { // nothing bounds or dims a sun
        gate.attenuation = gobo_lens_attenuation(spot, offset);
    }
    return gate;
}

// The tint from the first sun's image alone, or white if there is no sun.
fn gobo_sun_tint(surface: GoboSurface) -> vec3f {
    var tint = vec3f(1.0);
    if gobo_view.sun != gobo_view.spot_count {
        let sun = gobo_load_spot(gobo_view.sun * GOBO_SPOT_ROWS);
        if sun.cookie.width != 0u {
            let at = gobo_lens_crossing(sun, surface.position - sun.bounds.position, surface);
            tint = gobo_sample_image(sun.cookie, gobo_cookie_lookup(sun.cookie, at, vec2(true))).rgb;
        }
    }
    return tint;
}
#endif
