#define_import_path gobo::cookie

// From a ray to a cookie's texel: the light's frame, the optics and the filter.

#import gobo::image::{GoboLookup, gobo_filter, gobo_lookup}
#import gobo::image_record::{GoboImage}
#import gobo::mapping::{GoboCrossing, gobo_crossing, gobo_scale_crossing, gobo_uv_from_st}
#import gobo::spot::{gobo_load_spot, gobo_spot_frame}
#import gobo::surface::{GoboSurface}
#ifdef OPTICS
#import gobo::image_record::{gobo_image_size}
#import gobo::optics::{gobo_blade_share, gobo_blur_angle, gobo_soft_edge}
#import gobo::spot::{GoboSpot, gobo_spot_blade, gobo_spot_optics}
#endif

// An offset from the light and its two differentials, in the light's frame.
struct GoboLocalRay {
    offset: vec3f,
    dx: vec3f,
    dy: vec3f,
}

// Where a ray meets a cookie.
struct GoboGate {
    at: GoboCrossing,
    attenuation: f32, // by a lens, or by the shutters and the frame
    disc: vec2f, // the radius of defocus, in (s, t)
}

fn gobo_local_ray(row: u32, offset: vec3f, surface: GoboSurface) -> GoboLocalRay {
    let frame = gobo_spot_frame(gobo_load_spot(row));
    // One axis at a time, so that each frees its registers for the next.
    let world = mat3x3f(offset, surface.position_dx, surface.position_dy);
    let local = transpose(mat3x3f(frame.right * world, frame.up * world, frame.forward * world));
    return GoboLocalRay(local[0], local[1], local[2]);
}

fn gobo_spot_crossing(row: u32, mapping: u32, ray: GoboLocalRay) -> GoboCrossing {
    let at = gobo_crossing(mapping, ray.offset, ray.dx, ray.dy);
    return gobo_scale_crossing(at, vec2f(gobo_load_spot(row).mapping_scale));
}

fn gobo_cookie_lookup(cookie: GoboImage, at: GoboCrossing, wraps: vec2<bool>) -> GoboLookup {
    let flip = vec2f(0.5, -0.5);
    return gobo_lookup(cookie, gobo_uv_from_st(at.st), at.st_dx * flip, at.st_dy * flip, wraps);
}

// For an 8-bit cookie over a cone, with no optics.
fn gobo_simple_tint(row: u32, mapping: u32, offset: vec3f, surface: GoboSurface) -> vec3f {
    let at = gobo_spot_crossing(row, mapping, gobo_local_ray(row, offset, surface));
    var cookie = gobo_load_spot(row).cookie;
    cookie.hdr = false; // as a constant, so that the compiler drops that branch
    return gobo_filter(cookie, gobo_cookie_lookup(cookie, at, vec2(false)), true).rgb;
}
#ifdef OPTICS

// Each tap of defocus reads a mip level just coarse enough to fill the gaps between them. That level
// blurs too, so the disc is a little smaller than the circle of confusion.
const GOBO_BLUR_FILL: f32 = 0.45;
const GOBO_BLUR_DISC: f32 = 0.9;

fn gobo_shutters(spot: GoboSpot, st: vec2f, radius: f32) -> f32 {
    var attenuation = 1.0;
    for (var index = 0u; (index < 4u) & (attenuation > 0.0); index++) {
        attenuation *= gobo_blade_share(gobo_spot_blade(spot, index), st, radius);
    }
    return attenuation;
}

// Moves a crossing into the cookie's own (s, t). Without `fine_blur`, one sample of a coarser level stands for the disc.
fn gobo_apply_optics(spot: GoboSpot, d: f32, at: GoboCrossing, fine_blur: bool) -> GoboGate {
    let optics = gobo_spot_optics(spot);
    let blur = spot.mapping_scale * gobo_blur_angle(d, optics.focus_distance, optics.aperture);
    let unrotate = mat2x2f(optics.rotation.x, -optics.rotation.y, optics.rotation.y, optics.rotation.x);
    let unrotated = unrotate * at.st;
    let inside = optics.half_frame - abs(unrotated);
    let in_frame = gobo_soft_edge(inside.x, blur) * gobo_soft_edge(inside.y, blur);
    var inner = GoboCrossing(
        unrotated * optics.stretch - optics.shift,
        unrotate * at.st_dx * optics.stretch,
        unrotate * at.st_dy * optics.stretch,
    );
    let radius = blur * abs(optics.stretch);
    let fill = radius * select(1.0, GOBO_BLUR_FILL, fine_blur);
    let pixel = abs(inner.st_dx) + abs(inner.st_dy);
    if dot(fill, fill) > dot(pixel, pixel) {
        inner = GoboCrossing(inner.st, vec2f(fill.x, 0.0), vec2f(0.0, fill.y));
    }
    let shows = fine_blur & any(radius * vec2f(gobo_image_size(spot.cookie)) > vec2f(0.25)); // an eighth of a texel
    let attenuation = in_frame * gobo_shutters(spot, at.st, optics.shutter_softness + blur);
    return GoboGate(inner, attenuation, select(vec2f(0.0), radius * GOBO_BLUR_DISC, shows));
}
#endif
