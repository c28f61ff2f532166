// A light's axes: x to the right, y up and z forward.
//
//     let frame = gobo_frame(direction, vec3f(0.0, 1.0, 0.0));
//     let local = gobo_to_frame(frame, position - light_position);

struct GoboFrame {
    right: vec3f,
    up: vec3f,
    forward: vec3f,
}

// When the hint is parallel to the beam, -Z stands in, or +Y if the beam runs mostly along Z.
fn gobo_frame(direction: vec3f, up_hint: vec3f) -> GoboFrame {
    let forward = normalize(direction);
    var side = cross(forward, gobo_normalize_or_zero(up_hint));
    if dot(side, side) < 1e-10 { // a sine this small is rounding noise
        let stand_in = select(vec3f(0.0, 1.0, 0.0), vec3f(0.0, 0.0, -1.0), abs(forward.z) < 0.9);
        side = cross(forward, stand_in);
    }
    return gobo_frame_from_axes(normalize(side), forward, 1.0);
}

fn gobo_frame_from_axes(right: vec3f, forward: vec3f, handedness: f32) -> GoboFrame {
    return GoboFrame(right, cross(right, forward) * handedness, forward);
}

fn gobo_to_frame(frame: GoboFrame, v: vec3f) -> vec3f {
    return vec3f(dot(v, frame.right), dot(v, frame.up), dot(v, frame.forward));
}

fn gobo_normalize_or_zero(v: vec3f) -> vec3f {
    return v * inverseSqrt(max(dot(v, v), 1e-36)); // near the smallest normal f32
}

// Angular attenuation: how light fades from a cone's inner angle to its outer one.
//
//     let edge = gobo_cone_edge(inner_angle, outer_angle);
//     let attenuation = gobo_cone(GOBO_CONE_SMOOTHSTEP, edge, gobo_chord_squared(ray, forward));
//
// Angles are compared as squared chords, 2 - 2 cos. That is the usual cosine test rearranged,
// but it keeps its digits in a narrow cone, where every cosine rounds to 1.

const GOBO_CONE_HARD: u32 = 0u;
const GOBO_CONE_LINEAR: u32 = 1u;
const GOBO_CONE_SMOOTHSTEP: u32 = 2u;
const GOBO_CONE_SQUARED: u32 = 3u;

struct GoboConeEdge {
    outer: f32, // the squared chord of the outer angle
    slope: f32, // the rise from 0 toward 1 per unit of squared chord
}

// Equal angles give a very steep, finite slope, and so a hard edge with no NaN.
fn gobo_cone_edge(inner_angle: f32, outer_angle: f32) -> GoboConeEdge {
    if inner_angle >= 3.14159265 {
        return GoboConeEdge(5.0, 1e30); // past the largest chord, so no dark dot is left behind
    }
    let chords = 2.0 * sin(0.5 * vec2f(inner_angle, outer_angle));
    let squared = chords * chords;
    return GoboConeEdge(squared.y, 1.0 / max(squared.y - squared.x, 1e-30));
}

fn gobo_chord_squared(a: vec3f, b: vec3f) -> f32 {
    return dot(a - b, a - b);
}

// Exactly 0 outside the cone.
fn gobo_cone(curve: u32, edge: GoboConeEdge, chord_squared: f32) -> f32 {
    let k = clamp((edge.outer - chord_squared) * edge.slope, 0.0, 1.0);
    let curved = k * k * select(1.0, 3.0 - 2.0 * k, curve == GOBO_CONE_SMOOTHSTEP);
    let straight = select(k, ceil(k), curve == GOBO_CONE_HARD);
    return select(straight, curved, (curve == GOBO_CONE_SMOOTHSTEP) | (curve == GOBO_CONE_SQUARED));
}

// Distance attenuation: how light fades with distance `d`. `inverse_range` is 0 for a light with no range.
//
//     let attenuation = gobo_falloff_power(d, 1.0 / range, 2.0);

// A lamp has a size: nearer than this, light grows no stronger.
const GOBO_LAMP_RADIUS: f32 = 0.01;

// Karis's window, from "Real Shading in Unreal Engine 4" (2013), before it is squared.
fn gobo_range_window(d: f32, inverse_range: f32) -> f32 {
    let reach = min(d * inverse_range, 1.0);
    return 1.0 - (reach * reach) * (reach * reach);
}

fn gobo_falloff_power(d: f32, inverse_range: f32, decay: f32) -> f32 {
    let window = gobo_range_window(d, inverse_range);
    return window * window * pow(max(d, GOBO_LAMP_RADIUS), -decay);
}

// `coefficients` are constant, linear and quadratic.
fn gobo_falloff_polynomial(d: f32, inverse_range: f32, coefficients: vec3f) -> f32 {
    let window = gobo_range_window(d, inverse_range);
    let divisor = dot(coefficients, vec3f(1.0, d, d * d));
    return window * window / max(divisor, 1e-12); // finite at the lamp with no constant term
}

fn gobo_falloff_range_squared(d: f32, inverse_range: f32) -> f32 {
    let remaining = max(1.0 - d * inverse_range, 0.0);
    return remaining * remaining;
}

// glTF does not square its window.
fn gobo_falloff_gltf(d: f32, inverse_range: f32) -> f32 {
    let clamped = max(d, GOBO_LAMP_RADIUS);
    return gobo_range_window(d, inverse_range) / (clamped * clamped);
}

// Of a projector that is a light, `depth` along its axis. It lights a wall square to that axis evenly.
fn gobo_falloff_projector(d: f32, depth: f32) -> f32 {
    let clamped = max(depth, GOBO_LAMP_RADIUS);
    return d / (clamped * clamped * clamped);
}

// Where a ray from the light crosses its image. A mapping takes a unit direction in the light's
// frame to (s, t), which runs from -1 to 1 across the image, rightward and upward.
//
//     let scale = gobo_mapping_scale(GOBO_MAPPING_ANGULAR, outer_angle);
//     let uv = gobo_uv_from_st(gobo_map(GOBO_MAPPING_ANGULAR, scale, direction));
//
// `matrix` is projective texturing (Segal et al., 1992), and `fisheye` the equidistant projection.
// Angles come from atan2, because a GPU's asin and acos are too coarse for a narrow cone.

const GOBO_MAPPING_MATRIX: u32 = 0u;
const GOBO_MAPPING_ANGULAR: u32 = 1u;
const GOBO_MAPPING_FISHEYE: u32 = 2u;
const GOBO_MAPPING_PANORAMA: u32 = 3u;
const GOBO_MAPPING_CUBE: u32 = 4u;

// The cells of a cube's cross, across and down.
const GOBO_CROSS_CELLS: vec2f = vec2f(4.0, 3.0);

// Keeps divisions finite on a mapping's singular axis.
const GOBO_TINY: f32 = 1e-9;

fn gobo_mapping_scale(mapping: u32, outer_angle: f32) -> f32 {
    if gobo_is_omni(mapping) {
        return 1.0;
    }
    return 1.0 / select(outer_angle, tan(outer_angle), mapping == GOBO_MAPPING_MATRIX);
}

fn gobo_map(mapping: u32, scale: f32, direction: vec3f) -> vec2f {
    if gobo_is_omni(mapping) {
        return scale * gobo_map_omni(mapping, direction);
    }
    return gobo_map_cone(mapping, scale, direction);
}

// The change in (s, t) for a `differential` of `direction`, which is at right angles to it.
fn gobo_map_derivative(mapping: u32, scale: f32, direction: vec3f, differential: vec3f) -> vec2f {
    if gobo_is_omni(mapping) {
        return scale * gobo_omni_derivative(mapping, direction, differential);
    }
    return gobo_cone_derivative(mapping, scale, direction, differential);
}

fn gobo_map_cone(mapping: u32, scale: f32, direction: vec3f) -> vec2f {
    if mapping == GOBO_MAPPING_MATRIX {
        return direction.xy * (scale / max(direction.z, GOBO_TINY));
    } else if mapping == GOBO_MAPPING_ANGULAR {
        return scale * atan2(direction.xy, gobo_angular_cosines(direction));
    } else {
        return scale * direction.xy * gobo_fisheye_stretch(direction);
    }
}

fn gobo_cone_derivative(mapping: u32, scale: f32, direction: vec3f, differential: vec3f) -> vec2f {
    if mapping == GOBO_MAPPING_MATRIX {
        let inverse_depth = 1.0 / max(direction.z, GOBO_TINY);
        return (differential.xy - direction.xy * (differential.z * inverse_depth)) * (scale * inverse_depth);
    } else if mapping == GOBO_MAPPING_ANGULAR {
        return scale * differential.xy / gobo_angular_cosines(direction);
    } else {
        return scale * gobo_fisheye_derivative(direction, differential);
    }
}

fn gobo_uv_from_st(st: vec2f) -> vec2f {
    return 0.5 + st * vec2f(0.5, -0.5);
}

fn gobo_angular_cosines(direction: vec3f) -> vec2f {
    return max(vec2f(length(direction.yz), length(direction.xz)), vec2f(GOBO_TINY));
}

// The angle to the axis over its sine.
fn gobo_fisheye_stretch(direction: vec3f) -> f32 {
    let sine = max(length(direction.xy), GOBO_TINY);
    return atan2(sine, direction.z) / sine;
}

fn gobo_fisheye_derivative(direction: vec3f, differential: vec3f) -> vec2f {
    let sine = max(length(direction.xy), GOBO_TINY);
    let radial = direction.xy / sine;
    let outward = dot(radial, differential.xy);
    let around = differential.xy - radial * outward;
    return radial * (direction.z * outward - sine * differential.z)
        + around * gobo_fisheye_stretch(direction);
}

// In the order +z, +x, -x, +y, -y, -z.
fn gobo_cube_face(direction: vec3f) -> u32 {
    let size = abs(direction);
    let negative = vec3u(direction < vec3f(0.0));
    let side = select(3u + negative.y, 1u + negative.x, size.x >= size.y);
    return select(side, 5u * negative.z, size.z >= max(size.x, size.y));
}

// A vector in the light's frame, rotated so that `face` lies along +z.
fn gobo_to_face(face: u32, v: vec3f) -> vec3f {
    let forward = vec3f(vec3u(face) == vec3u(1u, 3u, 0u)) - vec3f(vec3u(face) == vec3u(2u, 4u, 5u));
    let right = vec3f(forward.z + abs(forward.y), 0.0, -forward.x);
    return v * mat3x3f(right, cross(forward, right), forward);
}

