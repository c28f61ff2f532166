// The light that one spot sends to one point inside its cone.

#ifdef HAZE
#import gobo::bindings::{gobo_view}
#import gobo::haze::{gobo_transmittance}
#endif
#ifdef SHADOWS
#import gobo::shadow::{gobo_air_shadow, gobo_shadow}
#endif
#ifdef PROFILES
#import gobo::frame::{gobo_to_frame}
#import gobo::profile::{gobo_candela}
#import gobo::spot::{gobo_load_fixture}
#endif
#import gobo::cone::{gobo_cone}
#import gobo::cookie::{gobo_cookie_tint}
#import gobo::falloff::{gobo_falloff_gltf, gobo_falloff_polynomial, gobo_falloff_power}
#import gobo::falloff::{gobo_falloff_range_squared}
#import gobo::spot::{GOBO_LAW_GLTF, GOBO_LAW_INVERSE_SQUARE, GOBO_LAW_POLYNOMIAL, GOBO_LAW_POWER}
#import gobo::spot::{GoboRay, GoboSpot, gobo_load_falloff_terms}
#import gobo::surface::{GoboSurface}

fn gobo_spot_falloff(spot: GoboSpot, d: f32) -> f32 {
    let inverse_range = spot.bounds.inverse_range;
    if spot.law == GOBO_LAW_INVERSE_SQUARE {
        return gobo_falloff_power(d, inverse_range, 2.0); // a constant, so no load and no pow
    } else if spot.law == GOBO_LAW_POWER {
        return gobo_falloff_power(d, inverse_range, gobo_load_falloff_terms(spot).x);
    } else if spot.law == GOBO_LAW_POLYNOMIAL {
        return gobo_falloff_polynomial(d, inverse_range, gobo_load_falloff_terms(spot));
    } else if spot.law == GOBO_LAW_GLTF {
        return gobo_falloff_gltf(d, inverse_range);
    } else {
        return gobo_falloff_range_squared(d, inverse_range);
    }
}

fn gobo_unshadowed(spot: GoboSpot, ray: GoboRay, surface: GoboSurface, fine_blur: bool) -> vec3f {
    var share = gobo_cone(spot.curve, spot.edge, ray.chord_squared);
    share *= gobo_spot_falloff(spot, ray.span);
#ifdef HAZE
    share *= gobo_transmittance(gobo_view.haze, ray.span);
#endif
#ifdef PROFILES
    let profile = gobo_load_fixture(spot).profile;
    if profile != 0u {
        let candela = gobo_candela(profile - 1u, gobo_to_frame(spot.frame, ray.direction));
        share = min(share * candela, 1e20); // times the brightest colour and texel, still finite
    }
#endif
    return spot.color * share * gobo_cookie_tint(spot, ray, surface, fine_blur);
}

fn gobo_arriving(spot: GoboSpot, ray: GoboRay, surface: GoboSurface) -> vec3f {
    var light = gobo_unshadowed(spot, ray, surface, true);
#ifdef SHADOWS
    if any(light > vec3f(0.0)) { // much of a gobo is black
        light *= gobo_shadow(spot.shadow, spot.frame, spot.bounds.position, surface);
    }
#endif
    return light;
}
#ifdef HAZE

// Whether anything but the cone and the falloff shapes the light.
fn gobo_has_detail(spot: GoboSpot) -> bool {
    return spot.cookie.size.x != 0u || spot.shadow != 0u || spot.fixture != 0u;
}

// The squared chord of a cone that holds all of the spot's light.
fn gobo_lit_outer(spot: GoboSpot) -> f32 {
#ifdef PROFILES
    return min(spot.bounds.outer, gobo_load_fixture(spot).lit_outer);
#else
    return spot.bounds.outer;
#endif
}

fn gobo_spot_air_shadow(spot: GoboSpot, offset: vec3f) -> f32 {
#ifdef SHADOWS
    return gobo_air_shadow(spot.shadow, spot.frame, offset);
#else
    return 1.0;
#endif
}
#endif
