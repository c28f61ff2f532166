#define_import_path gobo::mip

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
    let level = max(0.5 * log2(width_squared), 0.0); // a GPU's log2(1) may be just below 0
    return GoboFootprint(level, taps, select(dy, dx, squared.x > squared.y));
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