fn gobo_is_omni(mapping: u32) -> bool {
    return mapping >= GOBO_MAPPING_PANORAMA;
}

// `on_face` runs from -1 to 1 across one face.
fn gobo_cross_st(face: u32, on_face: vec2f) -> vec2f {
    let column = f32(face == 1u) - f32(face == 2u) + 2.0 * f32(face == 5u) - 0.5;
    return (2.0 * vec2f(column, f32(face == 3u) - f32(face == 4u)) + on_face) / GOBO_CROSS_CELLS;
}

fn gobo_map_omni(mapping: u32, direction: vec3f) -> vec2f {
    if mapping == GOBO_MAPPING_CUBE {
        let face = gobo_cube_face(direction);
        return gobo_cross_st(face, gobo_map_cone(GOBO_MAPPING_MATRIX, 1.0, gobo_to_face(face, direction)));
    }
    // A GPU's atan2 is undefined where its second argument is 0.
    let adjacent = vec2f(select(direction.z, 1e-20, direction.z == 0.0), gobo_angular_cosines(direction).y);
    return atan2(direction.xy, adjacent) * vec2f(1.0, 2.0) / 3.14159265;
}

fn gobo_omni_derivative(mapping: u32, direction: vec3f, differential: vec3f) -> vec2f {
    if mapping == GOBO_MAPPING_CUBE {
        let face = gobo_cube_face(direction);
        let on_face = gobo_to_face(face, direction);
        return gobo_cone_derivative(GOBO_MAPPING_MATRIX, 1.0, on_face, gobo_to_face(face, differential)) / GOBO_CROSS_CELLS;
    }
    let cosine = gobo_angular_cosines(direction).y;
    let outward = direction.xz / cosine;
    let east = outward.y * differential.x - outward.x * differential.z;
    let north = cosine * differential.y - direction.y * dot(outward, differential.xz);
    return vec2f(east / cosine, 2.0 * north) / 3.14159265;
}

// Which mip level a pixel reads, and where each level is stored.
//
//     let level = gobo_footprint(uv_dx * size, uv_dy * size, 1.0).level;
//
// An image of any size shares its layer with others, so hardware mipmaps would mix neighbours.
// Instead the smaller levels lie together in a second rectangle, the tail: level 1 first, and
// the rest in a row beside it, along the image's longer side.

struct GoboFootprint {
    level: f32,
    taps: f32, // how many samples to spread along the axis
    axis: vec2f, // the footprint's longer side, in texels
}

// The level and taps of anisotropic filtering. `dx` and `dy` are the sides of a pixel, in texels.
fn gobo_footprint(dx: vec2f, dy: vec2f, max_taps: f32) -> GoboFootprint {
    let squared = vec2f(dot(dx, dx), dot(dy, dy));
    let length_squared = max(max(squared.x, squared.y), 1.0);
    let narrowest = max(length_squared / (max_taps * max_taps), 1.0);
    // The two are equal for one tap, which as a constant drops the other's arithmetic.
    let width_squared = select(max(min(squared.x, squared.y), narrowest), length_squared, max_taps == 1.0);
    let taps = min(ceil(sqrt(length_squared / width_squared)), max_taps);
    return GoboFootprint(0.5 * log2(width_squared), taps, select(dy, dx, squared.x > squared.y));
}

fn gobo_mip_size(size: vec2u, level: u32) -> vec2u {
    return max(size >> vec2u(level), vec2u(1u));
}

// Where a level, 1 or more, lies in the tail.
fn gobo_mip_offset(size: vec2u, level: u32) -> vec2u {
    let first = gobo_mip_size(size, 1u);
    let along = first - (first >> vec2u(max(level, 2u) - 2u));
    let beside = select(vec2u(first.x, along.y), vec2u(along.x, first.y), size.x > size.y);
    return select(beside, vec2u(0u), level < 2u);
}

// Ready surface responses. Each includes the cosine, and takes unit vectors.
//
//     radiance += albedo * lights.color * gobo_lambert(normal, lights.to_light);

const GOBO_PI: f32 = 3.14159265;

fn gobo_lambert(normal: vec3f, to_light: vec3f) -> f32 {
    return max(dot(normal, to_light), 0.0) / GOBO_PI;
}

// A highlight that keeps about the same energy as `shininess` narrows it.
fn gobo_blinn_phong(normal: vec3f, to_light: vec3f, to_eye: vec3f, shininess: f32) -> f32 {
    let halfway = to_light + to_eye;
    let cosine = dot(normal, halfway) / max(length(halfway), 1e-9); // opposite vectors sum to 0
    let lobe = pow(clamp(cosine, 1e-6, 1.0), shininess); // pow(0, 0) is undefined
    return lobe * (shininess + 8.0) / 8.0 * gobo_lambert(normal, to_light);
}

// A microfacet highlight: the GGX distribution, height-correlated Smith masking and Schlick's Fresnel.
// `reflectance` is F0, and `roughness` is perceptual, as in glTF.
fn gobo_ggx(normal: vec3f, to_light: vec3f, to_eye: vec3f, reflectance: vec3f, roughness: f32) -> vec3f {
    let alpha = clamp(roughness * roughness, 0.002, 1.0); // a mirror's peak is infinite
    let a2 = alpha * alpha;
    let halfway = (to_light + to_eye) / max(length(to_light + to_eye), 1e-9);
    let cosines = max(vec2f(dot(normal, to_light), dot(normal, to_eye)), vec2f(0.0, 1e-4));
    // The sine comes from a cross product, since 1 - cos² has no digits left in a narrow peak.
    let across = cross(normal, halfway);
    let spread = max(dot(across, across) * (1.0 - a2) + a2, a2);
    let masking = dot(cosines.yx, sqrt(cosines * cosines * (1.0 - a2) + a2));
    let grazing = clamp(1.0 - dot(to_eye, halfway), 0.0, 1.0);
    let fresnel = reflectance + (1.0 - reflectance) * ((grazing * grazing) * (grazing * grazing) * grazing);
    return fresnel * (a2 * cosines.x / (2.0 * GOBO_PI * spread * spread * masking));
}

// How a projector's image is framed, faded and blended.
//
//     let operation = gobo_blend(GOBO_BLEND_ALPHA, texel, 1.0, opacity * gobo_edge_fade(uv, 0.1));
//     color = gobo_paint(operation, color);

// Outside the unit square for every point that the frame misses, those behind included.
fn gobo_frame_uv(uv_from_local: mat3x3f, local: vec3f) -> vec2f {
    return gobo_divide_uv(uv_from_local * local);
}

fn gobo_divide_uv(homogeneous: vec3f) -> vec2f {
    return select(vec2f(-1.0), homogeneous.xy / homogeneous.z, homogeneous.z > 0.0);
}

// The product of two smooth steps from 0.
fn gobo_ramps(distances: vec2f, widths: vec2f) -> f32 {
    let k = clamp(distances / max(widths, vec2f(1e-9)), vec2f(0.0), vec2f(1.0));
    let fade = k * k * (3.0 - 2.0 * k);
    return fade.x * fade.y;
}

fn gobo_edge_fade(uv: vec2f, edge_falloff: f32) -> f32 {
    return gobo_ramps(min(uv, 1.0 - uv), vec2f(edge_falloff));
}

// `widths` are for the left, right, top and bottom edge. Two facing ramps sum to 1.
fn gobo_edge_blend(uv: vec2f, widths: vec4f) -> f32 {
    return gobo_ramps(uv, widths.xz) * gobo_ramps(1.0 - uv, widths.yw);
}

const GOBO_BLEND_ALPHA: u32 = 0u;
const GOBO_BLEND_ADD: u32 = 1u;
const GOBO_BLEND_MULTIPLY: u32 = 2u;

// A blend operation, or a stack of them: it maps a colour to colour * keep + add.
struct GoboPaint {
    keep: vec3f,
    add: vec3f,
}

fn gobo_no_paint() -> GoboPaint {
    return GoboPaint(vec3f(1.0), vec3f(0.0));
}

// `cosines` are where a decal is whole, and where it is gone.
fn gobo_angle_fade(cosine: f32, cosines: vec2f) -> f32 {
    return gobo_ramps(vec2f(cosine - cosines.y, 1.0), vec2f(cosines.x - cosines.y, 0.0));
}

// `alpha` is Porter and Duff's "over". `texel` is premultiplied, and `mask` is opacity times edge fade times shadow.
fn gobo_blend(mode: u32, texel: vec4f, intensity: f32, mask: f32) -> GoboPaint {
    let color = texel.rgb * (intensity * mask);
    let clear = vec3f(select(1.0 - texel.a * mask, 1.0, mode == GOBO_BLEND_ADD));
    let filters = mode == GOBO_BLEND_MULTIPLY;
    return GoboPaint(select(clear, clear + color, filters), select(color, vec3f(0.0), filters));
}

fn gobo_stack_paint(under: GoboPaint, over: GoboPaint) -> GoboPaint {
    return GoboPaint(under.keep * over.keep, under.add * over.keep + over.add);
}

// Where there is no paint, the colour keeps its exact bits.
fn gobo_paint(operation: GoboPaint, color: vec3f) -> vec3f {
    let painted = (operation.keep != vec3f(1.0)) | (operation.add != vec3f(0.0));
    return select(color, color * operation.keep + operation.add, painted);
}

// What lies between a spot's lamp and its lens: the gobo's holder, the shutters and the focus.
//
//     let radius = mapping_scale * gobo_blur_angle(d, focus_distance, aperture);
//     let attenuation = gobo_blade_share(vec3f(1.0, 0.0, 0.5), st, radius);

const GOBO_MASK_COLOR: u32 = 0u;
const GOBO_MASK_LUMINANCE: u32 = 1u;
const GOBO_MASK_ALPHA: u32 = 2u;
const GOBO_MASK_INVERTED: u32 = 3u;
const GOBO_MASK_INVERTED_ALPHA: u32 = 4u;
const GOBO_MASK_GLASS: u32 = 5u;

// The radius of a thin lens's circle of confusion at distance `d`, as an angle seen from the lens.
fn gobo_blur_angle(d: f32, focus_distance: f32, aperture: f32) -> f32 {
    return min(0.5 * aperture * abs(1.0 / focus_distance - 1.0 / d), 3.14159265);
}

