#define_import_path gobo::shadow

// A light's visibility from a surface, or from a point in the air.
#ifdef SHADOWS

#import gobo::frame::{GoboFrame, gobo_normalize_or_zero, gobo_to_frame}
#import gobo::pcf::{gobo_is_beyond_map, gobo_shadow_point, gobo_shadow_tap}
#ifdef SOFT_SHADOWS
#import gobo::pcss::{GoboReceiver, gobo_pcss}
#else
#import gobo::pcf::{gobo_filter_shadow}
#endif
#import gobo::shadow_record::{GOBO_SHADOW_NONE, GOBO_SHADOW_PARALLEL, GoboShadowLink}
#import gobo::shadowing::{gobo_snapping_error}
#import gobo::surface::{GoboSurface, gobo_receives_shadows}

// The map holds triangles, so it is their normal that matters, on the light's side. But where a smooth
// normal still faces the light, its side is taken, or a curved terminator would show the facets.
fn gobo_lifting_normal(surface: GoboSurface, ray: vec3f) -> vec3f {
    let sides = cross(gobo_normalize_or_zero(surface.position_dx), gobo_normalize_or_zero(surface.position_dy));
    let flat = select(surface.normal, gobo_normalize_or_zero(sides), dot(sides, sides) > 1e-8);
    let side = select(-ray, surface.normal, dot(surface.normal, ray) < 0.0);
    return select(flat, -flat, dot(flat, side) < 0.0);
}

fn gobo_shadow(shadow: GoboShadowLink, frame: GoboFrame, offset: vec3f, surface: GoboSurface) -> f32 {
    if (shadow.kind == GOBO_SHADOW_NONE) | !gobo_receives_shadows {
        return 1.0;
    }
    let local = gobo_to_frame(frame, offset);
    let normal = gobo_lifting_normal(surface, select(offset, frame.forward, shadow.kind == GOBO_SHADOW_PARALLEL));
    let rounding = 2e-6 * length(surface.position) + 2e-5 * length(local);
    let error = rounding + gobo_snapping_error(surface.position_dx, surface.position_dy);
    let local_normal = gobo_to_frame(frame, normal);
#ifdef SOFT_SHADOWS
    return gobo_pcss(GoboReceiver(shadow, local, local_normal, error));
#else
    let at = gobo_shadow_point(shadow, local, local_normal, error);
    return select(gobo_filter_shadow(at), 1.0, gobo_is_beyond_map(shadow, at));
#endif
}

// One unfiltered sample, for a point in the air.
fn gobo_air_shadow(shadow: GoboShadowLink, frame: GoboFrame, offset: vec3f) -> f32 {
    if shadow.kind == GOBO_SHADOW_NONE {
        return 1.0;
    }
    let at = gobo_shadow_point(shadow, gobo_to_frame(frame, offset), vec3f(0.0), 0.0);
    return select(gobo_shadow_tap(at, vec2f(0.0), 0.0), 1.0, gobo_is_beyond_map(shadow, at));
}
#endif
