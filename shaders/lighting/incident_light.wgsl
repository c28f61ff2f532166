#define_import_path gobo::arriving

// What one light sends to one point inside its bounds.
//
// A plain light is a cone with at most one 8-bit cookie. All else lies behind one branch, on whether the
// light has a fixture.

#ifdef HAZE
#import gobo::bindings::{gobo_view}
#import gobo::haze::{gobo_transmittance}
#endif
#ifdef SHADOWS
#import gobo::shadow::{gobo_shadow}
#endif
#ifdef PROFILES
#import gobo::frame::{gobo_to_frame}
#import gobo::profile::{gobo_candela}
#import gobo::spot::{gobo_spot_profile}
#endif
#ifdef PROJECTOR_LIGHTS
#import gobo::lens::{gobo_is_projector}
#import gobo::spot::{GOBO_LAW_PARALLEL}
#import gobo::sun::{gobo_lens_attenuation}
#endif
#ifdef LAYERS
#import gobo::spot::{gobo_spot_extras}
#import gobo::surface::{gobo_surface_layers}
#endif
#import gobo::cone::{GoboConeEdge, gobo_cone}
#import gobo::cookie::{gobo_plain_tint}
#import gobo::falloff::{gobo_falloff_gltf, gobo_falloff_polynomial, gobo_falloff_power}
#import gobo::falloff::{gobo_falloff_range_squared, gobo_range_window}
#import gobo::spot::{GOBO_LAW_INVERSE_SQUARE, GOBO_LAW_POLYNOMIAL, GOBO_LAW_POWER, GOBO_LAW_RANGE_SQUARED}
#import gobo::spot::{GoboRay, GoboSpot, gobo_load_terms, gobo_spot_frame}
#import gobo::surface::{GoboSurface}
#import gobo::wheels::{gobo_cookie_tint}

// The share of a light's colour that arrives. The two are kept apart until the end, so that neither overflows.
struct GoboShare {
    attenuation: f32,
    tint: vec3f,
}

// The laws that have no terms.
fn gobo_plain_falloff(spot: GoboSpot, d: f32) -> f32 {
    let inverse_range = spot.bounds.inverse_range;
    // The inverse square is glTF's law with its window squared, and so needs no `pow`.
    let window = select(1.0, gobo_range_window(d, inverse_range), spot.law == GOBO_LAW_INVERSE_SQUARE);
    let falloff = gobo_falloff_gltf(d, inverse_range) * window;
    return select(falloff, gobo_falloff_range_squared(d, inverse_range), spot.law == GOBO_LAW_RANGE_SQUARED);
}

fn gobo_spot_falloff(spot: GoboSpot, d: f32) -> f32 {
    var falloff = gobo_plain_falloff(spot, d);
    if (spot.law == GOBO_LAW_POWER) | (spot.law == GOBO_LAW_POLYNOMIAL) {
        let inverse_range = spot.bounds.inverse_range;
        let terms = gobo_load_terms(spot.fixture).falloff;
        let polynomial = gobo_falloff_polynomial(d, inverse_range, terms);
        falloff = select(polynomial, gobo_falloff_power(d, inverse_range, terms.x), spot.law == GOBO_LAW_POWER);
    }
    return falloff;
}

fn gobo_spot_cone(spot: GoboSpot, ray: GoboRay) -> f32 {
    return gobo_cone(spot.curve, GoboConeEdge(spot.bounds.outer, spot.cone_slope), ray.chord_squared);
}

// By the cone, the distance, the haze and a plain cookie.
fn gobo_plain_share(spot: GoboSpot, ray: GoboRay, surface: GoboSurface, falloff: f32) -> GoboShare {
    var attenuation = gobo_spot_cone(spot, ray) * falloff;
#ifdef HAZE
    if gobo_view.haze > 0.0 {
        attenuation *= gobo_transmittance(gobo_view.haze, ray.distance);
    }
#endif
    return GoboShare(attenuation, gobo_plain_tint(spot, ray, surface));
}

// Adds a profile, a lens, optics, and any cookie that is not plain.
fn gobo_fixture_share(spot: GoboSpot, ray: GoboRay, surface: GoboSurface, plain: GoboShare, fine_blur: bool) -> GoboShare {
    var share = plain;
#ifdef PROFILES
    if spot.has_profile {
        let candela = gobo_candela(gobo_spot_profile(spot), gobo_to_frame(gobo_spot_frame(spot), ray.direction));
        share.attenuation = min(share.attenuation * candela, 1e20); // times the brightest colour and texel, still finite
    }
#endif
#ifdef PROJECTOR_LIGHTS
    if gobo_is_projector(spot) {
        share.attenuation = gobo_lens_attenuation(spot, surface.position - spot.bounds.position);
    }
#endif
#ifdef HDR_IMAGES || OPTICS || PROJECTOR_LIGHTS || OMNI_COOKIES
    if spot.has_special_cookie & (share.attenuation > 0.0) { // outside its frame, a lens has no image to read
        share.tint = gobo_cookie_tint(spot, ray, surface, fine_blur);
    }
#endif
    return share;
}

// The way that the light travels.
fn gobo_light_direction(spot: GoboSpot, ray: GoboRay) -> vec3f {
#ifdef PROJECTOR_LIGHTS
    return select(ray.direction, spot.bounds.forward, spot.law == GOBO_LAW_PARALLEL);
#else
    return ray.direction;
#endif
}

// For a light that is known to have no fixture.
fn gobo_plain_arriving(spot: GoboSpot, ray: GoboRay, surface: GoboSurface) -> vec3f {
    let share = gobo_plain_share(spot, ray, surface, gobo_plain_falloff(spot, ray.distance));
    return spot.color * share.attenuation * share.tint;
}

fn gobo_arriving(spot: GoboSpot, ray: GoboRay, surface: GoboSurface) -> vec3f {
    var share = gobo_plain_share(spot, ray, surface, gobo_spot_falloff(spot, ray.distance));
    if spot.fixture != 0u {
#ifdef LAYERS
        if (gobo_spot_extras(spot).layers & gobo_surface_layers) == 0u {
            return vec3f(0.0);
        }
#endif
        share = gobo_fixture_share(spot, ray, surface, share, true);
#ifdef SHADOWS
        if any(share.attenuation * share.tint > vec3f(0.0)) { // much of a gobo is black
            let shadow = gobo_load_terms(spot.fixture).shadow;
            share.attenuation *= gobo_shadow(shadow, gobo_spot_frame(spot), spot.bounds.position, surface);
        }
#endif
    }
    return spot.color * share.attenuation * share.tint;
}
