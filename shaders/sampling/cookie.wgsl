#define_import_path gobo::cookie

// The tint from an image over a spot's cone or in a projector's lens, filtered over the pixel's footprint.

#import gobo::frame::{GoboFrame, gobo_to_frame}
#import gobo::image::{gobo_sample_image}
#import gobo::mapping::{GOBO_MAPPING_MATRIX, gobo_cone_derivative, gobo_map_cone, gobo_uv_from_st}
#import gobo::spot::{GoboRay, GoboSpot, gobo_spot_frame}
#import gobo::surface::{GoboSurface}
#ifdef PROJECTOR_LIGHTS
#import gobo::lens::{gobo_is_projector, gobo_lens_uv, gobo_lens_uv_derivative, gobo_spot_lens}
#endif
#ifdef OPTICS
#import gobo::image_record::{gobo_image_size}
#import gobo::optics::{GOBO_MASK_COLOR, gobo_apply_mask, gobo_blade_share, gobo_blur_angle}
#import gobo::optics::{gobo_disc_point, gobo_soft_edge}
#import gobo::spot::{GoboOptics, gobo_spot_optics}
#endif

// Where a ray crosses the image's square, and how that moves from one pixel to the next.
struct GoboCrossing {
    st: vec2f,
    st_dx: vec2f,
    st_dy: vec2f,
}

// A ray differential (Igehy, 1999): the change in the ray's direction, in the light's frame, when
// its end moves by `shift`.
fn gobo_ray_differential(frame: GoboFrame, ray: GoboRay, shift: vec3f) -> vec3f {
    let sideways = shift - ray.direction * dot(ray.direction, shift);
    return gobo_to_frame(frame, sideways * (1.0 / ray.distance));
}

#ifdef PROJECTOR_LIGHTS
fn gobo_lens_crossing(spot: GoboSpot, surface: GoboSurface) -> GoboCrossing {
    let lens = gobo_spot_lens(spot);
    let offset = surface.position - spot.bounds.position;
    let uv = gobo_lens_uv(lens, offset);
    let cropped = lens.crop.xy + select(uv, fract(uv), lens.tiling) * lens.crop.zw;
    let flip = vec2f(2.0, -2.0);
    return GoboCrossing(
        (cropped - 0.5) * flip,
        gobo_lens_uv_derivative(lens, offset, uv, surface.position_dx) * lens.crop.zw * flip,
        gobo_lens_uv_derivative(lens, offset, uv, surface.position_dy) * lens.crop.zw * flip,
    );
}

#endif
// `rays` holds a direction in the light's frame, and its two differentials.
fn gobo_map_rays(mapping: u32, scale: f32, rays: mat3x3f) -> GoboCrossing {
    return GoboCrossing(
        gobo_map_cone(mapping, scale, rays[0]),
        gobo_cone_derivative(mapping, scale, rays[0], rays[1]),
        gobo_cone_derivative(mapping, scale, rays[0], rays[2]),
    );
}

fn gobo_cone_crossing(spot: GoboSpot, ray: GoboRay, surface: GoboSurface) -> GoboCrossing {
    let frame = gobo_spot_frame(spot);
    if spot.mapping == GOBO_MAPPING_MATRIX {
        // A perspective divide takes no notice of length, so nothing need be made a unit direction.
        let frame_from_world = transpose(mat3x3f(frame.right, frame.up, frame.forward));
        let offsets = mat3x3f(ray.direction * ray.distance, surface.position_dx, surface.position_dy);
        return gobo_map_rays(GOBO_MAPPING_MATRIX, spot.mapping_scale, frame_from_world * offsets);
    }
    let direction_dx = gobo_ray_differential(frame, ray, surface.position_dx);
    let direction_dy = gobo_ray_differential(frame, ray, surface.position_dy);
    let rays = mat3x3f(gobo_to_frame(frame, ray.direction), direction_dx, direction_dy);
    return gobo_map_rays(spot.mapping, spot.mapping_scale, rays);
}

fn gobo_crossing(spot: GoboSpot, ray: GoboRay, surface: GoboSurface) -> GoboCrossing {
#ifdef PROJECTOR_LIGHTS
    if gobo_is_projector(spot) {
        return gobo_lens_crossing(spot, surface);
    }
#endif
    return gobo_cone_crossing(spot, ray, surface);
}

fn gobo_sample_cookie(spot: GoboSpot, at: GoboCrossing, may_tile: bool) -> vec4f {
    let flip = vec2f(0.5, -0.5);
    return gobo_sample_image(spot.cookie, gobo_uv_from_st(at.st), at.st_dx * flip, at.st_dy * flip, may_tile);
}

