#define_import_path gobo::pcf

// Percentage-closer filtering (PCF; Reeves, Salesin and Cook, 1987).
//
// There is no bias to tune. A normal offset (Holbert, 2011) of about one texel keeps a surface clear
// of its own depths, and a receiver-plane bias (Isidoro, 2006) carries that across the filter. Both
// use the plane that the pixel's derivatives give.
#ifdef SHADOWS

#import gobo::bindings::{gobo_shadow_maps, gobo_shadow_sampler, gobo_view}
#import gobo::mapping::{gobo_cube_face, gobo_to_face}
#import gobo::shadow_record::{GOBO_SHADOW_CUBE, GOBO_SHADOW_MAP_ROWS, GOBO_SHADOW_PARALLEL}
#import gobo::shadow_record::{GoboShadowLink, GoboShadowMap, gobo_load_shadow_map}
#import gobo::shadowing::{gobo_normal_offset, gobo_plane_slope, gobo_tent_tap}

// The most texels by which the normal offset moves the filter. Each map's border allows for it.
const GOBO_MAX_SHIFT: f32 = #{ShadowMapRecord::MAX_SHIFT}.0;

// The tangent of the least angle, 7°, at which light can meet a wall and not get under it.
const GOBO_MIN_CONTACT_SLOPE: f32 = 0.12;

// A point in a shadow map.
struct GoboShadowPoint {
    texel: vec2f,
    layer: u32,
    depth: f32,
    slope: vec2f, // of the surface's depth, per texel
    texel_depth: f32, // the change in depth over a length of one texel
    texel_size: f32, // in metres
    softness: f32,
    row: u32, // of the map's record
}

// `local` and the unit `normal` are in the light's frame. The point may be `error` off its surface.
fn gobo_shadow_point(shadow: GoboShadowLink, local: vec3f, normal: vec3f, error: f32) -> GoboShadowPoint {
    var row = shadow.row;
    var point = local;
    var plane = normal;
    if shadow.kind == GOBO_SHADOW_CUBE {
        let face = gobo_cube_face(local);
        row += GOBO_SHADOW_MAP_ROWS * face;
        point = gobo_to_face(face, local);
        plane = gobo_to_face(face, normal);
    }
    var at = gobo_point_in_map(gobo_load_shadow_map(row), shadow.kind == GOBO_SHADOW_PARALLEL, point, plane, error);
    at.row = row;
    return at;
}

// The same in a map that is already loaded, and in that map's frame.
fn gobo_point_in_map(map: GoboShadowMap, parallel: bool, point: vec3f, plane: vec3f, error: f32) -> GoboShadowPoint {
    let ray = select(vec3f(point.xy, max(point.z, 1e-9)), vec3f(0.0, 0.0, 1.0), parallel);
    let facing = dot(plane, ray);
    let texel_size = ray.z / abs(map.texels_per_unit);
    let slope = map.depth_scale * gobo_plane_slope(plane, ray) / map.texels_per_unit;

    let lift = gobo_normal_offset(plane, texel_size);
    let lifted = point + plane * lift;
    let unlifted = map.texels_per_unit * point.xy / ray.z;
    let shift = map.texels_per_unit * lifted.xy / select(max(lifted.z, 1e-9), 1.0, parallel) - unlifted;
    let kept = clamp(shift, vec2f(-GOBO_MAX_SHIFT), vec2f(GOBO_MAX_SHIFT));

    // The error may be many texels, so it is made up along the ray, down to 3° from edge-on. So is a
    // lift away from the light, which would leave a thin sheet in its own shadow.
    let clearance = error + select(0.0, 2.0 * lift, facing > 0.0);
    let z = max(lifted.z - clearance * ray.z / max(abs(facing), 0.05 * ray.z), 1e-9);
    // GL keeps depth between -1 and 1, and so has about 24 bits of it however small it is.
    let depth = select(map.depth_scale / z, 1.0 - map.depth_scale * z, parallel) + dot(slope, kept - shift) + 1.2e-7;
    let side = max(texel_size.x, texel_size.y);
    let texel_depth = map.depth_scale * side / (ray.z * ray.z);
    return GoboShadowPoint(map.axis_texel + unlifted + kept, map.layer, depth, slope, texel_depth, side, map.softness, 0u);
}

