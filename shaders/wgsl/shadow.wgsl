// The share of a light that gets past the casters.
//
// There is no bias to tune: each sample is compared with the depth that the surface's own plane has
// there, and that plane is known from the pixel's derivatives.
#ifdef SHADOWS

#import gobo::bindings::{gobo_row, gobo_shadow_maps, gobo_shadow_sampler, gobo_view}
#import gobo::frame::{GoboFrame, gobo_normalize_or_zero, gobo_to_frame}
#import gobo::shadowing::{gobo_cube_face, gobo_plane_slope, gobo_tent_tap, gobo_to_face}
#import gobo::surface::{GoboSurface}

// A light's `shadow` word is 0, or its first map's row times 4 plus one of these.
const GOBO_LENS_PERSPECTIVE: u32 = 1u;
const GOBO_LENS_PARALLEL: u32 = 2u;
const GOBO_LENS_CUBE: u32 = 3u;

// A point in a shadow map.
struct GoboShadowPoint {
    texel: vec2f,
    layer: u32,
    depth: f32,
    slope: vec2f, // of the surface's depth, per texel
    softness: f32,
}

// `local` and `normal` are in the light's frame. `noise` is the rounding error of the position.
fn gobo_shadow_point(shadow: u32, local: vec3f, normal: vec3f, noise: f32) -> GoboShadowPoint {
    var row = shadow >> 2u;
    var point = local;
    var plane = normal;
    if (shadow & 3u) == GOBO_LENS_CUBE {
        let face = gobo_cube_face(local);
        row += 2u * face;
        point = gobo_to_face(face, local);
        plane = gobo_to_face(face, normal);
    }
    let place = gobo_row(row); // texels per unit, and the texel on the axis
    let lens = gobo_row(row + 1u); // depth scale, softness, layer
    let parallel = (shadow & 3u) == GOBO_LENS_PARALLEL;
    let z = max(point.z - noise, 1e-9);
    let texel = place.zw + place.xy * point.xy / select(max(point.z, 1e-9), 1.0, parallel);
    let depth = select(lens.x / z, 1.0 - lens.x * z, parallel);
    let slope = lens.x * gobo_plane_slope(plane, select(point, vec3f(0.0, 0.0, 1.0), parallel)) / place.xy;
    // GL keeps depth between -1 and 1, and so has about 24 bits of it however small it is.
    return GoboShadowPoint(texel, u32(lens.z), depth + 1.2e-7, slope, lens.y);
}

fn gobo_shadow_tap(at: GoboShadowPoint, offset: vec2f) -> f32 {
    // A bilinear sample reaches one texel each way. The plane is followed only toward the light,
    // since beyond an inside corner it would run behind the other wall.
    let rise = max(dot(at.slope, offset), 0.0) + 1.05 * (abs(at.slope.x) + abs(at.slope.y));
    let uv = (at.texel + offset) * gobo_view.shadow_texel;
    let depth = clamp(at.depth + rise, 0.0, 1.0);
    return textureSampleCompareLevel(gobo_shadow_maps, gobo_shadow_sampler, uv, at.layer, depth);
}

// A tent filter that moves with the point, so that no texel's square shows.
fn gobo_filter_shadow(at: GoboShadowPoint) -> f32 {
    let first = floor(at.texel + 0.5 - at.softness) + 0.5 - at.texel;
    var sum = vec2f(0.0);
    var offset = first;
    loop {
        let column = gobo_tent_tap(offset.x, at.softness);
        let row = gobo_tent_tap(offset.y, at.softness);
        sum += column.y * row.y * vec2f(gobo_shadow_tap(at, vec2f(column.x, row.x)), 1.0);
        offset = select(vec2f(first.x, offset.y + 2.0), offset + vec2f(2.0, 0.0), offset.x + 2.0 < at.softness);
        if !(offset.y < at.softness) { break; }
    }
    return sum.x / sum.y;
}

fn gobo_shadow(shadow: u32, frame: GoboFrame, light: vec3f, surface: GoboSurface) -> f32 {
    if shadow == 0u {
        return 1.0;
    }
    // The map holds triangles, so it is their normal that matters, not a smoothed or bumped one.
    let flat = cross(gobo_normalize_or_zero(surface.position_dx), gobo_normalize_or_zero(surface.position_dy));
    let normal = select(surface.normal, flat, dot(flat, flat) > 1e-8);
    let local = gobo_to_frame(frame, surface.position - light);
    let noise = 2e-6 * length(surface.position) + 2e-5 * length(local);
    return gobo_filter_shadow(gobo_shadow_point(shadow, local, gobo_to_frame(frame, normal), noise));
}

// One unfiltered sample, for a point in the air.
fn gobo_air_shadow(shadow: u32, frame: GoboFrame, offset: vec3f) -> f32 {
    if shadow == 0u {
        return 1.0;
    }
    return gobo_shadow_tap(gobo_shadow_point(shadow, gobo_to_frame(frame, offset), vec3f(0.0), 0.0), vec2f(0.0));
}
#endif