// 0 at -radius and 1 at radius, with a smooth step between.
fn gobo_soft_edge(inside: f32, radius: f32) -> f32 {
    let k = clamp(0.5 + 0.5 * inside / max(radius, 1e-9), 0.0, 1.0);
    return k * k * (3.0 - 2.0 * k);
}

// The attenuation by one shutter. A blade is its outward normal and its distance from the axis.
fn gobo_blade_share(blade: vec3f, st: vec2f, radius: f32) -> f32 {
    return gobo_soft_edge(blade.z - dot(blade.xy, st), radius);
}

// The tint from a premultiplied texel.
fn gobo_apply_mask(mask: u32, texel: vec4f) -> vec3f {
    let by_alpha = (mask == GOBO_MASK_ALPHA) | (mask == GOBO_MASK_INVERTED_ALPHA);
    let level = select(dot(texel.rgb, vec3f(0.2126, 0.7152, 0.0722)), texel.a, by_alpha);
    let inverts = (mask == GOBO_MASK_INVERTED) | (mask == GOBO_MASK_INVERTED_ALPHA);
    let grey = select(level, max(1.0 - level, 0.0), inverts);
    let color = texel.rgb + select(0.0, 1.0 - texel.a, mask == GOBO_MASK_GLASS);
    return select(vec3f(grey), color, (mask == GOBO_MASK_COLOR) | (mask == GOBO_MASK_GLASS));
}

// One of `count` points that cover the unit disc evenly: Vogel's spiral, at the golden angle.
fn gobo_disc_point(index: f32, count: f32) -> vec2f {
    let angle = (fract(index * 0.38196601 + 0.5) - 0.5) * 6.2831853; // where sin and cos are accurate
    return vec2f(cos(angle), sin(angle)) * sqrt((index + 0.5) / count);
}

// The angles by which an IES table is indexed.
//
//     let angles = gobo_photometric_angles(GOBO_TYPE_C, direction, 0.0);

const GOBO_TYPE_C: u32 = 1u;
const GOBO_TYPE_B: u32 = 2u;
const GOBO_TYPE_A: u32 = 3u;

// Vertical and horizontal, in degrees, for a direction in the light's frame. Type C's horizontal
// angle is brought into the 360° that starts at `first_horizontal`.
fn gobo_photometric_angles(kind: u32, v: vec3f, first_horizontal: f32) -> vec2f {
    var opposite = vec2f(length(v.xy), v.y);
    var adjacent = vec2f(v.z, v.x);
    if kind != GOBO_TYPE_C {
        opposite = v.yx;
        adjacent = select(vec2f(length(v.xz), v.z), vec2f(v.z, length(v.yz)), kind == GOBO_TYPE_B);
    }
    // A GPU's atan2 is undefined where its second argument is 0.
    let angles = degrees(atan2(opposite, select(adjacent, vec2f(1e-20), adjacent == vec2f(0.0))));
    let wrapped = first_horizontal + 360.0 * fract((angles.y - first_horizontal) / 360.0);
    return vec2f(angles.x, select(angles.y, wrapped, kind == GOBO_TYPE_C));
}

// The per-view uniform block. Its layout is private to this version of gobo.

// How one view is cut into clusters, for one list of lights.
struct GoboGrid {
    // Across the viewport. The last column and row may stick out.
    tiles: vec2f,
    columns: u32,
    tile_pixels: u32,
    depth_offset: f32,
    first_depth: f32,
    steps_per_bit: f32,
    // From a step of depth to its slice.
    slice_shift: u32,
    // Where the clusters' list starts begin, in words.
    table: u32,
    // The cluster that lists every light, for points outside the view.
    everything: u32,
    viewport: vec2u,
}

// Ray space is `(ndc.xy * w, depth)`, with depth in metres along the view axis, and `w` the depth
// for a perspective camera or else 1. It is linear in the offset from `origin`.
struct GoboView {
    world_from_view: mat4x4f,
    ray_from_offset: mat3x3f,
    offset_from_ray: mat3x3f,
    // Gives the depth, or for a perspective camera its inverse.
    depth_from_ndc: vec4f,
    // The top left corner and the size, in pixels.
    viewport: vec4f,
    // The eye of a perspective camera.
    origin: vec3f,
    perspective: u32,
    backward: vec3f,
    depth_per_w: f32,
    // 1 / size of the 8-bit array, then of the HDR array.
    image_texel: vec4f,
    spot_grid: GoboGrid,
    projector_grid: GoboGrid,
    spot_count: u32,
    // How many of the spots are plain. They come first.
    plain_count: u32,
    projector_count: u32,
    first_projector_row: u32,
    // What a depth buffer holds at the far plane.
    sky_depth: f32,
    // 1 / size of the shadow array.
    shadow_texel: vec2f,
    haze: f32,
    haze_anisotropy: f32,
    // What a depth buffer holds at the near plane.
    near_depth: f32,
    // -1 in a left-handed world, or else 1.
    handedness: f32,
    // Scales the beams.
    exposure: f32,
    // The index of the first sun among the spots, or their count if there is none.
    sun: u32,
    // Only its name matters. Unlike a comment or a constant, that survives every WGSL linker.
    made_for_format3251427528_group1_binding0_anisotropy1_hdrimages_culling_projectors_optics_profiles_projectorlights_omnicookies_layers_config: u32,
}

// Every resource that gobo binds. Their number does not depend on the number of lights.

@group(1) @binding(0) var<uniform> gobo_view: GoboView;
@group(1) @binding(2) var gobo_images: texture_2d_array<f32>;
@group(1) @binding(3) var gobo_sampler: sampler;
@group(1) @binding(4) var gobo_hdr_images: texture_2d_array<f32>;

@group(1) @binding(1) var<storage> gobo_records: array<vec4u>;

fn gobo_row(row: u32) -> vec4u {
    return gobo_records[row];
}

@group(1) @binding(5) var<storage> gobo_clusters: array<u32>;

fn gobo_cluster_word(index: u32) -> u32 {
    return gobo_clusters[index];
}

@group(1) @binding(6) var<storage> gobo_profiles: array<u32>;

fn gobo_profile_word(index: u32) -> u32 {
    return gobo_profiles[index];
}

// Clustered shading (Olsson, Billeter and Assarsson, 2012): finds the few lights that may reach a
// point, in the order of their records.
//
// The cluster comes from the world position rather than the pixel, so it does not depend on the
// viewport or the depth convention, and a point outside the view safely gets every light.

struct GoboCandidates {
    start: u32,
    count: u32,
    depth_step: u32,
}

struct GoboCandidate {
    index: u32,
    is_near: bool,
}

const GOBO_LAST_STEP: u32 = 511u;

// One light on a cluster's list, with the steps of depth that it spans in that tile.
struct GoboClusterEntry {
    index: u32,
    first_step: u32,
    last_step: u32,
}

fn gobo_unpack_cluster_entry(word: u32) -> GoboClusterEntry {
    var record: GoboClusterEntry;
    record.index = word & 0x1fffu;
    record.first_step = (word >> 13u) & 0x1ffu;
    record.last_step = (word >> 22u) & 0x1ffu;
    return record;
}

// A float's bits grow like its logarithm, and are the same on every GPU, as `log2` is not.
fn gobo_depth_step(grid: GoboGrid, depth: f32) -> u32 {
    let bits = bitcast<u32>(max(depth + grid.depth_offset, grid.first_depth));
    let steps = f32(i32(bits - bitcast<u32>(grid.first_depth))) * grid.steps_per_bit;
    // Adding 2²³ leaves the nearest whole number in the low bits, with no slow conversion.
    return bitcast<u32>(min(steps, f32(GOBO_LAST_STEP)) + 8388608.0) & GOBO_LAST_STEP;
}

fn gobo_candidates(grid: GoboGrid, count: u32, position: vec3f) -> GoboCandidates {
    let ray = gobo_view.ray_from_offset * (position - gobo_view.origin);
    let w = select(1.0, ray.z, gobo_view.perspective != 0u);
    let in_view = max(abs(ray.x), abs(ray.y)) < w * 0.999999; // so that no tile rounds off the edge
    let tile = vec2u((0.5 + ray.xy / select(1.0, w, in_view) * vec2f(0.5, -0.5)) * grid.tiles);
    let depth_step = gobo_depth_step(grid, ray.z);
    let cluster = ((tile.y * grid.columns + tile.x) * (GOBO_LAST_STEP + 1u) + depth_step) >> grid.slice_shift;
    let header = grid.table + select(grid.everything, cluster, in_view);
    let start = gobo_cluster_word(header);
    return GoboCandidates(start, gobo_cluster_word(header + 1u) - start, depth_step);
}

// The light at `place` on the list. It is not near if its span of depth misses the point.
fn gobo_candidate(list: GoboCandidates, place: u32) -> GoboCandidate {
    let entry = gobo_unpack_cluster_entry(gobo_cluster_word(list.start + place));
    return GoboCandidate(entry.index, (entry.first_step <= list.depth_step) & (list.depth_step <= entry.last_step));
}

// Where an image lies in the atlas.

// The top left texel of a rectangle in the atlas.
struct GoboAtlasPlace {
    x: u32,
    y: u32,
    layer: u32,
}

fn gobo_unpack_atlas_place(word: u32) -> GoboAtlasPlace {
    var record: GoboAtlasPlace;
    record.x = word & 0xfffu;
    record.y = (word >> 12u) & 0xfffu;
    record.layer = word >> 24u;
    return record;
}

// An image and its mip levels.
struct GoboImage {
    // The place of level 0, still packed.
    base: u32,
    // The place of the smaller levels.
    tail: u32,
    // Zero for no image.
    width: u32,
    height: u32,
    last_mip: u32,
    hdr: bool,
    tiled: bool,
}

fn gobo_image_size(image: GoboImage) -> vec2u {
    return vec2u(image.width, image.height);
}

// Where a light's shadow maps lie, and how they are projected.

const GOBO_SHADOW_NONE: u32 = 0u;
const GOBO_SHADOW_PERSPECTIVE: u32 = 1u;
const GOBO_SHADOW_PARALLEL: u32 = 2u;
const GOBO_SHADOW_CUBE: u32 = 3u;

// Leads from a light to its shadow maps.
struct GoboShadowLink {
    kind: u32,
    // Whether the lamp has a radius.
    is_soft: bool,
    // Whether the light goes on beyond its map.
    is_sun: bool,
    // The first row of its first map. A cube's other faces follow that.
    row: u32,
}

// A light's records, and the test that rejects a point from the first two rows alone.

