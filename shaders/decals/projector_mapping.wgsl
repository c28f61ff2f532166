#define_import_path gobo::projector

// What a projector's steps are given, and the texel that it shows.
#ifdef PROJECTORS

#import gobo::frame::{gobo_to_frame}
#import gobo::image::{gobo_lookup, gobo_sample_image}
#import gobo::image_record::{GoboImage}
#import gobo::projector_record::{GoboProjector, gobo_projector_frame}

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
    let uv = hit.crop.xy + hit.uv * hit.crop.zw;
    let lookup = gobo_lookup(hit.image, uv, hit.uv_dx * hit.crop.zw, hit.uv_dy * hit.crop.zw, vec2(false));
    return gobo_sample_image(hit.image, lookup);
}
#endif