// White, unless the spot has a plain cookie.
fn gobo_plain_tint(spot: GoboSpot, ray: GoboRay, surface: GoboSurface) -> vec3f {
    var tint = vec3f(1.0);
    if (spot.cookie.width != 0u) & !spot.has_special_cookie {
        var plain = spot;
        plain.cookie.hdr = false; // as a constant, so that the compiler drops that branch
        tint = gobo_sample_cookie(plain, gobo_cone_crossing(spot, ray, surface), false).rgb;
    }
    return tint;
}

#ifdef OPTICS
// Defocus is gathered from this many samples on a disc, each from a mip level just coarse enough
// to fill the gaps. That level blurs too, so the disc is a little smaller than the circle of confusion.
const GOBO_BLUR_TAPS: f32 = 24.0;
const GOBO_BLUR_FILL: f32 = 0.45;
const GOBO_BLUR_DISC: f32 = 0.9;

// How to read a cookie, in its own (s, t).
struct GoboCookieLookup {
    at: GoboCrossing,
    disc: vec2f,
    taps: f32,
    mask: u32,
    attenuation: f32, // by the shutters and the frame
}

fn gobo_gate(optics: GoboOptics, st: vec2f, unrotated: vec2f, blur: f32) -> f32 {
    let inside = optics.half_frame - abs(unrotated);
    let radius = optics.shutter_softness + blur;
    return gobo_soft_edge(inside.x, blur) * gobo_soft_edge(inside.y, blur)
        * gobo_blade_share(optics.blades[0], st, radius)
        * gobo_blade_share(optics.blades[1], st, radius)
        * gobo_blade_share(optics.blades[2], st, radius)
        * gobo_blade_share(optics.blades[3], st, radius);
}

// Without `fine_blur`, one sample of a coarser level stands for the disc.
fn gobo_apply_optics(spot: GoboSpot, ray: GoboRay, at: GoboCrossing, fine_blur: bool) -> GoboCookieLookup {
    let optics = gobo_spot_optics(spot);
    let blur = spot.mapping_scale * gobo_blur_angle(ray.distance, optics.focus_distance, optics.aperture);
    let unrotate = mat2x2f(optics.rotation.x, -optics.rotation.y, optics.rotation.y, optics.rotation.x);
    let unrotated = unrotate * at.st;
    var inner = GoboCrossing(
        unrotated * optics.stretch - optics.shift,
        unrotate * at.st_dx * optics.stretch,
        unrotate * at.st_dy * optics.stretch,
    );
    let radius = blur * abs(optics.stretch);
    let fill = radius * select(1.0, GOBO_BLUR_FILL, fine_blur);
    if length(fill) > length(abs(inner.st_dx) + abs(inner.st_dy)) {
        inner = GoboCrossing(inner.st, vec2f(fill.x, 0.0), vec2f(0.0, fill.y));
    }
    let shows = fine_blur && any(radius * vec2f(gobo_image_size(spot.cookie)) > vec2f(0.25)); // an eighth of a texel
    let disc = select(vec2f(0.0), radius * GOBO_BLUR_DISC, shows);
    let attenuation = gobo_gate(optics, at.st, unrotated, blur);
    return GoboCookieLookup(inner, disc, select(1.0, GOBO_BLUR_TAPS, shows), optics.mask, attenuation);
}

fn gobo_cone_tint(spot: GoboSpot, ray: GoboRay, surface: GoboSurface, fine_blur: bool) -> vec3f {
    if (spot.cookie.width == 0u) & !spot.has_optics {
        return vec3f(1.0);
    }
    var lookup = GoboCookieLookup(gobo_crossing(spot, ray, surface), vec2f(0.0), 1.0, GOBO_MASK_COLOR, 1.0);
    if spot.has_optics {
        lookup = gobo_apply_optics(spot, ray, lookup.at, fine_blur);
    }
    if (spot.cookie.width == 0u) | (lookup.attenuation == 0.0) {
        return vec3f(lookup.attenuation);
    }
    var sum = vec4f(0.0);
    for (var tap = 0.0; ; tap += 1.0) {
        var at = lookup.at;
        if lookup.taps > 1.0 {
            at.st += lookup.disc * gobo_disc_point(tap, lookup.taps);
        }
        sum += gobo_sample_cookie(spot, at, true);
        if tap + 1.0 >= lookup.taps { break; }
    }
    return gobo_apply_mask(lookup.mask, sum / lookup.taps) * lookup.attenuation;
}
#else
fn gobo_cone_tint(spot: GoboSpot, ray: GoboRay, surface: GoboSurface, fine_blur: bool) -> vec3f {
    if spot.cookie.width == 0u {
        return vec3f(1.0);
    }
    return gobo_sample_cookie(spot, gobo_crossing(spot, ray, surface), true).rgb;
}
#endif
