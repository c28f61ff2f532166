//! The WGSL sources of gobo, as templates. Use them through `gobo-shader`, which fills them in.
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
    "frame", "cone", "falloff", "mapping", "mip", "brdf", "surface", "types", "bindings", "view",
    "cluster", "image", "spot", "cookie", "arriving", "lights", "shade", "material",
];
