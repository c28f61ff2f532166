//! Chromium's WebGPU, whose compiler is stricter than naga about uniform control flow.

use gobo::shader::Rig;
use gobo::{Composer, Config, Patch};
use gobo_tests::{awkward, every_config, lit, materials, own, solid, standard_spot, wide_camera};
use serde_json::{Value, json};

use crate::chromium;
use crate::raw_frames::{self, ScreenCase};

const HOST: &str = include_str!("host.js");

/// Calls the lighting under a per-pixel branch and loop.
pub const DIVERGENT: &str = "
@fragment fn main(@builtin(position) p: vec4f) -> @location(0) vec4f {
    let surface = gobo_fragment_surface(p);
    var color = vec3f(0.0);
    for (var i = 0.0; i < p.x; i += 100.0) {
        if p.y > i { color += gobo_shade_blinn_phong(surface, vec3f(0.5), vec3f(0.1), 9.0); }
    }
    return vec4f(color, 1.0);
}\n";

/// What naga accepts and Chromium must not, to show that the check can fail.
const NON_UNIFORM: &str = "@fragment fn main(@builtin(position) p: vec4f) -> @location(0) vec4f {
    if p.x > 1.0 { return dpdx(p); }
    return p;
}";

/// The colour is uniform until light is added to it.
const TESTS_ALPHA_LATER: &str = "@group(0) @binding(0) var<uniform> tint: vec4f;
@fragment fn main(@location(0) x: f32) -> @location(0) vec4f {
    var color = tint;
    color = color / (color + 1.0);
    if color.a < 0.4 { color.a = dpdx(x); }
    return color;
}";

const ON_AXIS: &str = "
@vertex fn cover(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {
    return vec4f(vec2f(vec2u(i & 1u, i >> 1u)) * 4.0 - 1.0, 0.0, 1.0);
}
@fragment fn probe() -> @location(0) vec4f {
    return vec4f(gobo_shade_lambert(gobo_surface(vec3f(0, 0, -2), vec3f(0, 0, 1)), vec3f(GOBO_PI)), 1.0);
}\n";

#[test]
fn chromium_compiles_every_shader_and_draws_from_the_packed_bytes() {
    let mut shaders = serde_json::Map::new();
    for (index, config) in every_config().iter().enumerate() {
        shaders.insert(
            format!("variant {index}"),
            (DIVERGENT.to_owned() + &config.wgsl().unwrap()).into(),
        );
    }
    let fullest = every_config().pop().unwrap();
    for (config, label) in [(Config::new(), "default"), (fullest, "fullest")] {
        let imports = "#import gobo::{view::gobo_fragment_surface, shade::gobo_shade_blinn_phong}";
        let composed =
            Composer::new(&config).unwrap().compose("m", &format!("{imports}{DIVERGENT}"));
        shaders.insert(format!("imported, {label}"), composed.unwrap().into());
        for case in materials::cases() {
            let (_, [_, wgsl]) = case.build(&config, &case.source());
            // SwiftShader has no f16, so the one material that uses it is checked at full precision.
            let widen = [("enable f16;", ""), ("f16", "f32"), ("vec3h", "vec3f"), ("5h", "5f")];
            let wgsl = widen.iter().fold(wgsl, |wgsl, (half, full)| wgsl.replace(half, full));
            shaders.insert(format!("{}, {label}", case.name), wgsl.into());
        }
    }
    for name in awkward::NAMES {
        shaders
            .insert(format!("awkward {name}"), awkward::build(name, &Config::new(), &[]).0.into());
    }
    for case in lit::cases() {
        let patched = Patch::new().apply(&Config::new(), "m", &case.source());
        shaders.insert(format!("lit {}", case.name), patched.unwrap().wgsl.into());
    }
    let misread = crate::misread::cases().map(|[name, ..]| (name, crate::misread::source(name)));
    for (name, source) in
        own::cases().into_iter().map(|case| (case.name, case.source)).chain(misread)
    {
        let patched = Patch::new().apply(&Config::new(), name, &source);
        shaders.insert(name.into(), patched.unwrap().wgsl.into());
    }
    let patched = Patch::new().apply(&Config::new(), "m", TESTS_ALPHA_LATER);
    shaders.insert("alpha".into(), patched.unwrap().wgsl.into());
    shaders.insert("shadow clear".into(), gobo_core::passes::SHADOW_CLEAR_PASS.into());
    shaders.insert("video pass".into(), gobo_core::passes::video_wgsl().into());
    let branching = "@fragment fn f(@location(0) p: vec3f) -> @location(0) vec4f { if p.x > 0.0 { let q = p; return q.xyzz; } let q = -p; return q.xyzz; }";
    shaders.insert(
        "branching".into(),
        Patch::new().with_position("q").apply(&Config::new(), "m", branching).unwrap().wgsl.into(),
    );
    shaders.insert("control".into(), NON_UNIFORM.into());

    let report = chromium::run(HOST, &json!({ "shaders": shaders, "frames": [on_axis()] }));
    assert_eq!(report["compiled"], shaders.len(), "{report:#}");
    assert_eq!(
        report["errors"].as_object().unwrap().keys().collect::<Vec<_>>(),
        ["control"],
        "{report:#}"
    );
    let pixel: Vec<f64> = serde_json::from_value(report["pixels"][0].clone()).unwrap();
    assert!((pixel[0] - 25.0).abs() < 0.01 && pixel[1] == 0.0, "{pixel:?}");
}

#[test]
fn chromium_draws_each_screen_pass() {
    let cases: Vec<_> = [(1, false), (4, false), (4, true)]
        .into_iter()
        .flat_map(|(samples, per_sample)| ScreenCase::all(false, samples, per_sample))
        .collect();
    let frames: Vec<_> = cases.iter().map(|case| &case.frame).collect();
    let report = chromium::run(HOST, &json!({ "shaders": {}, "frames": frames }));
    cases.iter().enumerate().for_each(|(index, case)| case.check(&report, index));
}

fn on_axis() -> Value {
    let config = Config::new().with_group(0);
    let mut rig = Rig::new(config.clone()).unwrap();
    let red = rig.add_image(&solid([5, 3], [255, 0, 0])).unwrap();
    rig.add_spot(standard_spot().with_cookie(red)).unwrap();
    let mut frame = raw_frames::pack(&mut rig, wide_camera());
    frame["wgsl"] = (ON_AXIS.to_owned() + &config.wgsl().unwrap()).into();
    frame["passes"] = json!([["probe"]]);
    frame
}
