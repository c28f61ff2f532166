//! The WGSL sources of gobo, as templates. Use them through `gobo-shader`, which fills them in:
//! nothing here is a stable API.
//!
//! A template is WGSL with three kinds of directive, each on one line: `#import`,
//! `#ifdef`/`#else`/`#endif`, and `#{NAME}` for a number. The maths modules have none.

macro_rules! modules {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../wgsl/", $name, ".wgsl")))),*]
    };
}

/// The name and template of each module. A module imports only those before it.
pub const MODULES: &[(&str, &str)] = modules![
    "frame",
    "cone",
    "falloff",
    "mapping",
    "mip",
    "brdf",
    "projection",
    "shadowing",
    "haze",
    "optics",
    "photometry",
    "surface",
    "types",
    "bindings",
    "view",
    "cluster",
    "image",
    "shadow",
    "profile",
    "spot",
    "cookie",
    "arriving",
    "lights",
    "shade",
    "projector",
    "programs",
    "projectors",
    "material",
];

/// What the screen passes share. The passes are plain WGSL, to which the library is appended.
pub const SCREEN_PASS: &str = include_str!("../passes/screen.wgsl");

/// Projectors as a screen pass.
pub const PROJECTOR_PASS: &str = include_str!("../passes/projectors.wgsl");

/// Beams in haze.
pub const BEAM_PASS: &str = include_str!("../passes/beams.wgsl");

/// Clears one shadow map. It stands alone.
pub const SHADOW_CLEAR_PASS: &str = include_str!("../passes/shadow_clear.wgsl");

/// The mipmaps of a video frame. It stands alone.
pub const VIDEO_PASS: &str = include_str!("../passes/video.wgsl");

/// Where a screen pass binds the host's depth and its own input: past any of the library's bindings.
pub const SCREEN_BINDINGS: [u32; 2] = [100, 101];

/// The part of a pass's WGSL that depends on the host's sample counts.
pub fn screen_declarations(group: u32, multisampled_depth: bool, per_sample: bool) -> String {
    let [depth, input] = SCREEN_BINDINGS;
    let kind = if multisampled_depth { "texture_multisampled_2d" } else { "texture_2d" };
    let (member, sample) = if per_sample {
        ("@builtin(sample_index) sample: u32,", "pixel.sample")
    } else {
        ("", "0u")
    };
    format!(
        "@group({group}) @binding({depth}) var scene_depth: {kind}<f32>;
        @group({group}) @binding({input}) var pass_input: texture_2d<f32>;
        struct Pixel {{
            @builtin(position) coordinate: vec4f,
            @location(0) @interpolate(flat, either) light: u32,
            {member}
        }}
        fn sample_of(pixel: Pixel) -> u32 {{ return {sample}; }}\n"
    )
}