const GOBO_SPOT_ROWS: u32 = 5u;

const GOBO_LAW_INVERSE_SQUARE: u32 = 0u;
const GOBO_LAW_POWER: u32 = 1u;
const GOBO_LAW_POLYNOMIAL: u32 = 2u;
const GOBO_LAW_RANGE_SQUARED: u32 = 3u;
const GOBO_LAW_GLTF: u32 = 4u;
const GOBO_LAW_PERSPECTIVE: u32 = 5u;
const GOBO_LAW_PARALLEL: u32 = 6u;

// Enough to tell whether a spot reaches a point.
struct GoboSpotBounds {
    position: vec3f,
    // 0 for no range.
    inverse_range: f32,
    forward: vec3f,
    // The squared chord of the outer angle.
    outer: f32,
}

fn gobo_load_spot_bounds(row: u32) -> GoboSpotBounds {
    let row0 = gobo_row(row);
    let row1 = gobo_row(row + 1u);
    var record: GoboSpotBounds;
    record.position = bitcast<vec3f>(row0.xyz);
    record.inverse_range = bitcast<f32>(row0.w);
    record.forward = bitcast<vec3f>(row1.xyz);
    record.outer = bitcast<f32>(row1.w);
    return record;
}

// A spot, or a projector that is a light. Its bounds come first, so that they can be loaded alone.
struct GoboSpot {
    bounds: GoboSpotBounds,
    // Times the intensity.
    color: vec3f,
    cone_slope: f32,
    right: vec3f,
    mapping_scale: f32,
    cookie: GoboImage,
    curve: u32,
    law: u32,
    mapping: u32,
    has_profile: bool,
    has_optics: bool,
    has_second_cookie: bool,
    // Whether the cookie needs more than a plain cone and the 8-bit array.
    has_special_cookie: bool,
    // Whether a cookie was scaled down to fit the atlas.
    is_resampled: bool,
    // The first of the rows that only some lights have, or 0.
    fixture: u32,
}

fn gobo_load_spot(row: u32) -> GoboSpot {
    let row0 = gobo_row(row);
    let row1 = gobo_row(row + 1u);
    let row2 = gobo_row(row + 2u);
    let row3 = gobo_row(row + 3u);
    let row4 = gobo_row(row + 4u);
    var record: GoboSpot;
    record.bounds.position = bitcast<vec3f>(row0.xyz);
    record.bounds.inverse_range = bitcast<f32>(row0.w);
    record.bounds.forward = bitcast<vec3f>(row1.xyz);
    record.bounds.outer = bitcast<f32>(row1.w);
    record.color = bitcast<vec3f>(row2.xyz);
    record.cone_slope = bitcast<f32>(row2.w);
    record.right = bitcast<vec3f>(row3.xyz);
    record.mapping_scale = bitcast<f32>(row3.w);
    record.cookie.base = row4.x;
    record.cookie.tail = row4.y;
    record.cookie.width = row4.z & 0x1fffu;
    record.cookie.height = (row4.z >> 13u) & 0x1fffu;
    record.cookie.last_mip = (row4.z >> 26u) & 0xfu;
    record.cookie.hdr = ((row4.z >> 30u) & 0x1u) != 0u;
    record.cookie.tiled = (row4.z >> 31u) != 0u;
    record.curve = row4.w & 0x3u;
    record.law = (row4.w >> 2u) & 0x7u;
    record.mapping = (row4.w >> 5u) & 0x7u;
    record.has_profile = ((row4.w >> 8u) & 0x1u) != 0u;
    record.has_optics = ((row4.w >> 9u) & 0x1u) != 0u;
    record.has_second_cookie = ((row4.w >> 10u) & 0x1u) != 0u;
    record.has_special_cookie = ((row4.w >> 11u) & 0x1u) != 0u;
    record.is_resampled = ((row4.w >> 12u) & 0x1u) != 0u;
    record.fixture = row4.w >> 13u;
    return record;
}

// What a light's shadow and falloff need. Some drivers load a row only up to the last word that is used.
struct GoboTerms {
    shadow: GoboShadowLink,
    // The decay or the coefficients.
    falloff: vec3f,
}

fn gobo_load_terms(row: u32) -> GoboTerms {
    let row0 = gobo_row(row);
    var record: GoboTerms;
    record.shadow.kind = row0.x & 0x3u;
    record.shadow.is_soft = ((row0.x >> 2u) & 0x1u) != 0u;
    record.shadow.is_sun = ((row0.x >> 3u) & 0x1u) != 0u;
    record.shadow.row = row0.x >> 4u;
    record.falloff = bitcast<vec3f>(row0.yzw);
    return record;
}

// An IES table among the profiles.
struct GoboProfile {
    // Its first word.
    start: u32,
    // The squared chord beyond which it is dark.
    lit_outer: f32,
    vertical_count: u32,
    horizontal_count: u32,
    kind: u32,
}

fn gobo_load_profile(row: u32) -> GoboProfile {
    let row0 = gobo_row(row);
    var record: GoboProfile;
    record.start = row0.x;
    record.lit_outer = bitcast<f32>(row0.y);
    record.vertical_count = row0.z;
    record.horizontal_count = row0.w & 0x3fffffffu;
    record.kind = row0.w >> 30u;
    return record;
}

fn gobo_spot_profile(spot: GoboSpot) -> GoboProfile {
    return gobo_load_profile(spot.fixture + 1u);
}

// What few lights set.
struct GoboExtras {
    layers: u32,
    // Its optics follow the first cookie's.
    second_cookie: GoboImage,
}

fn gobo_load_extras(row: u32) -> GoboExtras {
    let row0 = gobo_row(row);
    var record: GoboExtras;
    record.layers = row0.x;
    record.second_cookie.base = row0.y;
    record.second_cookie.tail = row0.z;
    record.second_cookie.width = row0.w & 0x1fffu;
    record.second_cookie.height = (row0.w >> 13u) & 0x1fffu;
    record.second_cookie.last_mip = (row0.w >> 26u) & 0xfu;
    record.second_cookie.hdr = ((row0.w >> 30u) & 0x1u) != 0u;
    record.second_cookie.tiled = (row0.w >> 31u) != 0u;
    return record;
}

fn gobo_spot_extras(spot: GoboSpot) -> GoboExtras {
    return gobo_load_extras(spot.fixture + 1u + 1u);
}

// Where a spot's optics start, or a projector's lens.
fn gobo_optics_row(spot: GoboSpot) -> u32 {
    return spot.fixture + 1u + 1u + 1u;
}

// A spot's optics. Lengths across the beam are in (s, t).
struct GoboOptics {
    // The cosine and sine of the cookie's rotation.
    rotation: vec2f,
    stretch: vec2f,
    shift: vec2f,
    half_frame: vec2f,
    shutter_softness: f32,
    focus_distance: f32,
    aperture: f32,
    mask: u32,
    // Each shutter's outward normal and its distance from the axis.
    blades: mat4x3f,
}

fn gobo_load_optics(row: u32) -> GoboOptics {
    let row0 = gobo_row(row);
    let row1 = gobo_row(row + 1u);
    let row2 = gobo_row(row + 2u);
    let row3 = gobo_row(row + 3u);
    let row4 = gobo_row(row + 4u);
    let row5 = gobo_row(row + 5u);
    let row6 = gobo_row(row + 6u);
    var record: GoboOptics;
    record.rotation = bitcast<vec2f>(row0.xy);
    record.stretch = bitcast<vec2f>(row0.zw);
    record.shift = bitcast<vec2f>(row1.xy);
    record.half_frame = bitcast<vec2f>(row1.zw);
    record.shutter_softness = bitcast<f32>(row2.x);
    record.focus_distance = bitcast<f32>(row2.y);
    record.aperture = bitcast<f32>(row2.z);
    record.mask = row2.w & 0x7u;
    record.blades[0] = bitcast<vec3f>(row3.xyz);
    record.blades[1] = bitcast<vec3f>(row4.xyz);
    record.blades[2] = bitcast<vec3f>(row5.xyz);
    record.blades[3] = bitcast<vec3f>(row6.xyz);
    return record;
}

fn gobo_spot_optics(spot: GoboSpot) -> GoboOptics {
    return gobo_load_optics(gobo_optics_row(spot));
}

// The spot with its second cookie and that one's optics in place of the first.
fn gobo_second_wheel(spot: GoboSpot) -> GoboSpot {
    var wheel = spot;
    wheel.cookie = gobo_spot_extras(spot).second_cookie;
    wheel.fixture += 7u;
    wheel.has_second_cookie = false;
    return wheel;
}

fn gobo_spot_frame(spot: GoboSpot) -> GoboFrame {
    return gobo_frame_from_axes(spot.right, spot.bounds.forward, gobo_view.handedness);
}

// The line from a lamp to a point.
struct GoboRay {
    direction: vec3f,
    distance: f32,
    chord_squared: f32, // from the beam's axis
}

fn gobo_ray(bounds: GoboSpotBounds, offset: vec3f) -> GoboRay {
    let d = length(offset);
    let direction = offset * (1.0 / max(d, 1e-18)); // zero at the lamp, not NaN
    return GoboRay(direction, d, gobo_chord_squared(direction, bounds.forward));
}

fn gobo_reaches(bounds: GoboSpotBounds, ray: GoboRay) -> bool {
    // `&`, not `&&`: three cheap tests cost less than two branches.
    return (ray.chord_squared < bounds.outer)
        & (ray.distance * bounds.inverse_range < 1.0)
        & (ray.distance > 0.0);
}

// A projector's records.

// The frame of a projector, whether it is a decal or a light.
struct GoboLens {
    // From the offset to a point, a column each for homogeneous u, v and their divisor.
    uv_from_offset: mat3x4f,
    // The corner and the size, which is negative in a mirror.
    crop: vec4f,
    edge_blend: vec4f,
    near: f32,
    far: f32,
    edge_falloff: f32,
    tiling: bool,
}

fn gobo_load_lens(row: u32) -> GoboLens {
    let row0 = gobo_row(row);
    let row1 = gobo_row(row + 1u);
    let row2 = gobo_row(row + 2u);
    let row3 = gobo_row(row + 3u);
    let row4 = gobo_row(row + 4u);
    let row5 = gobo_row(row + 5u);
    var record: GoboLens;
    record.uv_from_offset[0] = bitcast<vec4f>(row0);
    record.uv_from_offset[1] = bitcast<vec4f>(row1);
    record.uv_from_offset[2] = bitcast<vec4f>(row2);
    record.crop = bitcast<vec4f>(row3);
    record.edge_blend = bitcast<vec4f>(row4);
    record.near = bitcast<f32>(row5.x);
    record.far = bitcast<f32>(row5.y);
    record.edge_falloff = bitcast<f32>(row5.z);
    record.tiling = (row5.w & 0x1u) != 0u;
    return record;
}

