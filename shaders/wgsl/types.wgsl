// The per-view uniform block. Its layout is private to this version of gobo.

struct GoboView {
    origin: vec3f, // the eye of a perspective camera
    perspective: u32,
    backward: vec3f,
    spot_count: u32,
    image_texel: vec4f, // 1 / size of the 8-bit array, then of the HDR array
}
