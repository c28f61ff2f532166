#define_import_path gobo::material

// What a patched material calls. The patcher's insertions hold only calls, so that no local name
// of the material's can capture anything in them.

#import gobo::frame::{gobo_normalize_or_zero}
#ifdef PROJECTORS
#import gobo::projection::{GoboPaint, gobo_paint}
#endif
#import gobo::shade::{GoboReflected}
#import gobo::surface::{GoboSurface}

fn gobo_with_position(surface: GoboSurface, position: vec3f) -> GoboSurface {
    return GoboSurface(position, surface.normal, surface.position_dx, surface.position_dy);
}

fn gobo_with_normal(surface: GoboSurface, normal: vec3f) -> GoboSurface {
    let unit = gobo_normalize_or_zero(normal);
    return GoboSurface(surface.position, unit, surface.position_dx, surface.position_dy);
}

// A light behind the surface adds nothing, even if the material's BRDF makes a NaN of it.
fn gobo_weigh_brdf(brdf: vec3f, color: vec3f, normal: vec3f, to_light: vec3f) -> vec3f {
    let cosine = dot(normal, to_light);
    return select(vec3f(0.0), brdf * color * cosine, cosine > 0.0);
}

// Light never darkens, and a NaN from the material's own lighting counts as nothing.
fn gobo_weigh_response(response: vec3f, color: vec3f) -> vec3f {
    return select(vec3f(0.0), response * color, response > vec3f(0.0));
}

// Where no light arrives, the colour keeps its exact bits.
fn gobo_add_light(color: vec3f, albedo: vec3f, light: GoboReflected) -> vec3f {
    let lit = (light.per_albedo != vec3f(0.0)) | (light.radiance != vec3f(0.0));
    return select(color, color + albedo * light.per_albedo + light.radiance, lit);
}
#ifdef PROJECTORS

// The colour that a material would have reached with paint on its albedo, supposing it matte.
// A channel that is nearly black tells nothing of the light on it, and is left alone.
fn gobo_repaint(operation: GoboPaint, color: vec3f, albedo: vec3f) -> vec3f {
    let painted = gobo_paint(operation, albedo);
    return select(color, color * painted / albedo, (painted != albedo) & (albedo > vec3f(0.004)));
}

// Adds the material's own lighting, with the matte light that paint on its albedo would add or take.
fn gobo_add_repainted_light(color: vec3f, albedo: vec3f, operation: GoboPaint, light: GoboReflected) -> vec3f {
    let radiance = light.radiance + (gobo_paint(operation, albedo) - albedo) * light.per_albedo;
    return select(color, color + radiance, radiance > vec3f(0.0));
}
#endif
