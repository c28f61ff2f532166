// The light that one spot sends to one point inside its cone.

#import gobo::cone::{gobo_cone}
#import gobo::cookie::{gobo_cookie_tint}
#import gobo::falloff::{gobo_falloff_polynomial, gobo_falloff_power, gobo_falloff_range_squared}
#import gobo::spot::{GOBO_LAW_INVERSE_SQUARE, GOBO_LAW_POLYNOMIAL, GOBO_LAW_POWER}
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
    } else {
        return gobo_falloff_range_squared(d, inverse_range);
    }
}

fn gobo_arriving(spot: GoboSpot, ray: GoboRay, surface: GoboSurface) -> vec3f {
    var share = gobo_cone(spot.curve, spot.edge, ray.chord_squared);
    share *= gobo_spot_falloff(spot, ray.span);
    return spot.color * share * gobo_cookie_tint(spot, ray, surface);
}
