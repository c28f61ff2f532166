// The tint that a spot's image and optics give a ray, filtered over the pixel's footprint.

#import gobo::frame::{gobo_to_frame}
#import gobo::image::{gobo_sample_image}
#import gobo::mapping::{gobo_map, gobo_map_derivative, gobo_uv_from_st}
#import gobo::spot::{GoboRay, GoboSpot}
#import gobo::surface::{GoboSurface}
#ifdef OPTICS
#import gobo::bindings::{gobo_row}
#import gobo::optics::{GOBO_MASK_COLOR, gobo_apply_mask, gobo_blade_share, gobo_blur_angle}
#import gobo::optics::{gobo_disc_point, gobo_soft_edge}
#import gobo::spot::{GoboOptics, gobo_load_optics}
#endif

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

fn gobo_sample_cookie(spot: GoboSpot, at: GoboCrossing) -> vec4f {
    let flip = vec2f(0.5, -0.5);
    return gobo_sample_image(spot.cookie, gobo_uv_from_st(at.st), at.st_dx * flip, at.st_dy * flip);
}

#ifdef OPTICS
// A blur is this many samples on a disc, each from a mip level just coarse enough to fill the gaps.
// That level blurs too, so the disc is a little smaller than the circle of confusion.
const GOBO_BLUR_TAPS: f32 = 24.0;
const GOBO_BLUR_FILL: f32 = 0.45;
const GOBO_BLUR_DISC: f32 = 0.9;

// How to read a cookie, in its own (s, t).
struct GoboExposure {
    at: GoboCrossing,
    disc: vec2f,
    taps: f32,
    mask: u32,
    share: f32, // that passes the shutters and the frame
}

fn gobo_gate(optics: GoboOptics, st: vec2f, turned: vec2f, blur: f32) -> f32 {
    let inside = optics.half_frame - abs(turned);
    let radius = optics.shutter_softness + blur;
    return gobo_soft_edge(inside.x, blur) * gobo_soft_edge(inside.y, blur)
        * gobo_blade_share(gobo_row(optics.blades).xyz, st, radius)
        * gobo_blade_share(gobo_row(optics.blades + 1u).xyz, st, radius)
        * gobo_blade_share(gobo_row(optics.blades + 2u).xyz, st, radius)
        * gobo_blade_share(gobo_row(optics.blades + 3u).xyz, st, radius);
}

// Without `fine_blur`, one sample of a coarser level stands for the disc.
fn gobo_expose(spot: GoboSpot, ray: GoboRay, at: GoboCrossing, fine_blur: bool) -> GoboExposure {
    let optics = gobo_load_optics(spot);
    let blur = spot.mapping_scale * gobo_blur_angle(ray.span, optics.focus_distance, optics.aperture);
    let turned = optics.turn * at.st;
    var inner = GoboCrossing(
        turned * optics.stretch - optics.shift,
        optics.turn * at.st_dx * optics.stretch,
        optics.turn * at.st_dy * optics.stretch,
    );
    let radius = blur * abs(optics.stretch);
    let fill = radius * select(1.0, GOBO_BLUR_FILL, fine_blur);
    if length(fill) > length(abs(inner.st_dx) + abs(inner.st_dy)) {
        inner = GoboCrossing(inner.st, vec2f(fill.x, 0.0), vec2f(0.0, fill.y));
    }
    let shows = fine_blur && any(radius * vec2f(spot.cookie.size) > vec2f(0.25)); // an eighth of a texel
    let disc = select(vec2f(0.0), radius * GOBO_BLUR_DISC, shows);
    let share = gobo_gate(optics, at.st, turned, blur);
    return GoboExposure(inner, disc, select(1.0, GOBO_BLUR_TAPS, shows), optics.mask, share);
}

fn gobo_cookie_tint(spot: GoboSpot, ray: GoboRay, surface: GoboSurface, fine_blur: bool) -> vec3f {
    if (spot.cookie.size.x == 0u) & !spot.has_optics {
        return vec3f(1.0);
    }
    var exposure = GoboExposure(gobo_crossing(spot, ray, surface), vec2f(0.0), 1.0, GOBO_MASK_COLOR, 1.0);
    if spot.has_optics {
        exposure = gobo_expose(spot, ray, exposure.at, fine_blur);
    }
    if (spot.cookie.size.x == 0u) | (exposure.share == 0.0) {
        return vec3f(exposure.share);
    }
    var sum = vec4f(0.0);
    for (var tap = 0.0; ; tap += 1.0) {
        var at = exposure.at;
        if exposure.taps > 1.0 {
            at.st += exposure.disc * gobo_disc_point(tap, exposure.taps);
        }
        sum += gobo_sample_cookie(spot, at);
        if tap + 1.0 >= exposure.taps { break; }
    }
    return gobo_apply_mask(exposure.mask, sum / exposure.taps) * exposure.share;
}
#else
fn gobo_cookie_tint(spot: GoboSpot, ray: GoboRay, surface: GoboSurface, fine_blur: bool) -> vec3f {
    if spot.cookie.size.x == 0u {
        return vec3f(1.0);
    }
    return gobo_sample_cookie(spot, gobo_crossing(spot, ray, surface)).rgb;
}
#endif
