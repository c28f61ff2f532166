#define_import_path gobo::mapping

// Where a ray from the light crosses its image. A mapping takes a unit direction in the light's
// frame to (s, t), which runs from -1 to 1 across the image, rightward and upward.
//
//     let scale = gobo_mapping_scale(GOBO_MAPPING_ANGULAR, outer_angle);
//     let uv = gobo_uv_from_st(gobo_map(GOBO_MAPPING_ANGULAR, scale, direction));
//
// `matrix` is projective texturing (Segal et al., 1992), and `fisheye` the equidistant projection.
// Angles come from `gobo_atan2`, because a GPU's asin and acos are too coarse for a narrow cone.

const GOBO_MAPPING_MATRIX: u32 = #{Mapping::Matrix}u;
const GOBO_MAPPING_ANGULAR: u32 = #{Mapping::Angular}u;
const GOBO_MAPPING_FISHEYE: u32 = #{Mapping::Fisheye}u;
#ifdef OMNI_COOKIES
const GOBO_MAPPING_PANORAMA: u32 = #{Mapping::Panorama}u;
const GOBO_MAPPING_CUBE: u32 = #{Mapping::Cube}u;

// The cells of a cube's cross, across and down.
const GOBO_CROSS_CELLS: vec2f = vec2f(4.0, 3.0);
#endif

// Keeps divisions finite on a mapping's singular axis.
const GOBO_TINY: f32 = 1e-9;

// Where a ray crosses the image's square, and how that moves from one pixel to the next.
struct GoboCrossing {
    st: vec2f,
    st_dx: vec2f,
    st_dy: vec2f,
}

// WGSL promises nothing of `atan2` where an argument is 0, as it is on each of a light's axes. This is
// a minimax polynomial over the first octant, with a relative error under a millionth.
fn gobo_atan2(y: f32, x: f32) -> f32 {
    let ratio = min(abs(x), abs(y)) / max(max(abs(x), abs(y)), 1e-30);
    let r2 = ratio * ratio;
    let higher = -0.13544559 + r2 * (0.084840664 + r2 * (-0.03779634 + r2 * 0.0081062256));
    let octant = ratio * (1.0 + r2 * (-0.33328492 + r2 * (0.1989787 + r2 * higher)));
    let quadrant = select(octant, 1.57079633 - octant, abs(y) > abs(x));
    let half_turn = select(quadrant, 3.14159265 - quadrant, x < 0.0);
    return select(half_turn, -half_turn, y < 0.0);
}

// A GPU's `tan` may be off by 2⁻¹¹ however small the angle is, so a narrow cone takes a Taylor series.
fn gobo_tan(angle: f32) -> f32 {
    let squared = angle * angle;
    let series = angle * (1.0 + squared * (1.0 / 3.0 + squared * (2.0 / 15.0 + squared * (17.0 / 315.0))));
    return select(tan(angle), series, squared < 0.09);
}

fn gobo_mapping_scale(mapping: u32, outer_angle: f32) -> f32 {
#ifdef OMNI_COOKIES
    if gobo_is_omni(mapping) {
        return 1.0;
    }
#endif
    return 1.0 / select(outer_angle, gobo_tan(outer_angle), mapping == GOBO_MAPPING_MATRIX);
}

fn gobo_map(mapping: u32, scale: f32, direction: vec3f) -> vec2f {
    return scale * gobo_any_crossing(mapping, direction, vec3f(0.0)).st;
}

// The change in (s, t) for a `differential` of `direction`, which is at right angles to it.
fn gobo_map_derivative(mapping: u32, scale: f32, direction: vec3f, differential: vec3f) -> vec2f {
    return scale * gobo_any_crossing(mapping, direction, differential).st_dx;
}

fn gobo_uv_from_st(st: vec2f) -> vec2f {
    return 0.5 + st * vec2f(0.5, -0.5);
}

fn gobo_scale_crossing(at: GoboCrossing, scale: vec2f) -> GoboCrossing {
    return GoboCrossing(at.st * scale, at.st_dx * scale, at.st_dy * scale);
}

fn gobo_any_crossing(mapping: u32, direction: vec3f, differential: vec3f) -> GoboCrossing {
#ifdef OMNI_COOKIES
    if mapping == GOBO_MAPPING_CUBE {
        let face = gobo_cube_face(direction);
        let on_face = gobo_matrix_crossing(gobo_to_face(face, direction), gobo_to_face(face, differential), vec3f(0.0));
        return GoboCrossing(gobo_cross_st(face, on_face.st), on_face.st_dx / GOBO_CROSS_CELLS, vec2f(0.0));
    }
#endif
    return gobo_crossing(mapping, direction, differential, vec3f(0.0));
}

