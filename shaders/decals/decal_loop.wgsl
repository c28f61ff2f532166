#define_import_path gobo::projectors

// Clustered decals: the blend operations of every projector that covers a surface, stacked in order.
//
//     let projected = gobo_projectors(surface);
//     let albedo = gobo_paint(projected.lit, base_color);
//     let radiance = gobo_paint(projected.unlit, my_lighting(albedo));
#ifdef PROJECTORS

#import gobo::bindings::{gobo_view}
#import gobo::cluster::{gobo_candidate, gobo_candidates}
#import gobo::frame::{gobo_normalize_or_zero}
#import gobo::lens::{gobo_in_unit_square, gobo_lens_edges, gobo_lens_uv, gobo_lens_uv_derivative}
#ifdef PROGRAMS
#import gobo::programs::{gobo_custom_texel, gobo_custom_uv}
#endif
#import gobo::projection::{GoboPaint, gobo_angle_fade, gobo_blend, gobo_no_paint, gobo_stack_paint}
#import gobo::projector::{GoboHit, gobo_point, gobo_projector_texel}
#import gobo::projector_record::{GoboProjector, gobo_projector_at, gobo_projector_frame}
#ifdef SHADOWS
#import gobo::shadow::{gobo_shadow}
#endif
#import gobo::surface::{GoboSurface}
#ifdef LAYERS
#import gobo::surface::{gobo_surface_layers}
#endif

// A surface this close to edge-on does not face the projector, so that noise cannot speckle it.
const GOBO_MIN_FACING: f32 = 0.01;

struct GoboProjected {
    lit: GoboPaint, // for the albedo, before lighting
    unlit: GoboPaint, // for the radiance, after it
}

// Outside the unit square wherever the projector does not reach.
fn gobo_projector_uv(p: GoboProjector, position: vec3f) -> vec2f {
    let offset = position - p.position;
    var depth = dot(offset, p.forward);
    var uv = gobo_lens_uv(p.lens, offset);
#ifdef PROGRAMS
    if p.custom_mapping {
        depth = length(offset);
        uv = gobo_custom_uv(p.program, gobo_point(p, position));
    }
#endif
    return select(vec2f(-1.0), uv, (p.lens.near <= depth) & (depth <= p.lens.far));
}

fn gobo_projector_uv_derivative(p: GoboProjector, position: vec3f, uv: vec2f, shift: vec3f) -> vec2f {
#ifdef PROGRAMS
    if p.custom_mapping {
        let change = gobo_custom_uv(p.program, gobo_point(p, position + shift)) - uv;
        return change - round(change); // a mapping that wraps round jumps by 1 at its seam
    }
#endif
    return gobo_lens_uv_derivative(p.lens, position - p.position, uv, shift);
}

// The cosine at which the projector's ray meets the surface.
fn gobo_facing(p: GoboProjector, surface: GoboSurface) -> f32 {
    return -dot(surface.normal, select(p.forward, gobo_normalize_or_zero(surface.position - p.position), p.perspective));
}

fn gobo_takes_decal(p: GoboProjector, surface: GoboSurface) -> bool {
    let faces = p.back_faces | (gobo_facing(p, surface) > GOBO_MIN_FACING);
#ifdef LAYERS
    return faces & ((p.layers & gobo_surface_layers) != 0u);
#else
    return faces;
#endif
}

// The blend operation of a projector whose image holds the surface at `uv`.
fn gobo_projector_blend(p: GoboProjector, surface: GoboSurface, uv: vec2f) -> GoboPaint {
    let uv_dx = gobo_projector_uv_derivative(p, surface.position, uv, surface.position_dx);
    let uv_dy = gobo_projector_uv_derivative(p, surface.position, uv, surface.position_dy);
    let hit = GoboHit(gobo_point(p, surface.position), surface.normal, uv, uv_dx, uv_dy, p.image, p.lens.crop);
    let mask = p.opacity * gobo_lens_edges(p.lens, uv) * gobo_angle_fade(gobo_facing(p, surface), p.angle_fade);
#ifdef PROGRAMS
    var texel = gobo_custom_texel(p.program, hit);
#else
    var texel = gobo_projector_texel(hit);
#endif
    texel *= vec4f(p.color, 1.0) * mask;
#ifdef SHADOWS
    if any(texel != vec4f(0.0)) {
        texel *= gobo_shadow(p.shadow, gobo_projector_frame(p), surface.position - p.position, surface);
    }
#endif
    return gobo_blend(p.blend, texel, 1.0, 1.0);
}

fn gobo_add_projector(projected: ptr<function, GoboProjected>, p: GoboProjector, surface: GoboSurface) {
    let uv = gobo_projector_uv(p, surface.position);
    if gobo_in_unit_square(uv) && gobo_takes_decal(p, surface) {
        let operation = gobo_projector_blend(p, surface, uv);
        if p.lit {
            (*projected).lit = gobo_stack_paint((*projected).lit, operation);
        } else {
            (*projected).unlit = gobo_stack_paint((*projected).unlit, operation);
        }
    }
}

fn gobo_projectors(surface: GoboSurface) -> GoboProjected {
    var projected = GoboProjected(gobo_no_paint(), gobo_no_paint());
    if gobo_view.projector_count == 0u {
        return projected;
    }
    let list = gobo_candidates(gobo_view.projector_grid, gobo_view.projector_count, surface.position);
    for (var place = list.start; place < list.end; place++) {
        let candidate = gobo_candidate(list, place);
        if candidate.is_near {
            gobo_add_projector(&projected, gobo_projector_at(candidate.index), surface);
        }
    }
    return projected;
}
#endif