// A projector that is composited.
struct GoboProjector {
    lens: GoboLens,
    position: vec3f,
    opacity: f32,
    forward: vec3f,
    layers: u32,
    image: GoboImage,
    blend: u32,
    lit: bool,
    back_faces: bool,
    perspective: bool,
    custom_mapping: bool,
    // From 1, or 0 for none.
    program: u32,
    // Times the intensity.
    color: vec3f,
    shadow: GoboShadowLink,
    angle_fade: vec2f,
    right: vec3f,
    parameters: vec4f,
}

fn gobo_load_projector(row: u32) -> GoboProjector {
    let row0 = gobo_row(row);
    let row1 = gobo_row(row + 1u);
    let row2 = gobo_row(row + 2u);
    let row3 = gobo_row(row + 3u);
    let row4 = gobo_row(row + 4u);
    let row5 = gobo_row(row + 5u);
    let row6 = gobo_row(row + 6u);
    let row7 = gobo_row(row + 7u);
    let row8 = gobo_row(row + 8u);
    let row9 = gobo_row(row + 9u);
    let row10 = gobo_row(row + 10u);
    let row11 = gobo_row(row + 11u);
    let row12 = gobo_row(row + 12u);
    var record: GoboProjector;
    record.lens.uv_from_offset[0] = bitcast<vec4f>(row0);
    record.lens.uv_from_offset[1] = bitcast<vec4f>(row1);
    record.lens.uv_from_offset[2] = bitcast<vec4f>(row2);
    record.lens.crop = bitcast<vec4f>(row3);
    record.lens.edge_blend = bitcast<vec4f>(row4);
    record.lens.near = bitcast<f32>(row5.x);
    record.lens.far = bitcast<f32>(row5.y);
    record.lens.edge_falloff = bitcast<f32>(row5.z);
    record.lens.tiling = (row5.w & 0x1u) != 0u;
    record.position = bitcast<vec3f>(row6.xyz);
    record.opacity = bitcast<f32>(row6.w);
    record.forward = bitcast<vec3f>(row7.xyz);
    record.layers = row7.w;
    record.image.base = row8.x;
    record.image.tail = row8.y;
    record.image.width = row8.z & 0x1fffu;
    record.image.height = (row8.z >> 13u) & 0x1fffu;
    record.image.last_mip = (row8.z >> 26u) & 0xfu;
    record.image.hdr = ((row8.z >> 30u) & 0x1u) != 0u;
    record.image.tiled = (row8.z >> 31u) != 0u;
    record.blend = row8.w & 0xfu;
    record.lit = ((row8.w >> 4u) & 0x1u) != 0u;
    record.back_faces = ((row8.w >> 5u) & 0x1u) != 0u;
    record.perspective = ((row8.w >> 6u) & 0x1u) != 0u;
    record.custom_mapping = ((row8.w >> 7u) & 0x1u) != 0u;
    record.program = row8.w >> 8u;
    record.color = bitcast<vec3f>(row9.xyz);
    record.shadow.kind = row9.w & 0x3u;
    record.shadow.is_soft = ((row9.w >> 2u) & 0x1u) != 0u;
    record.shadow.is_sun = ((row9.w >> 3u) & 0x1u) != 0u;
    record.shadow.row = row9.w >> 4u;
    record.angle_fade = bitcast<vec2f>(row10.xy);
    record.right = bitcast<vec3f>(row11.xyz);
    record.parameters = bitcast<vec4f>(row12);
    return record;
}

fn gobo_projector_at(index: u32) -> GoboProjector {
    return gobo_load_projector(gobo_view.first_projector_row + index * 13u);
}

fn gobo_projector_frame(p: GoboProjector) -> GoboFrame {
    return gobo_frame_from_axes(p.right, p.forward, gobo_view.handedness);
}

// The point being lit, and the patch that its pixel covers.
//
//     let surface = gobo_surface(in.world_position, in.world_normal); // before any `if` or loop

struct GoboSurface {
    position: vec3f,
    normal: vec3f, // unit length
    position_dx: vec3f, // the step to the next pixel on the right
    position_dy: vec3f, // the step to the next pixel down
}

// Set it to false before the light loop, for a surface that takes no shadows.
var<private> gobo_receives_shadows: bool = true;

// Set it before the loops. A light or a decal reaches the surface only if it shares one of these bits.
var<private> gobo_surface_layers: u32 = 1u;

// Takes screen derivatives, so call it in uniform control flow. Nothing else in gobo needs that.
fn gobo_surface(position: vec3f, normal: vec3f) -> GoboSurface {
    return GoboSurface(position, gobo_normalize_or_zero(normal), dpdx(position), dpdy(position));
}

// The camera, as given to the last upload.
//
//     let surface = gobo_fragment_surface(in.clip_position); // needs no varyings
//     let to_eye = gobo_to_eye(surface.position);

// The unit vector from a point toward the camera.
fn gobo_to_eye(position: vec3f) -> vec3f {
    let backward = gobo_view.backward;
    let perspective = gobo_view.perspective != 0u;
    return select(backward, gobo_normalize_or_zero(gobo_view.origin - position), perspective);
}

fn gobo_world_from_view(position: vec3f) -> vec3f {
    return (gobo_view.world_from_view * vec4f(position, 1.0)).xyz;
}

fn gobo_world_from_view_direction(direction: vec3f) -> vec3f {
    return (gobo_view.world_from_view * vec4f(direction, 0.0)).xyz;
}

fn gobo_view_from_world_direction(direction: vec3f) -> vec3f {
    return (vec4f(direction, 0.0) * gobo_view.world_from_view).xyz;
}

fn gobo_ndc(pixel: vec2f) -> vec2f {
    return ((pixel - gobo_view.viewport.xy) / gobo_view.viewport.zw - 0.5) * vec2f(2.0, -2.0);
}

// Metres along the view axis, from the value in a depth buffer.
fn gobo_linear_depth(ndc: vec2f, depth: f32) -> f32 {
    let value = dot(gobo_view.depth_from_ndc, vec4f(ndc, depth, 1.0));
    return select(value, 1.0 / max(value, 1e-12), gobo_view.perspective != 0u); // the sky is far, not infinite
}

// The point at a linear depth, relative to the view's origin.
fn gobo_offset(ndc: vec2f, linear_depth: f32) -> vec3f {
    let spread = select(1.0, linear_depth, gobo_view.perspective != 0u);
    return gobo_view.offset_from_ray * vec3f(ndc * spread, linear_depth);
}

// A fragment's w gives its depth far more finely than its z. Direct3D supplies clip w where the
// other backends supply the inverse, so z decides which this is.
fn gobo_fragment_depth(coordinate: vec4f) -> f32 {
    let coarse = gobo_linear_depth(gobo_ndc(coordinate.xy), coordinate.z);
    let readings = gobo_view.depth_per_w * vec2f(1.0 / coordinate.w, coordinate.w);
    let errors = abs(readings - coarse);
    return select(coarse, select(readings.x, readings.y, errors.y < errors.x), gobo_view.perspective != 0u);
}

// A surface whose normal is that of the plane through its pixel, on the camera's side.
fn gobo_facing_surface(position: vec3f, position_dx: vec3f, position_dy: vec3f) -> GoboSurface {
    let sides = cross(gobo_normalize_or_zero(position_dx), gobo_normalize_or_zero(position_dy));
    let normal = gobo_normalize_or_zero(sides);
    let facing = select(normal, -normal, dot(normal, gobo_to_eye(position)) < 0.0);
    return GoboSurface(position, facing, position_dx, position_dy);
}

// For a material with no normal. Call it in uniform control flow.
fn gobo_flat_surface(position: vec3f) -> GoboSurface {
    return gobo_facing_surface(position, dpdx(position), dpdy(position));
}

// For a material with no varyings, from its `@builtin(position)`. Call it in uniform control flow.
fn gobo_fragment_surface(coordinate: vec4f) -> GoboSurface {
    let offset = gobo_offset(gobo_ndc(coordinate.xy), gobo_fragment_depth(coordinate));
    return gobo_facing_surface(gobo_view.origin + offset, dpdx(offset), dpdy(offset));
}

// Filtered reads from the image atlas. Texels are linear and premultiplied.
//
//     let texel = gobo_sample_image(image, uv, uv_dx, uv_dy, false);
//
// Loops that run once for most lights test at their end, here and elsewhere. That saves a pass,
// and llvmpipe stops a pixel's shader after 65,535 passes in all.

// Signed integers come first, here and below, since a CPU has no instruction to convert unsigned ones.
fn gobo_level_size(image: GoboImage, level: u32) -> vec2f {
    return vec2f(vec2i(gobo_mip_size(gobo_image_size(image), level)));
}

// The top left texel of a level, and its layer.
fn gobo_level_place(image: GoboImage, level: u32) -> vec3i {
    let place = gobo_unpack_atlas_place(select(image.tail, image.base, level == 0u));
    return vec3i(vec3u(vec2u(place.x, place.y) + gobo_mip_offset(gobo_image_size(image), level), place.layer));
}

fn gobo_read_atlas(hdr: bool, texel: vec2f, layer: i32) -> vec4f {
    if hdr {
        let uv = texel * gobo_view.image_texel.zw;
        return textureSampleLevel(gobo_hdr_images, gobo_sampler, uv, layer, 0.0);
    }
    let uv = texel * gobo_view.image_texel.xy;
    return textureSampleLevel(gobo_images, gobo_sampler, uv, layer, 0.0);
}

struct GoboCorner {
    texel: vec4f, // times its weight
    is_at_seam: bool, // whether the other three have any weight
}

