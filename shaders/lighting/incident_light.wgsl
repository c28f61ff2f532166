#define_import_path gobo::arriving

// What one light sends to one point inside its bounds.

#ifdef HAZE
#import gobo::bindings::{gobo_view}
#import gobo::haze::{gobo_transmittance}
#endif
#ifdef SHADOWS
#import gobo::shadow::{gobo_shadow}
#import gobo::spot::{gobo_offset_from}
#endif
#ifdef PROFILES || SHADOWS
#import gobo::spot::{gobo_spot_frame}
#endif
#ifdef PROFILES
#import gobo::frame::{gobo_to_frame}
#import gobo::profile::{gobo_candela}
#import gobo::spot::{gobo_spot_profile}
#endif
#ifdef PROJECTOR_LIGHTS
#import gobo::lens::{gobo_is_projector}
#import gobo::spot::{GOBO_LAW_PARALLEL}
#endif
#ifdef LAYERS
#import gobo::spot::{gobo_spot_extras}
#import gobo::surface::{gobo_surface_layers}
#endif
#import gobo::cone::{GoboConeEdge, gobo_cone}
#import gobo::falloff::{gobo_falloff_gltf, gobo_falloff_polynomial, gobo_falloff_power}
#import gobo::falloff::{gobo_falloff_range_squared, gobo_range_window}
#import gobo::spot::{GOBO_LAW_INVERSE_SQUARE, GOBO_LAW_POLYNOMIAL, GOBO_LAW_POWER, GOBO_LAW_RANGE_SQUARED}
#import gobo::spot::{GoboRay, GoboSpot, gobo_load_spot, gobo_load_terms}
#import gobo::surface::{GoboSurface}
#import gobo::wheels::{gobo_cookie_tint}

fn gobo_spot_falloff(spot: GoboSpot, d: f32, inverse_range: f32) -> f32 {
    // The inverse square is glTF's law with its window squared, and so needs no `pow`.
    let window = select(1.0, gobo_range_window(d, inverse_range), spot.law == GOBO_LAW_INVERSE_SQUARE);
    let steep = gobo_falloff_gltf(d, inverse_range) * window;
    var falloff = select(steep, gobo_falloff_range_squared(d, inverse_range), spot.law == GOBO_LAW_RANGE_SQUARED);
    if (spot.law == GOBO_LAW_POWER) | (spot.law == GOBO_LAW_POLYNOMIAL) {
        let terms = gobo_load_terms(spot.fixture).falloff;
        let polynomial = gobo_falloff_polynomial(d, inverse_range, terms);
        falloff = select(polynomial, gobo_falloff_power(d, inverse_range, terms.x), spot.law == GOBO_LAW_POWER);
    }
    return falloff;
}

fn gobo_spot_cone(spot: GoboSpot, ray: GoboRay) -> f32 {
    return gobo_cone(spot.curve, GoboConeEdge(ray.cone_margin, spot.cone_slope), 0.0);
}

// The cone times the falloff, the haze's transmittance and the profile. A projector's lens does all that instead.
fn gobo_attenuation(ray: GoboRay) -> f32 {
    let spot = gobo_load_spot(ray.row);
    var attenuation = gobo_spot_cone(spot, ray) * gobo_spot_falloff(spot, ray.distance, ray.inverse_range);
#ifdef HAZE
    attenuation *= gobo_transmittance(gobo_view.haze, ray.distance);
#endif
#ifdef PROFILES
    if spot.has_profile {
        let local = gobo_to_frame(gobo_spot_frame(gobo_load_spot(ray.row)), ray.offset);
        // Times the brightest colour and texel, this is still finite.
        attenuation = min(attenuation * gobo_candela(gobo_spot_profile(spot), local), 1e20);
    }
#endif
#ifdef PROJECTOR_LIGHTS
    attenuation = select(attenuation, 1.0, gobo_is_projector(spot));
#endif
    return attenuation;
}

// The unit vector to the light.
fn gobo_to_light(ray: GoboRay) -> vec3f {
    var travel = ray.offset * (1.0 / ray.distance);
#ifdef PROJECTOR_LIGHTS
    if gobo_load_spot(ray.row).law == GOBO_LAW_PARALLEL {
        travel = gobo_load_spot(ray.row).bounds.forward;
    }
#endif
    return -travel;
}

fn gobo_shares_a_layer(spot: GoboSpot) -> bool {
    var shares = true;
#ifdef LAYERS
    if spot.fixture != 0u {
        shares = (gobo_spot_extras(spot).layers & gobo_surface_layers) != 0u;
    }
#endif
    return shares;
}

fn gobo_unshadowed(ray: GoboRay, surface: GoboSurface, fine_blur: bool) -> vec3f {
    let tint = gobo_cookie_tint(gobo_attenuation(ray), ray.row, ray.offset, surface, fine_blur);
    return tint * gobo_load_spot(ray.row).color;
}

fn gobo_arriving(ray: GoboRay, surface: GoboSurface) -> vec3f {
    var color = gobo_unshadowed(ray, surface, true);
#ifdef SHADOWS
    if (gobo_load_spot(ray.row).fixture != 0u) & any(color > vec3f(0.0)) { // much of a gobo is black
        let spot = gobo_load_spot(ray.row);
        let offset = gobo_offset_from(ray.row, surface.position);
        color *= gobo_shadow(gobo_load_terms(spot.fixture).shadow, gobo_spot_frame(spot), offset, surface);
    }
#endif
    return color;
}
