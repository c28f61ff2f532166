//! The WGSL sources of gobo, as templates. Use them through the `gobo` crate, which fills them in:
//! nothing here is a stable API.
//!
//! A template is WGSL with these directives:
//!
//! | Directive | Meaning |
//! |---|---|
//! | `#define_import_path gobo::name` | The first line of a module. The name is promised, and the file's is not |
//! | `#import gobo::name::{item}` | Uses an earlier module |
//! | `#ifdef FLAG`, `#else`, `#endif` | Code that only some configs have. `A \|\| B` takes either flag |
//! | `#{NAME}` | A number of the config's, or a Rust constant such as `#{Cone::Hard}` |
//! | `#record Struct [function [by_word]]` | A record that `gobo-core` declares, and the function that loads it, by rows or by words |

const HEADER: &str = "#define_import_path gobo::";

macro_rules! modules {
    ($($path:literal),* $(,)?) => {
        &[$(named(include_str!(concat!("../", $path, ".wgsl")))),*]
    };
}

/// The import name and template of each module. A module imports only those before it.
pub const MODULES: &[(&str, &str)] = modules![
    "formulas/frame",
    "formulas/cone",
    "formulas/falloff",
    "formulas/mapping",
    "formulas/mip",
    "formulas/brdf",
    "formulas/blend",
    "formulas/shadow_geometry",
    "formulas/haze",
    "formulas/optics",
    "formulas/photometry",
    "data/view_block",
    "data/bindings",
    "data/clusters",
    "data/image_record",
    "data/shadow_record",
    "data/spot_record",
    "data/projector_record",
    "lighting/surface",
    "lighting/camera",
    "sampling/atlas",
    "sampling/pcf",
    "sampling/pcss",
    "sampling/shadow",
    "sampling/ies_table",
    "sampling/lens",
    "sampling/cookie",
    "sampling/omni",
    "lighting/projector_light",
    "sampling/wheels",
    "lighting/incident_light",
    "lighting/light_loop",
    "lighting/shade",
    "decals/projector_mapping",
    "decals/custom_programs",
    "decals/decal_loop",
    "lighting/patch_support",
];

/// What the screen passes share. The library is appended to them.
pub const SCREEN_PASS: &str = include_str!("../passes/screen_common.wgsl");

/// Projectors as a screen pass.
pub const PROJECTOR_PASS: &str = include_str!("../passes/deferred_decals.wgsl");

/// Beams in haze.
pub const BEAM_PASS: &str =
    concat!(include_str!("../passes/beams.wgsl"), include_str!("../passes/beam_tables.wgsl"));

/// Clears one shadow map. It stands alone.
pub const SHADOW_CLEAR_PASS: &str = include_str!("../passes/shadow_clear.wgsl");

/// The mipmaps of a video frame. It needs no library.
pub const VIDEO_PASS: &str = include_str!("../passes/video_mips.wgsl");

/// Splits a file into the name on its first line and the rest.
const fn named(file: &'static str) -> (&'static str, &'static str) {
    let (_, file) = file.split_at(HEADER.len());
    let mut end = 0;
    while !file.as_bytes()[end].is_ascii_whitespace() {
        end += 1;
    }
    let (name, template) = file.split_at(end);
    (name, template.trim_ascii_start())
}
