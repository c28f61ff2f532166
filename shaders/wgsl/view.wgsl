// The camera, as given to the last upload.
//
//     let to_eye = gobo_to_eye(surface.position);

#import gobo::bindings::{gobo_view}
#import gobo::frame::{gobo_normalize_or_zero}

// The unit vector from a point toward the camera.
fn gobo_to_eye(position: vec3f) -> vec3f {
    let backward = gobo_view.backward;
    let perspective = gobo_view.perspective != 0u;
    return select(backward, gobo_normalize_or_zero(gobo_view.origin - position), perspective);
}