// Stopping at the outermost texel centres keeps neighbours from bleeding in. Within half a texel of
// a tile's edge, the rest of the weight goes to corners 1 to 3, at the opposite edges.
fn gobo_sample_corner(image: GoboImage, uv: vec2f, level: u32, corner: u32) -> GoboCorner {
    let size = gobo_level_size(image, level);
    let place = gobo_level_place(image, level);
    let wanted = select(uv, fract(uv), image.tiled) * size;
    let texel = clamp(wanted, vec2f(0.5), size - 0.5);
    let beyond = select(vec2f(0.0), wanted - texel, image.tiled);
    let opposite = select(size - 0.5, vec2f(0.5), beyond > vec2f(0.0));
    let wraps = vec2((corner & 1u) != 0u, corner > 1u);
    let weights = select(1.0 - abs(beyond), abs(beyond), wraps);
    let at = vec2f(place.xy) + select(texel, opposite, wraps);
    return GoboCorner(gobo_read_atlas(image.hdr, at, place.z) * (weights.x * weights.y), any(beyond != vec2f(0.0)));
}

// Indices 0 to 3 are the corners of the finer level, and 4 to 7 those of the coarser.
fn gobo_mix_tiled_levels(image: GoboImage, uv: vec2f, finer: u32, blend: f32) -> vec4f {
    var sum = vec4f(0.0);
    var index = 0u;
    loop {
        let corner = gobo_sample_corner(image, uv, finer + (index >> 2u), index & 3u);
        sum += corner.texel * select(blend, 1.0 - blend, index < 4u);
        index += select(4u - (index & 3u), 1u, corner.is_at_seam);
        if index >= select(4u, 8u, blend > 0.0) { break; }
    }
    return sum;
}

// Stopping at the outermost texel centres keeps neighbours from bleeding in.
fn gobo_sample_level(image: GoboImage, uv: vec2f, level: u32) -> vec4f {
    let size = gobo_level_size(image, level);
    let place = gobo_level_place(image, level);
    let texel = clamp(uv * size, vec2f(0.5), size - 0.5);
    return gobo_read_atlas(image.hdr, vec2f(place.xy) + texel, place.z);
}

fn gobo_mix_levels(image: GoboImage, uv: vec2f, finer: u32, blend: f32) -> vec4f {
    var texel = gobo_sample_level(image, uv, finer);
    if blend > 0.0 {
        texel = mix(texel, gobo_sample_level(image, uv, finer + 1u), blend);
    }
    return texel;
}

// Adding 2²³ leaves a whole number in the low bits. `u32` must saturate, which a CPU does lane by lane.
fn gobo_floor_level(level: f32) -> u32 {
    return bitcast<u32>(floor(level) + 8388608.0) & 15u;
}

fn gobo_sample_trilinear(image: GoboImage, uv: vec2f, level: f32, may_tile: bool) -> vec4f {
    let clamped = min(level, f32(i32(image.last_mip)));
    let finer = gobo_floor_level(clamped);
    let blend = clamped - floor(clamped);
    if may_tile {
        return gobo_mix_tiled_levels(image, uv, finer, blend);
    }
    return gobo_mix_levels(image, uv, finer, blend);
}

// Anisotropic filtering as GPUs do it: trilinear taps along the footprint's longer side.
// Callers pass a constant for `may_tile`, so that only those that need it get the code for seams.
fn gobo_sample_image(image: GoboImage, uv: vec2f, uv_dx: vec2f, uv_dy: vec2f, may_tile: bool) -> vec4f {
    let size = vec2f(vec2i(gobo_image_size(image)));
    let footprint = gobo_footprint(uv_dx * size, uv_dy * size, 1.0);
    return gobo_sample_trilinear(image, uv, footprint.level, may_tile);
}

// Looks up an IES table as it was measured, by bilinear interpolation. A table is its vertical
// angles, its horizontal angles and its values.

// A cell of a table, with the vertical axis in x and the horizontal one in y.
struct GoboCell {
    index: vec2u,
    fraction: vec2f, // of the way to the next angles
    inside: bool,
}

fn gobo_profile_values(index: vec2u) -> vec2f {
    return bitcast<vec2f>(vec2u(gobo_profile_word(index.x), gobo_profile_word(index.y)));
}

// A binary search of both axes at once.
fn gobo_locate(first: vec2u, counts: vec2u, angles: vec2f) -> GoboCell {
    var low = vec2u(0u);
    var high = counts - 1u;
    loop {
        let middle = (low + high) / 2u;
        // Arithmetic, since GLSL ES 3.0 cannot select between integers by a vector of conditions.
        let is_below = vec2u((gobo_profile_values(first + middle) <= angles) | (middle == low));
        low += is_below * (middle - low);
        high = middle + is_below * (high - middle);
        if all(high - low <= vec2u(1u)) { break; }
    }
    let before = gobo_profile_values(first + low);
    let after = gobo_profile_values(first + high);
    let fraction = clamp((angles - before) / max(after - before, vec2f(1e-9)), vec2f(0.0), vec2f(1.0));
    // atan2 may overshoot the end of a table that covers all 360°.
    return GoboCell(low, fraction, all((before - 0.01 <= angles) & (angles <= after + 0.01)));
}

// `direction` is in the light's frame.
fn gobo_candela(profile: GoboProfile, direction: vec3f) -> f32 {
    let counts = vec2u(profile.vertical_count, profile.horizontal_count);
    let first = profile.start + vec2u(0u, counts.x);
    let angles = gobo_photometric_angles(profile.kind, direction, gobo_profile_values(first).y);
    let cell = gobo_locate(first, counts, angles);
    let corners = first.y + counts.y + (cell.index.y + vec2u(0u, 1u)) * counts.x + cell.index.x;
    let planes = mix(gobo_profile_values(corners), gobo_profile_values(corners + 1u), cell.fraction.x);
    return select(0.0, mix(planes.x, planes.y, cell.fraction.y), cell.inside);
}

// Projective texturing through a projector's frame. Each `offset` runs from the projector to a point.

fn gobo_lens_uv(lens: GoboLens, offset: vec3f) -> vec2f {
    return gobo_divide_uv(vec4f(offset, 1.0) * lens.uv_from_offset);
}

// The change in `uv` when the point moves by a small `shift`.
fn gobo_lens_uv_derivative(lens: GoboLens, offset: vec3f, uv: vec2f, shift: vec3f) -> vec2f {
    let change = vec4f(shift, 0.0) * lens.uv_from_offset;
    return (change.xy - uv * change.z) / dot(vec4f(offset, 1.0), lens.uv_from_offset[2]);
}

fn gobo_in_unit_square(uv: vec2f) -> bool {
    return all((uv >= vec2f(0.0)) & (uv <= vec2f(1.0)));
}

// 0 outside the frame.
fn gobo_lens_edges(lens: GoboLens, uv: vec2f) -> f32 {
    return gobo_edge_fade(uv, lens.edge_falloff) * gobo_edge_blend(uv, lens.edge_blend);
}

fn gobo_is_projector(spot: GoboSpot) -> bool {
    return spot.law >= GOBO_LAW_PERSPECTIVE;
}

fn gobo_spot_lens(spot: GoboSpot) -> GoboLens {
    return gobo_load_lens(gobo_optics_row(spot));
}

// The tint from an image over a spot's cone or in a projector's lens, filtered over the pixel's footprint.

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
    if gobo_is_projector(spot) {
        return gobo_lens_crossing(spot, surface);
    }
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

// Seamless filtering of a panorama or a cube's cross. Near an edge of the image or of a face, a
// sample is shared with the texels that lie next to it on the sphere.

// Toward a pole, a panorama's rows stretch without end. Following that further would blur across them.
const GOBO_MAX_POLE_STRETCH: f32 = 4.0;

// A texel and its weight: `part` 0 is the sample itself, and 1 is its share beyond the seam.
fn gobo_panorama_tap(direction: vec3f, size: vec2f, part: u32) -> vec3f {
    let wanted = gobo_uv_from_st(gobo_map_omni(GOBO_MAPPING_PANORAMA, direction)) * size;
    let texel = clamp(wanted, vec2f(0.5), size - 0.5);
    let beyond = abs(wanted.x - texel.x);
    return select(vec3f(size.x - texel.x, texel.y, beyond * f32(part == 1u)), vec3f(texel, 1.0 - beyond), part == 0u);
}

// Of the angle to the middle of the nearest face.
fn gobo_cube_cosine(direction: vec3f) -> f32 {
    return max(max(abs(direction.x), abs(direction.y)), max(abs(direction.z), GOBO_TINY));
}

// A texel of the face that lies along one axis, `margin` texels inside it at least, and its weight.
fn gobo_cube_tap(direction: vec3f, size: vec2f, margin: f32, axis: u32) -> vec3f {
    let along = direction * vec3f(vec3u(axis) == vec3u(0u, 1u, 2u));
    let face = gobo_cube_face(along);
    let on_face = gobo_to_face(face, direction);
    let inner = max(1.0 - 2.0 * margin * GOBO_CROSS_CELLS / size, vec2f(0.0));
    let st = gobo_cross_st(face, clamp(on_face.xy / max(on_face.z, GOBO_TINY), -inner, inner));
    let nearness = length(along) / gobo_cube_cosine(direction);
    let weight = clamp((nearness - inner.x) / (1.0 - inner.x), 0.0, 1.0);
    return vec3f(gobo_uv_from_st(st) * size, weight / (2.0 - weight));
}

// One of the three texels that may share a sample of a level, and its weight.
fn gobo_omni_tap(spot: GoboSpot, direction: vec3f, level: u32, part: u32) -> vec3f {
    let size = gobo_level_size(spot.cookie, level);
    if spot.mapping == GOBO_MAPPING_PANORAMA {
        return gobo_panorama_tap(direction, size, part);
    }
    // Unless faces end on whole texels, the outer ones hold some of the cross's empty corners.
    let is_aligned = all(gobo_image_size(spot.cookie) % (vec2u(GOBO_CROSS_CELLS) << vec2u(level)) == vec2u(0u));
    return gobo_cube_tap(direction, size, select(2.0, 0.5, is_aligned & !spot.is_resampled), part);
}

// The length of one side of a pixel, in texels. For a cube it takes the mean density of texels in
// that direction, since the two faces at an edge would disagree on anything finer.
fn gobo_omni_texels(spot: GoboSpot, direction: vec3f, differential: vec3f) -> f32 {
    let half_size = 0.5 * vec2f(gobo_image_size(spot.cookie));
    if spot.mapping == GOBO_MAPPING_CUBE {
        let cosine = gobo_cube_cosine(direction);
        return length(differential) * half_size.x / (GOBO_CROSS_CELLS.x * cosine * sqrt(cosine));
    }
    let kept = min(GOBO_MAX_POLE_STRETCH * length(direction.xz), 1.0);
    return length(gobo_omni_derivative(GOBO_MAPPING_PANORAMA, direction, differential) * vec2f(kept, 1.0) * half_size);
}