// Any mapping but a cube's, before its scale. The `ray` may have any length, and `dx` and `dy` are
// its differentials (Igehy, 1999).
fn gobo_crossing(mapping: u32, ray: vec3f, dx: vec3f, dy: vec3f) -> GoboCrossing {
    var at: GoboCrossing;
    if mapping == GOBO_MAPPING_MATRIX {
        at = gobo_matrix_crossing(ray, dx, dy);
    } else if mapping == GOBO_MAPPING_FISHEYE {
        at = gobo_fisheye_crossing(ray, dx, dy);
    } else {
#ifdef OMNI_COOKIES
        let is_panorama = mapping == GOBO_MAPPING_PANORAMA;
        at = gobo_angular_crossing(ray, dx, dy, is_panorama);
        at = gobo_scale_crossing(at, select(vec2f(1.0), vec2f(1.0, 2.0) / 3.14159265, is_panorama));
#else
        at = gobo_angular_crossing(ray, dx, dy, false);
#endif
    }
    return at;
}

fn gobo_matrix_crossing(direction: vec3f, dx: vec3f, dy: vec3f) -> GoboCrossing {
    let inverse_depth = 1.0 / max(direction.z, GOBO_TINY);
    let st = direction.xy * inverse_depth;
    return GoboCrossing(st, (dx.xy - st * dx.z) * inverse_depth, (dy.xy - st * dy.z) * inverse_depth);
}

// Each angle is the ray's to the plane of the other two axes. A panorama's first is its longitude instead.
fn gobo_angular_crossing(ray: vec3f, dx: vec3f, dy: vec3f, is_panorama: bool) -> GoboCrossing {
    let y = select(ray.y, 0.0, is_panorama);
    let across = max(vec2f(length(vec2f(y, ray.z)), length(ray.xz)), vec2f(GOBO_TINY));
    let adjacent = vec2f(select(across.x, -across.x, is_panorama & (ray.z < 0.0)), across.y);
    let level = ray.x * ray.x + ray.z * ray.z;
    let shares = ray.xy / (level + vec2f(y * y, ray.y * ray.y));
    let along_dx = dot(ray.xz, dx.xz) + vec2f(y, ray.y) * dx.y;
    let along_dy = dot(ray.xz, dy.xz) + vec2f(y, ray.y) * dy.y;
    let st_dx = (dx.xy - shares * along_dx) / adjacent;
    let st_dy = (dy.xy - shares * along_dy) / adjacent;
    return GoboCrossing(vec2f(gobo_atan2(ray.x, adjacent.x), gobo_atan2(ray.y, adjacent.y)), st_dx, st_dy);
}

fn gobo_fisheye_crossing(ray: vec3f, dx: vec3f, dy: vec3f) -> GoboCrossing {
    let radius = max(length(ray.xy), GOBO_TINY);
    let stretch = gobo_atan2(radius, ray.z) / radius;
    // The gradient of that stretch, along the radius and along the axis.
    let gradient = vec2f((ray.z / dot(ray, ray) - stretch) / (radius * radius), -1.0 / dot(ray, ray));
    let changes = gradient * mat2x2f(dot(ray.xy, dx.xy), dx.z, dot(ray.xy, dy.xy), dy.z);
    return GoboCrossing(ray.xy * stretch, dx.xy * stretch + ray.xy * changes.x, dy.xy * stretch + ray.xy * changes.y);
}
#ifdef OMNI_COOKIES || SHADOWS

// In the order +z, +x, -x, +y, -y, -z.
fn gobo_cube_face(direction: vec3f) -> u32 {
    let size = abs(direction);
    let negative = vec3u(direction < vec3f(0.0));
    let side = select(3u + negative.y, 1u + negative.x, size.x >= size.y);
    return select(side, 5u * negative.z, size.z >= max(size.x, size.y));
}

// A vector in the light's frame, rotated so that `face` lies along +z.
fn gobo_to_face(face: u32, v: vec3f) -> vec3f {
    let side = select(-1.0, 1.0, (face < 2u) | (face == 3u));
    let along_x = vec3f(-side * v.z, v.y, side * v.x);
    let along_y = vec3f(v.x, -side * v.z, side * v.y);
    let along_z = vec3f(side * v.x, v.y, side * v.z);
    return select(select(along_x, along_y, face > 2u), along_z, (face == 0u) | (face == 5u));
}
#endif
#ifdef OMNI_COOKIES

fn gobo_is_omni(mapping: u32) -> bool {
    return mapping >= GOBO_MAPPING_PANORAMA;
}

// `on_face` runs from -1 to 1 across one face.
fn gobo_cross_st(face: u32, on_face: vec2f) -> vec2f {
    let column = f32(face == 1u) - f32(face == 2u) + 2.0 * f32(face == 5u) - 0.5;
    return (2.0 * vec2f(column, f32(face == 3u) - f32(face == 4u)) + on_face) / GOBO_CROSS_CELLS;
}
#endif
