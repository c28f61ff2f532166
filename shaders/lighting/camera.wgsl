#define_import_path gobo::view

// The camera, as given to the last upload.
//
//     let surface = gobo_fragment_surface(in.clip_position); // needs no varyings
//     let to_eye = gobo_to_eye(surface.position);

#import gobo::bindings::{gobo_view}
#import gobo::frame::{gobo_normalize_or_zero}
#import gobo::surface::{GoboSurface}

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
    let to_eye = select(gobo_view.backward, gobo_view.origin - position, gobo_view.perspective != 0u);
    let facing = select(normal, -normal, dot(normal, to_eye) < 0.0);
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