// A sun shines on beyond its map, where nothing shadows it.
fn gobo_is_beyond_map(shadow: GoboShadowLink, at: GoboShadowPoint) -> bool {
#ifdef PROJECTOR_LIGHTS
    if shadow.is_sun {
        let rect = gobo_load_shadow_map(at.row).rect;
        return any(min(at.texel - rect.xy, rect.zw - at.texel) < vec2f(at.softness - 0.5));
    }
#endif
    return false;
}

// One bilinear comparison, `offset` texels from the point and `bias` nearer to the light.
fn gobo_shadow_tap(at: GoboShadowPoint, offset: vec2f, bias: f32) -> f32 {
    let uv = (at.texel + offset) * gobo_view.shadow_texel;
    let depth = clamp(at.depth + bias, 0.0, 1.0);
    return textureSampleCompareLevel(gobo_shadow_maps, gobo_shadow_sampler, uv, at.layer, depth);
}

// PCF with a tent kernel. The kernel moves with the point, so that no texel's square shows.
// Each tap stands for two texels by two, so the default radius of 2 texels takes four.
fn gobo_pcf(at: GoboShadowPoint, bias: f32) -> f32 {
    let first = floor(at.texel + 0.5 - at.softness) + 0.5 - at.texel;
    var sum = vec2f(0.0);
    var offset = first;
    while offset.y < at.softness {
        let column = gobo_tent_tap(offset.x, at.softness);
        let row = gobo_tent_tap(offset.y, at.softness);
        let tap = vec2f(column.x, row.x);
        // The receiver-plane bias goes only toward the light: beyond an inside corner, the plane runs behind the wall.
        sum += column.y * row.y * vec2f(gobo_shadow_tap(at, tap, bias + max(dot(at.slope, tap), 0.0)), 1.0);
        offset = select(vec2f(first.x, offset.y + 2.0), offset + vec2f(2.0, 0.0), offset.x + 2.0 < at.softness);
    }
    return sum.x / sum.y;
}

// Just behind a wall, part of the filter reaches the lit floor on its other side. So in the dark
// half of a penumbra, contact with a wall limits the light.
//
// The first pass is the filter itself. Two more measure that contact: the filter is moved by its
// radius along the normal, which puts all of it on such a wall, and what lies farther off is taken away again.
fn gobo_filter_shadow(point: GoboShadowPoint) -> f32 {
    var at = point;
    var bias = 0.0;
    var visibility = 0.0;
    var darkness = 0.0;
    var contact = 0.0;
    for (var index = 0u; index < 3u; index++) {
        let lit = gobo_pcf(at, bias);
        if index == 0u {
            visibility = lit;
            if (0.0 < lit) & (lit < 0.999) { // outside a penumbra, rounding may leave it short of 1
                darkness = max(1.0 - 2.0 * gobo_shadow_tap(at, vec2f(0.0), 0.0), 0.0);
            }
            if darkness == 0.0 { break; }
            let steepness = max(length(at.slope), 1e-30);
            let tangent = max(steepness / at.texel_depth, GOBO_MIN_CONTACT_SLOPE);
            at.texel -= at.slope * (at.softness / steepness);
            at.depth -= steepness * at.softness;
            bias = at.softness * (2.5 * tangent + 3.0 / tangent) * at.texel_depth;
        } else {
            contact += select(-lit, lit, index == 1u);
            bias = 0.0;
        }
    }
    return mix(visibility, min(visibility, 1.0 - contact), darkness);
}
#endif