// Trilinear taps along the footprint's longer side. They step on the sphere, so they cross edges too.
fn gobo_sample_omni(spot: GoboSpot, direction: vec3f, direction_dx: vec3f, direction_dy: vec3f) -> vec4f {
    let sides = vec2f(gobo_omni_texels(spot, direction, direction_dx), gobo_omni_texels(spot, direction, direction_dy));
    let footprint = gobo_footprint(vec2f(sides.x, 0.0), vec2f(0.0, sides.y), 1.0);
    let longer_side = select(direction_dy, direction_dx, sides.x > sides.y);
    // A face needs four texels, to have any that are its own.
    let last = f32(spot.cookie.last_mip) - select(0.0, 4.0, spot.mapping == GOBO_MAPPING_CUBE);
    let level = max(min(footprint.level, last), 0.0);
    var sum = vec4f(0.0);
    var total = 0.0;
    // One loop over taps, levels and parts, since drivers would unroll nested ones into every shader.
    for (var index = 0u; f32(index) < 6.0 * footprint.taps; index++) {
        let along = (f32(index / 6u) + 0.5) / footprint.taps - 0.5;
        let coarser = (index / 3u) & 1u;
        let tap = gobo_omni_tap(spot, direction + longer_side * along, u32(level) + coarser, index % 3u);
        let weight = tap.z * abs(1.0 - f32(coarser) - fract(level));
        if weight > 0.0 {
            let place = gobo_level_place(spot.cookie, u32(level) + coarser);
            sum += weight * gobo_read_atlas(spot.cookie.hdr, vec2f(place.xy) + tap.xy, place.z);
            total += weight;
        }
    }
    return sum / max(total, GOBO_TINY);
}

// The tint from all of a spot's cookies, under any mapping.

fn gobo_omni_tint(spot: GoboSpot, ray: GoboRay, surface: GoboSurface) -> vec3f {
    var frame = gobo_spot_frame(spot);
    var mask = GOBO_MASK_COLOR;
    if spot.has_optics {
        let optics = gobo_spot_optics(spot);
        let across = mat2x3f(frame.right, frame.up);
        frame = GoboFrame(across * optics.rotation, across * vec2f(-optics.rotation.y, optics.rotation.x), frame.forward);
        mask = optics.mask;
    }
    let direction_dx = gobo_ray_differential(frame, ray, surface.position_dx);
    let direction_dy = gobo_ray_differential(frame, ray, surface.position_dy);
    let texel = gobo_sample_omni(spot, gobo_to_frame(frame, ray.direction), direction_dx, direction_dy);
    return gobo_apply_mask(mask, texel);
}

fn gobo_wheel_tint(spot: GoboSpot, ray: GoboRay, surface: GoboSurface, fine_blur: bool) -> vec3f {
    if gobo_is_omni(spot.mapping) & (spot.cookie.width != 0u) {
        return gobo_omni_tint(spot, ray, surface);
    }
    return gobo_cone_tint(spot, ray, surface, fine_blur);
}

fn gobo_cookie_tint(spot: GoboSpot, ray: GoboRay, surface: GoboSurface, fine_blur: bool) -> vec3f {
    var tint = vec3f(1.0);
    for (var wheel = spot; ; wheel = gobo_second_wheel(wheel)) {
        tint *= gobo_wheel_tint(wheel, ray, surface, fine_blur);
        if !wheel.has_second_cookie { break; }
    }
    return tint;
}

// Projectors that are lights: video projectors, shafts and suns. The light loop yields them all.
//
//     let sunlight = my_sun_color * my_cascades * gobo_sun_tint(surface); // with a sun of your own

// By the frame, the distance and the haze. Nothing bounds or dims a sun.
fn gobo_lens_attenuation(spot: GoboSpot, offset: vec3f) -> f32 {
    let lens = gobo_spot_lens(spot);
    let depth = dot(offset, spot.bounds.forward);
    let perspective = spot.law == GOBO_LAW_PERSPECTIVE;
    var attenuation = gobo_lens_edges(lens, gobo_lens_uv(lens, offset));
    attenuation *= select(1.0, gobo_falloff_projector(length(offset), depth), perspective);
    return select(select(0.0, attenuation, (lens.near <= depth) & (depth <= lens.far)), 1.0, lens.tiling);
}

// The tint from the first sun's image alone, or white if there is no sun.
fn gobo_sun_tint(surface: GoboSurface) -> vec3f {
    if gobo_view.sun == gobo_view.spot_count {
        return vec3f(1.0);
    }
    let sun = gobo_load_spot(gobo_view.sun * GOBO_SPOT_ROWS);
    if sun.cookie.width == 0u {
        return vec3f(1.0);
    }
    return gobo_sample_cookie(sun, gobo_lens_crossing(sun, surface), true).rgb;
}

// What one light sends to one point inside its bounds.
//
// A plain light is a cone with at most one 8-bit cookie. All else lies behind one branch, on whether the
// light has a fixture.

// The share of a light's colour that arrives. The two are kept apart until the end, so that neither overflows.
struct GoboShare {
    attenuation: f32,
    tint: vec3f,
}

// The laws that have no terms.
fn gobo_plain_falloff(spot: GoboSpot, d: f32) -> f32 {
    let inverse_range = spot.bounds.inverse_range;
    // The inverse square is glTF's law with its window squared, and so needs no `pow`.
    let window = select(1.0, gobo_range_window(d, inverse_range), spot.law == GOBO_LAW_INVERSE_SQUARE);
    let falloff = gobo_falloff_gltf(d, inverse_range) * window;
    return select(falloff, gobo_falloff_range_squared(d, inverse_range), spot.law == GOBO_LAW_RANGE_SQUARED);
}

fn gobo_spot_falloff(spot: GoboSpot, d: f32) -> f32 {
    var falloff = gobo_plain_falloff(spot, d);
    if (spot.law == GOBO_LAW_POWER) | (spot.law == GOBO_LAW_POLYNOMIAL) {
        let inverse_range = spot.bounds.inverse_range;
        let terms = gobo_load_terms(spot.fixture).falloff;
        let polynomial = gobo_falloff_polynomial(d, inverse_range, terms);
        falloff = select(polynomial, gobo_falloff_power(d, inverse_range, terms.x), spot.law == GOBO_LAW_POWER);
    }
    return falloff;
}

fn gobo_spot_cone(spot: GoboSpot, ray: GoboRay) -> f32 {
    return gobo_cone(spot.curve, GoboConeEdge(spot.bounds.outer, spot.cone_slope), ray.chord_squared);
}

// By the cone, the distance, the haze and a plain cookie.
fn gobo_plain_share(spot: GoboSpot, ray: GoboRay, surface: GoboSurface, falloff: f32) -> GoboShare {
    var attenuation = gobo_spot_cone(spot, ray) * falloff;
    return GoboShare(attenuation, gobo_plain_tint(spot, ray, surface));
}

// Adds a profile, a lens, optics, and any cookie that is not plain.
fn gobo_fixture_share(spot: GoboSpot, ray: GoboRay, surface: GoboSurface, plain: GoboShare, fine_blur: bool) -> GoboShare {
    var share = plain;
    if spot.has_profile {
        let candela = gobo_candela(gobo_spot_profile(spot), gobo_to_frame(gobo_spot_frame(spot), ray.direction));
        share.attenuation = min(share.attenuation * candela, 1e20); // times the brightest colour and texel, still finite
    }
    if gobo_is_projector(spot) {
        share.attenuation = gobo_lens_attenuation(spot, surface.position - spot.bounds.position);
    }
    if spot.has_special_cookie & (share.attenuation > 0.0) { // outside its frame, a lens has no image to read
        share.tint = gobo_cookie_tint(spot, ray, surface, fine_blur);
    }
    return share;
}

// The way that the light travels.
fn gobo_light_direction(spot: GoboSpot, ray: GoboRay) -> vec3f {
    return select(ray.direction, spot.bounds.forward, spot.law == GOBO_LAW_PARALLEL);
}

// For a light that is known to have no fixture.
fn gobo_plain_arriving(spot: GoboSpot, ray: GoboRay, surface: GoboSurface) -> vec3f {
    let share = gobo_plain_share(spot, ray, surface, gobo_plain_falloff(spot, ray.distance));
    return spot.color * share.attenuation * share.tint;
}

fn gobo_arriving(spot: GoboSpot, ray: GoboRay, surface: GoboSurface) -> vec3f {
    var share = gobo_plain_share(spot, ray, surface, gobo_spot_falloff(spot, ray.distance));
    if spot.fixture != 0u {
        if (gobo_spot_extras(spot).layers & gobo_surface_layers) == 0u {
            return vec3f(0.0);
        }
        share = gobo_fixture_share(spot, ray, surface, share, true);
    }
    return spot.color * share.attenuation * share.tint;
}

// The loop over the lights that reach a surface.
//
//     var lights = gobo_lights(surface);
//     while gobo_next_light(&lights) {
//         radiance += lights.color * my_brdf(surface.normal, lights.to_light);
//     }
//
// Plain lights come first on every list. A loop over `gobo_next_plain_light`, ahead of that one, takes
// them with none of the code that the other lights need.

struct GoboLights {
    to_light: vec3f, // unit length
    color: vec3f, // lux on a surface that faces the light
    listed: u32, // how many spots culling left on the list
    tested: u32, // how many of those have been loaded so far
    // The rest is private.
    surface: GoboSurface,
    is_opaque: bool,
    candidates: GoboCandidates,
    next: u32,
}

fn gobo_lights(surface: GoboSurface) -> GoboLights {
    var list = gobo_candidates(gobo_view.spot_grid, gobo_view.spot_count, surface.position);
    // A plain light is on every layer and never tests them, so a surface on none is settled here.
    list.count = select(list.count, 0u, gobo_surface_layers == 0u);
    return GoboLights(vec3f(0.0), vec3f(0.0), list.count, 0u, surface, false, list, 0u);
}

// For an opaque surface. A light behind it is black, and reads neither its cookie nor its shadow.
fn gobo_front_lights(surface: GoboSurface) -> GoboLights {
    var lights = gobo_lights(surface);
    lights.is_opaque = true;
    return lights;
}

