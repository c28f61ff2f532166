// Makes one mip level of a video frame, with the same area-weighted box as the CPU uses for images.

@group(0) @binding(0) var source: texture_2d<f32>;

struct Covered {
    @builtin(position) pixel: vec4f,
    @location(0) @interpolate(flat, either) size: vec2u,
}

// The level's size rides in the instance index, so that a draw needs no buffer.
@vertex
fn cover(@builtin(vertex_index) index: u32, @builtin(instance_index) size: u32) -> Covered {
    let corner = vec2f(vec2u(index & 1u, index >> 1u));
    return Covered(vec4f(corner * 4.0 - 1.0, 0.0, 1.0), vec2u(size & 0x1fffu, size >> 13u));
}

// By its bits, since a compiler may assume that no float is NaN. Above infinity's lie the NaNs
// and every negative number.
fn premultiplied(straight: vec4f) -> vec4f {
    let usable = bitcast<vec4u>(straight) < vec4u(0x7f800000u);
    let texel = min(select(vec4f(0.0), straight, usable), vec4f(65504.0, 65504.0, 65504.0, 1.0));
    return vec4f(texel.rgb * texel.a, texel.a);
}

fn average(in: Covered, straight: bool) -> vec4f {
    let source_size = textureDimensions(source);
    let ratio = vec2f(source_size) / vec2f(in.size);
    let low = floor(in.pixel.xy) * ratio;
    let end = min(vec2u(ceil(low + ratio)), source_size);
    var sum = vec4f(0.0);
    for (var y = u32(low.y); y < end.y; y++) {
        for (var x = u32(low.x); x < end.x; x++) {
            let corner = vec2f(vec2u(x, y));
            let overlap = min(corner + 1.0, low + ratio) - max(corner, low);
            let texel = textureLoad(source, vec2u(x, y), 0);
            sum += select(texel, premultiplied(texel), straight) * overlap.x * overlap.y;
        }
    }
    return min(sum / (ratio.x * ratio.y), vec4f(65504.0));
}

@fragment
fn first_level(in: Covered) -> @location(0) vec4f {
    return average(in, true);
}

@fragment
fn next_level(in: Covered) -> @location(0) vec4f {
    return average(in, false);
}
