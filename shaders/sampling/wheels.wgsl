#define_import_path gobo::wheels

// The tint from a light's cookies, under any mapping. A wheel holds one cookie, and has a spot's record.
//
// The commonest cookie has a short path of its own. Every other flat image reaches the sampler from one
// place, so that a shader has that code only once.

#import gobo::cookie::{gobo_simple_tint}
#import gobo::spot::{gobo_load_spot}
#import gobo::surface::{GoboSurface}
#ifdef HDR_IMAGES || OPTICS || PROJECTOR_LIGHTS || OMNI_COOKIES
#import gobo::cookie::{GoboGate, GoboLocalRay, gobo_cookie_lookup, gobo_local_ray, gobo_spot_crossing}
#import gobo::image::{gobo_sample_image}
#import gobo::mapping::{GOBO_MAPPING_MATRIX, GoboCrossing}
#import gobo::spot::{GoboSpot}
#ifdef PROJECTOR_LIGHTS
#import gobo::lens::{gobo_is_projector}
#import gobo::sun::{gobo_lens_gate}
#endif
#ifdef OMNI_COOKIES
#import gobo::mapping::{GOBO_MAPPING_CUBE, GOBO_MAPPING_PANORAMA}
#import gobo::omni::{gobo_limit_pole_stretch, gobo_sample_cube}
#endif
#ifdef OPTICS
#import gobo::cookie::{gobo_apply_optics}
#import gobo::optics::{gobo_apply_mask}
#import gobo::spot::{GOBO_SPOT_ROWS, gobo_first_wheel_row, gobo_offset_from, gobo_spot_optics}
#endif

const GOBO_NO_WHEEL: u32 = 0xffffffffu;

fn gobo_is_panorama(wheel: GoboSpot) -> bool {
#ifdef OMNI_COOKIES
    return wheel.mapping == GOBO_MAPPING_PANORAMA;
#else
    return false;
#endif
}

fn gobo_spot_gate(row: u32, ray: GoboLocalRay, fine_blur: bool) -> GoboGate {
    let wheel = gobo_load_spot(row);
    var gate = GoboGate(gobo_spot_crossing(row, wheel.mapping, ray), 1.0, vec2f(0.0));
#ifdef OMNI_COOKIES
    gate.at = gobo_limit_pole_stretch(gate.at, gobo_is_panorama(wheel));
#endif
#ifdef OPTICS
    if wheel.has_optics & !gobo_is_panorama(wheel) {
        gate = gobo_apply_optics(gobo_load_spot(row), length(ray.offset), gate.at, fine_blur);
    }
#endif
    return gate;
}

fn gobo_flat_texel(row: u32, gate: GoboGate) -> vec4f {
    let wheel = gobo_load_spot(row);
    var wraps = vec2(false);
#ifdef OPTICS || PROJECTOR_LIGHTS
    wraps = vec2(wheel.cookie.tiled);
#endif
    if gobo_is_panorama(wheel) {
        wraps = vec2(true, false);
    }
    var lookup = gobo_cookie_lookup(wheel.cookie, gate.at, wraps);
    lookup.disc = gate.disc * vec2f(0.5, -0.5);
    return gobo_sample_image(wheel.cookie, lookup);
}

fn gobo_through_wheel(color: vec3f, row: u32, offset: vec3f, surface: GoboSurface, fine_blur: bool) -> vec3f {
    let wheel = gobo_load_spot(row);
    var gate = GoboGate(GoboCrossing(), 1.0, vec2f(0.0));
    var texel = vec4f(1.0);
    var is_flat = wheel.cookie.width != 0u;
#ifdef PROJECTOR_LIGHTS
    if gobo_is_projector(wheel) {
        gate = gobo_lens_gate(gobo_load_spot(row), offset, surface);
    } else
#endif
    {
        let ray = gobo_local_ray(row, offset, surface);
#ifdef OMNI_COOKIES
        if is_flat & (wheel.mapping == GOBO_MAPPING_CUBE) {
            texel = gobo_sample_cube(gobo_load_spot(row).cookie, wheel.is_resampled, ray.offset, ray.dx, ray.dy);
            is_flat = false;
        } else
#endif
        {
            gate = gobo_spot_gate(row, ray, fine_blur);
        }
    }
    let dimmed = color * gate.attenuation;
    if is_flat & (gate.attenuation > 0.0) { // outside its frame, a lens has no image to read
        texel = gobo_flat_texel(row, gate);
    }
    var tint = texel.rgb;
#ifdef OPTICS
    if wheel.has_optics & (wheel.cookie.width != 0u) {
        tint = gobo_apply_mask(gobo_spot_optics(wheel).mask, texel);
    }
#endif
    return dimmed * tint;
}

fn gobo_through_wheels(color: vec3f, row: u32, offset: vec3f, surface: GoboSurface, fine_blur: bool) -> vec3f {
#ifdef OPTICS
    var wheel = select(row, gobo_first_wheel_row(gobo_load_spot(row)), gobo_load_spot(row).has_optics);
    var from_wheel = offset;
    var tinted = color;
    while wheel != GOBO_NO_WHEEL {
        tinted = gobo_through_wheel(tinted, wheel, from_wheel, surface, fine_blur);
        from_wheel = gobo_offset_from(wheel, surface.position);
        wheel = select(GOBO_NO_WHEEL, wheel + GOBO_SPOT_ROWS, gobo_load_spot(wheel).has_second_cookie);
    }
    return tinted;
#else
    return gobo_through_wheel(color, row, offset, surface, fine_blur);
#endif
}
#endif

// `attenuation` times the tint of each of the light's cookies.
fn gobo_cookie_tint(attenuation: f32, row: u32, offset: vec3f, surface: GoboSurface, fine_blur: bool) -> vec3f {
    let spot = gobo_load_spot(row);
    var tint = vec3f(attenuation);
#ifdef HDR_IMAGES || OPTICS || PROJECTOR_LIGHTS || OMNI_COOKIES
    if spot.has_special_cookie | ((spot.cookie.width != 0u) & (spot.mapping != GOBO_MAPPING_MATRIX)) {
        tint = gobo_through_wheels(tint, row, offset, surface, fine_blur);
    } else if spot.cookie.width != 0u {
        tint *= gobo_simple_tint(row, GOBO_MAPPING_MATRIX, offset, surface);
    }
#else
    if spot.cookie.width != 0u {
        tint *= gobo_simple_tint(row, spot.mapping, offset, surface);
    }
#endif
    return tint;
}
