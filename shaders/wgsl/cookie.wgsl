// The tint that a spot's image gives a ray, filtered over the pixel's footprint.

#import gobo::frame::{gobo_to_frame}
#import gobo::image::{gobo_sample_image}
#import gobo::mapping::{gobo_map, gobo_map_derivative, gobo_uv_from_st}
#import gobo::spot::{GoboRay, GoboSpot}
#import gobo::surface::{GoboSurface}

// Where a ray crosses the cone's square, and how that moves from one pixel to the next.
struct GoboCrossing {
    st: vec2f,
    st_dx: vec2f,
    st_dy: vec2f,
}

// The change in the ray's direction, in the spot's frame, when its end moves by `shift`.
fn gobo_turn(spot: GoboSpot, ray: GoboRay, shift: vec3f) -> vec3f {
    let sideways = shift - ray.direction * dot(ray.direction, shift);
    return gobo_to_frame(spot.frame, sideways * (1.0 / ray.span));
}

fn gobo_crossing(spot: GoboSpot, ray: GoboRay, surface: GoboSurface) -> GoboCrossing {
    let direction = gobo_to_frame(spot.frame, ray.direction);
    let turn_x = gobo_turn(spot, ray, surface.position_dx);
    let turn_y = gobo_turn(spot, ray, surface.position_dy);
    return GoboCrossing(
        gobo_map(spot.mapping, spot.mapping_scale, direction),
        gobo_map_derivative(spot.mapping, spot.mapping_scale, direction, turn_x),
        gobo_map_derivative(spot.mapping, spot.mapping_scale, direction, turn_y),
    );
}

fn gobo_cookie_tint(spot: GoboSpot, ray: GoboRay, surface: GoboSurface) -> vec3f {
    if spot.cookie.size.x == 0u {
        return vec3f(1.0);
    }
    let at = gobo_crossing(spot, ray, surface);
    let flip = vec2f(0.5, -0.5);
    return gobo_sample_image(spot.cookie, gobo_uv_from_st(at.st), at.st_dx * flip, at.st_dy * flip).rgb;
}
