// The per-view uniform block. Its layout is private to this version of gobo.

// Ray space is (ndc.xy * w, depth), with depth in metres along the view axis, and w the depth for a
// perspective camera or else 1. It is linear in the offset from `origin`.
struct GoboView {
    world_from_view: mat4x4f,
    offset_from_ray: mat3x3f,
    depth_from_ndc: vec4f, // gives the depth, or for a perspective camera its inverse
    viewport: vec4f, // top left corner and size, in pixels
    origin: vec3f, // the eye of a perspective camera
    perspective: u32,
    backward: vec3f,
    depth_per_w: f32,
    image_texel: vec4f, // 1 / size of the 8-bit array, then of the HDR array
    spot_count: u32,
}
