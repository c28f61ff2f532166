#define_import_path gobo::omni

// Filtering over the whole sphere, of a panorama or of a cube's cross.
#ifdef OMNI_COOKIES

#import gobo::image::{gobo_level_size, gobo_read_level}
#import gobo::image_record::{GoboImage}
#import gobo::mapping::{GOBO_CROSS_CELLS, GOBO_TINY, GoboCrossing, gobo_cross_st, gobo_to_face, gobo_uv_from_st}
#import gobo::mip::{gobo_footprint}

// Toward a pole, a panorama's rows stretch without end. Following that further would blur across them.
const GOBO_MAX_POLE_STRETCH: f32 = 4.0;

fn gobo_limit_pole_stretch(at: GoboCrossing, is_panorama: bool) -> GoboCrossing {
    let kept = vec2f(min(GOBO_MAX_POLE_STRETCH * cos(select(0.0, 1.57079633 * at.st.y, is_panorama)), 1.0), 1.0);
    return GoboCrossing(at.st, at.st_dx * kept, at.st_dy * kept);
}

// The distance along the axis of the nearest face.
fn gobo_cube_depth(ray: vec3f) -> f32 {
    return max(max(abs(ray.x), abs(ray.y)), max(abs(ray.z), GOBO_TINY));
}

// A texel of the face that lies along `axis`, at least `margin` texels inside it, and its weight.
// Near an edge, a sample is shared with the faces beyond.
fn gobo_cube_tap(ray: vec3f, size: vec2f, margin: f32, axis: u32) -> vec3f {
    let along = select(select(ray.z, ray.y, axis == 1u), ray.x, axis == 0u);
    let face = select(1u + 2u * axis + u32(along < 0.0), 5u * u32(along < 0.0), axis == 2u);
    let inner = max(1.0 - 2.0 * margin * GOBO_CROSS_CELLS.x / size.x, 0.0);
    let on_face = clamp(gobo_to_face(face, ray).xy / max(abs(along), GOBO_TINY), vec2f(-inner), vec2f(inner));
    let nearness = clamp((abs(along) / gobo_cube_depth(ray) - inner) / (1.0 - inner), 0.0, 1.0);
    return vec3f(gobo_uv_from_st(gobo_cross_st(face, on_face)) * size, nearness / (2.0 - nearness));
}

// Trilinear taps along the footprint's longer side. They step on the sphere, so they cross edges too.
fn gobo_sample_cube(image: GoboImage, is_resampled: bool, ray: vec3f, dx: vec3f, dy: vec3f) -> vec4f {
    // The mean density of texels in this direction, since the two faces at an edge would disagree on anything finer.
    let depth = gobo_cube_depth(ray);
    let density = 0.5 * f32(image.width) / GOBO_CROSS_CELLS.x * inverseSqrt(depth * length(ray)) / depth;
    let sides = density * vec2f(length(cross(ray, dx)), length(cross(ray, dy)));
    let footprint = gobo_footprint(vec2f(sides.x, 0.0), vec2f(0.0, sides.y), #{ANISOTROPY}.0);
    let longer_side = select(dy, dx, sides.x > sides.y);
    // A face needs four texels, to have any that are its own.
    let level = max(min(footprint.level, f32(image.last_mip) - 4.0), 0.0);
    let is_even = !is_resampled & (3u * image.width == 4u * image.height);
    var sum = vec4f(0.0);
    var total = 0.0;
    // One loop over taps, levels and axes, since drivers would unroll nested ones.
    for (var index = 0u; f32(index) < 6.0 * footprint.taps; index++) {
        let mip = u32(level) + index % 2u;
        // Unless faces end on whole texels, the outer ones hold some of the cross's empty corners.
        let margin = select(2.0, 0.5, is_even & ((image.width & ((4u << mip) - 1u)) == 0u));
#ifdef ANISOTROPIC
        let moved = ray + longer_side * ((f32(index / 6u) + 0.5) / footprint.taps - 0.5);
#else
        let moved = ray;
#endif
        let tap = gobo_cube_tap(moved, gobo_level_size(image, mip), margin, index / 2u % 3u);
        let weight = tap.z * (1.0 - abs(level - f32(mip)));
        if weight > 0.0 {
            sum += weight * gobo_read_level(image, mip, tap.xy);
            total += weight;
        }
    }
    return sum / max(total, GOBO_TINY);
}
#endif
