//! Patches a test material and draws it once, for `tests/bench/amd/table` to measure.
//!
//! Its arguments are the material, and `culling` or `default` for the config.

use gobo::{Config, Feature, Patch};
use gobo_tests::wgpu30::{LitWall, on_each_gpu};
use gobo_tests::{every_config, lit};

fn main() {
    let arguments: Vec<String> = std::env::args().collect();
    let config = match arguments.get(2).map(String::as_str) {
        Some("culling") => every_config().remove(0).with(Feature::Culling),
        Some("default") => Config::new(),
        _ => panic!("usage: patched MATERIAL culling|default"),
    };
    on_each_gpu(|gpu| {
        let (gobo, name) = (gpu.gobo(config.clone()), &arguments[1]);
        let patched = Patch::new().apply(gobo.config(), name, &lit::source(name)).unwrap();
        LitWall::default().render(gpu, &patched.wgsl, &gobo);
    });
}
