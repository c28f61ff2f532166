// What the screen passes share. The runtime declares `scene_depth` and the struct `Pixel`, which
// depend on the host's sample counts, and appends the library.

struct Covered {
    @builtin(position) clip: vec4f,
    @location(0) @interpolate(flat, either) light: u32,
}

// One triangle over the whole viewport, which the scissor cuts to a light's bounds. The light's
// index rides in the vertex index, so that a draw needs no buffer.
@vertex
fn cover(@builtin(vertex_index) index: u32) -> Covered {
    let corner = vec2f(vec2u(index & 1u, (index >> 1u) & 1u));
    return Covered(vec4f(corner * 4.0 - 1.0, 0.0, 1.0), index >> 2u);
}

fn in_viewport(pixel: vec2f) -> bool {
    let corner = gobo_view.viewport.xy;
    return all((pixel >= corner) & (pixel < corner + gobo_view.viewport.zw));
}

// Depth is bound as a plain float texture, because GL cannot load from a depth one.
fn raw_depth(pixel: vec2f, sample: u32) -> f32 {
    let corner = gobo_view.viewport.xy;
    let inside = clamp(pixel, corner, corner + gobo_view.viewport.zw - 0.5);
    return textureLoad(scene_depth, vec2u(inside), i32(sample)).x;
}

fn offset_at(pixel: vec2f, depth: f32) -> vec3f {
    let ndc = gobo_ndc(pixel);
    return gobo_offset(ndc, gobo_linear_depth(ndc, depth));
}