// Whether any light arrives. Much of a gobo is black, so a costly BRDF is worth this test.
fn gobo_shines(lights: GoboLights) -> bool {
    return any(lights.color != vec3f(0.0));
}

fn gobo_is_exposed(lights: ptr<function, GoboLights>) -> bool {
    return !(*lights).is_opaque | (dot((*lights).surface.normal, (*lights).to_light) > 0.0);
}

fn gobo_load_rest(row: u32, bounds: GoboSpotBounds) -> GoboSpot {
    var spot = gobo_load_spot(row);
    spot.bounds = bounds; // so that the compiler drops a second read of them
    return spot;
}

// Moves to the next plain light on the list, or returns false when there is none. A light that misses
// the surface is black, and is not skipped, so a cluster's pixels read the same light at the same time.
fn gobo_next_plain_light(lights: ptr<function, GoboLights>) -> bool {
    let surface = (*lights).surface;
    (*lights).to_light = surface.normal;
    (*lights).color = vec3f(0.0);
    if ((*lights).next >= (*lights).candidates.count) | (gobo_view.plain_count == 0u) {
        return false;
    }
    let candidate = gobo_candidate((*lights).candidates, (*lights).next);
    let is_plain = candidate.index < gobo_view.plain_count;
    (*lights).next += u32(is_plain);
    if is_plain & candidate.is_near {
        let row = candidate.index * GOBO_SPOT_ROWS;
        let bounds = gobo_load_spot_bounds(row);
        let ray = gobo_ray(bounds, surface.position - bounds.position);
        (*lights).tested += 1u;
        if gobo_reaches(bounds, ray) {
            (*lights).to_light = -ray.direction;
            if gobo_is_exposed(lights) {
                (*lights).color = gobo_plain_arriving(gobo_load_rest(row, bounds), ray, surface);
            }
        }
    }
    return is_plain;
}

// Moves to the next light that reaches the surface, or returns false when there is none.
fn gobo_next_light(lights: ptr<function, GoboLights>) -> bool {
    let list = (*lights).candidates;
    if (*lights).next >= list.count {
        return false;
    }
    var row = 0u;
    var bounds: GoboSpotBounds;
    var ray: GoboRay;
    var found = false;
    // Shading stays outside the search, so neighbouring pixels do the costly part together.
    loop {
        let candidate = gobo_candidate(list, (*lights).next);
        (*lights).next += 1u;
        if candidate.is_near {
            row = candidate.index * GOBO_SPOT_ROWS;
            bounds = gobo_load_spot_bounds(row);
            ray = gobo_ray(bounds, (*lights).surface.position - bounds.position);
            found = gobo_reaches(bounds, ray);
            (*lights).tested += 1u;
        }
        if found | ((*lights).next >= list.count) { break; }
    }
    if found {
        let spot = gobo_load_rest(row, bounds);
        (*lights).to_light = -gobo_light_direction(spot, ray);
        (*lights).color = vec3f(0.0);
        if gobo_is_exposed(lights) {
            (*lights).color = gobo_arriving(spot, ray, (*lights).surface);
        }
    }
    return found;
}

// The light of every spot, summed for three common materials. Each returns radiance.
//
//     color += gobo_shade_lambert(surface, albedo);

// The spots' light, before the albedo is known.
struct GoboReflected {
    per_albedo: vec3f,
    radiance: vec3f,
}

fn gobo_add_matte(sum: ptr<function, GoboReflected>, lights: GoboLights) {
    (*sum).per_albedo += lights.color * gobo_lambert(lights.surface.normal, lights.to_light);
}

fn gobo_add_glossy(sum: ptr<function, GoboReflected>, lights: GoboLights, to_eye: vec3f, specular: vec3f, shininess: f32) {
    if gobo_shines(lights) {
        gobo_add_matte(sum, lights);
        (*sum).radiance += lights.color * specular * gobo_blinn_phong(lights.surface.normal, lights.to_light, to_eye, shininess);
    }
}

fn gobo_add_ggx(sum: ptr<function, GoboReflected>, lights: GoboLights, to_eye: vec3f, reflectance: vec3f, roughness: f32) {
    if gobo_shines(lights) {
        gobo_add_matte(sum, lights);
        (*sum).radiance += lights.color * gobo_ggx(lights.surface.normal, lights.to_light, to_eye, reflectance, roughness);
    }
}

fn gobo_reflect_matte(surface: GoboSurface) -> GoboReflected {
    var sum: GoboReflected;
    var lights = gobo_front_lights(surface);
    while gobo_next_plain_light(&lights) { gobo_add_matte(&sum, lights); }
    while gobo_next_light(&lights) { gobo_add_matte(&sum, lights); }
    return sum;
}

fn gobo_reflect_glossy(surface: GoboSurface, specular: vec3f, shininess: f32) -> GoboReflected {
    let to_eye = gobo_to_eye(surface.position);
    var sum: GoboReflected;
    var lights = gobo_front_lights(surface);
    while gobo_next_plain_light(&lights) { gobo_add_glossy(&sum, lights, to_eye, specular, shininess); }
    while gobo_next_light(&lights) { gobo_add_glossy(&sum, lights, to_eye, specular, shininess); }
    return sum;
}

fn gobo_reflect_ggx(surface: GoboSurface, reflectance: vec3f, roughness: f32) -> GoboReflected {
    let to_eye = gobo_to_eye(surface.position);
    var sum: GoboReflected;
    var lights = gobo_front_lights(surface);
    while gobo_next_plain_light(&lights) { gobo_add_ggx(&sum, lights, to_eye, reflectance, roughness); }
    while gobo_next_light(&lights) { gobo_add_ggx(&sum, lights, to_eye, reflectance, roughness); }
    return sum;
}

fn gobo_shade_lambert(surface: GoboSurface, albedo: vec3f) -> vec3f {
    return albedo * gobo_reflect_matte(surface).per_albedo;
}

fn gobo_shade_blinn_phong(surface: GoboSurface, albedo: vec3f, specular: vec3f, shininess: f32) -> vec3f {
    let light = gobo_reflect_glossy(surface, specular, shininess);
    return albedo * light.per_albedo + light.radiance;
}

fn gobo_shade_ggx(surface: GoboSurface, albedo: vec3f, reflectance: vec3f, roughness: f32) -> vec3f {
    let light = gobo_reflect_ggx(surface, reflectance, roughness);
    return albedo * light.per_albedo + light.radiance;
}

// What a projector's steps are given, and the texel that it shows.

// What a custom mapping is given.
struct GoboPoint {
    position: vec3f,
    local: vec3f, // right, up and forward from the projector
    parameters: vec4f,
}

// What a custom sampling step is given.
struct GoboHit {
    at: GoboPoint,
    normal: vec3f,
    uv: vec2f, // in the frame, before the crop
    uv_dx: vec2f,
    uv_dy: vec2f,
    // The rest is private.
    image: GoboImage,
    crop: vec4f,
}

fn gobo_point(p: GoboProjector, position: vec3f) -> GoboPoint {
    return GoboPoint(position, gobo_to_frame(gobo_projector_frame(p), position - p.position), p.parameters);
}

// The projector's own image at a hit: cropped, filtered and premultiplied.
fn gobo_projector_texel(hit: GoboHit) -> vec4f {
    return gobo_sample_image(hit.image, hit.crop.xy + hit.uv * hit.crop.zw, hit.uv_dx * hit.crop.zw, hit.uv_dy * hit.crop.zw, false);
}

// Clustered decals: the blend operations of every projector that covers a surface, stacked in order.
//
//     let projected = gobo_projectors(surface);
//     let albedo = gobo_paint(projected.lit, base_color);
//     let radiance = gobo_paint(projected.unlit, my_lighting(albedo));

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
    return select(vec2f(-1.0), uv, (p.lens.near <= depth) & (depth <= p.lens.far));
}

fn gobo_projector_uv_derivative(p: GoboProjector, position: vec3f, uv: vec2f, shift: vec3f) -> vec2f {
    return gobo_lens_uv_derivative(p.lens, position - p.position, uv, shift);
}

// The cosine at which the projector's ray meets the surface.
fn gobo_facing(p: GoboProjector, surface: GoboSurface) -> f32 {
    return -dot(surface.normal, select(p.forward, gobo_normalize_or_zero(surface.position - p.position), p.perspective));
}

fn gobo_takes_decal(p: GoboProjector, surface: GoboSurface) -> bool {
    let faces = p.back_faces | (gobo_facing(p, surface) > GOBO_MIN_FACING);
    return faces & ((p.layers & gobo_surface_layers) != 0u);
}

// The blend operation of a projector whose image holds the surface at `uv`.
fn gobo_projector_blend(p: GoboProjector, surface: GoboSurface, uv: vec2f) -> GoboPaint {
    let uv_dx = gobo_projector_uv_derivative(p, surface.position, uv, surface.position_dx);
    let uv_dy = gobo_projector_uv_derivative(p, surface.position, uv, surface.position_dy);
    let hit = GoboHit(gobo_point(p, surface.position), surface.normal, uv, uv_dx, uv_dy, p.image, p.lens.crop);
    var mask = p.opacity * gobo_lens_edges(p.lens, uv) * gobo_angle_fade(gobo_facing(p, surface), p.angle_fade);
    let texel = gobo_projector_texel(hit);
    return gobo_blend(p.blend, texel * vec4f(p.color, 1.0), 1.0, mask);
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
    for (var place = 0u; place < list.count; place++) {
        let candidate = gobo_candidate(list, place);
        if candidate.is_near {
            gobo_add_projector(&projected, gobo_projector_at(candidate.index), surface);
        }
    }
    return projected;
}

// What a patched material calls. The patcher's insertions hold only calls, so that no local name
// of the material's can capture anything in them.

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

// Where no light arrives, the colour keeps its exact bits.
fn gobo_add_light(color: vec3f, albedo: vec3f, light: GoboReflected) -> vec3f {
    let lit = (light.per_albedo != vec3f(0.0)) | (light.radiance != vec3f(0.0));
    return select(color, color + albedo * light.per_albedo + light.radiance, lit);
}

// The colour that a material would have reached with paint on its albedo, supposing it matte.
// A channel that is nearly black tells nothing of the light on it, and is left alone.
fn gobo_repaint(operation: GoboPaint, color: vec3f, albedo: vec3f) -> vec3f {
    let painted = gobo_paint(operation, albedo);
    return select(color, color * painted / albedo, (painted != albedo) & (albedo > vec3f(0.004)));
}

