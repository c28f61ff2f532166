// Projectors as a screen pass: one draw for each, blended onto the host's target.

// The change in position over one pixel along `axis`. Raw depth is linear across a plane, so the
// side whose two neighbours line up with this pixel is the one on the same surface.
fn slope(pixel: vec2f, sample: u32, depth: f32, axis: vec2f) -> vec3f {
    var best = vec3f(0.0);
    var least_error = 1e30;
    for (var side = -1.0; side < 2.0; side += 2.0) {
        let neighbour = pixel + axis * side;
        let next = raw_depth(neighbour, sample);
        let error = abs(2.0 * next - raw_depth(neighbour + axis * side, sample) - depth);
        if error < least_error && in_viewport(neighbour) && next != gobo_view.sky_depth {
            least_error = error;
            best = side * (offset_at(neighbour, next) - offset_at(pixel, depth));
        }
    }
    return best;
}

fn paint_at(pixel: Pixel) -> GoboPaint {
    let at = pixel.coordinate.xy;
    let depth = raw_depth(at, sample_of(pixel));
    let position = gobo_view.origin + offset_at(at, depth);
    let projector = gobo_load_projector(pixel.light);
    let uv = gobo_projector_uv(projector, position);
    if depth == gobo_view.sky_depth || !gobo_in_frame(uv) {
        return gobo_no_paint();
    }
    let position_dx = slope(at, sample_of(pixel), depth, vec2f(1.0, 0.0));
    let position_dy = slope(at, sample_of(pixel), depth, vec2f(0.0, 1.0));
    let surface = gobo_facing_surface(position, position_dx, position_dy);
    if !gobo_faces(projector, surface) {
        return gobo_no_paint();
    }
    return gobo_projector_paint(projector, surface, uv);
}

// For premultiplied blending: alpha and add.
@fragment
fn over(pixel: Pixel) -> @location(0) vec4f {
    let coat = paint_at(pixel);
    return vec4f(coat.add, 1.0 - coat.keep.x);
}

@fragment
fn multiply(pixel: Pixel) -> @location(0) vec4f {
    return vec4f(paint_at(pixel).keep, 1.0);
}
