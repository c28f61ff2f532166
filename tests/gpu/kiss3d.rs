//! kiss3d's default material: 1,600 lines of WESL with sixteen features, read from its crate.

use std::path::PathBuf;
use std::process::Command;

use glam::{Vec3, Vec4};
use gobo::math::brdf::{ggx, lambert};
use gobo::{Composer, Config, Lighting, Patch};
use gobo_tests::wall::{self, View};
use gobo_tests::wgpu30::{Material, on_each_gpu};
use gobo_tests::{parse, relative_error};

use crate::patched::spot;

const FEATURES: &str = "deform clustered shadows ibl probes fog ssao normal_map mr_map ao_map emissive_map \
    parallax clearcoat anisotropy transmission reflector";

/// No light of its own, no clip plane, and fog that takes half of everything.
const VALUES: &[(&str, [f32; 4])] = &[
    ("num_lights", [0.0; 4]),
    ("clip_plane", [0.0; 4]),
    ("alpha_mode", [0.0; 4]),
    ("fog_params", [1.0, 0.0, 1e-3, 0.0]),
    ("inst_tra", [0.0; 4]),
    ("inst_def_0", [1.0, 0.0, 0.0, 0.0]),
    ("inst_def_1", [0.0, 1.0, 0.0, 0.0]),
    ("inst_def_2", [0.0, 0.0, 1.0, 0.0]),
];

/// `cargo info` unpacks a crate without building it.
fn read(name: &str) -> String {
    let home = std::env::var_os("CARGO_HOME")
        .map_or_else(|| std::env::home_dir().unwrap().join(".cargo"), PathBuf::from);
    let find = || {
        let mut registries = home.join("registry/src").read_dir().ok()?.flatten();
        registries.find_map(|registry| {
            std::fs::read_to_string(registry.path().join("kiss3d-0.47.0/src/builtin").join(name))
                .ok()
        })
    };
    let download = || {
        Command::new(env!("CARGO"))
            .args(["info", "kiss3d@0.47.0"])
            .current_dir(std::env::temp_dir())
            .output()
            .ok()
    };
    find()
        .or_else(|| download().and_then(|_| find()))
        .expect("kiss3d 0.47.0, which cargo should have downloaded")
}

/// As kiss3d links it.
fn link(material: &str, features: &[&str]) -> String {
    let mut resolver = wesl::VirtualResolver::new();
    resolver.add_module("package::default".parse().unwrap(), material.to_owned().into());
    resolver.add_module("package::pbr_env".parse().unwrap(), read("pbr_env.wgsl").into());
    let mut linker = wesl::Wesl::new("").set_custom_resolver(resolver);
    linker.set_options(wesl::CompileOptions { validate: false, ..Default::default() });
    FEATURES
        .split(' ')
        .for_each(|feature| _ = linker.set_feature(feature, features.contains(&feature)));
    linker
        .compile(&"package::default".parse().unwrap())
        .unwrap_or_else(|error| panic!("{error}"))
        .to_string()
}

#[test]
fn its_default_material_stays_wesl_and_gains_the_right_light() {
    let source = read("default.wgsl");
    on_each_gpu(|gpu| {
        let (mut gobo, view) = (gpu.gobo(Config::new()), View::standard());
        gobo.add_spot(spot()).unwrap();
        gobo.upload(&view.camera()).unwrap();
        let mut composer = Composer::new(gobo.config()).unwrap();
        composer
            .add_wesl_module("package::pbr_env", "pbr_env.wgsl", &read("pbr_env.wgsl"))
            .unwrap();
        let patched = Patch::new()
            .with_entry("fs_main")
            .apply_with(&mut composer, "default.wgsl", &source)
            .unwrap();
        assert_eq!((patched.normal.as_deref(), &patched.warnings[..]), (Some("N"), &[][..]));
        assert!(
            patched.lighting == Lighting::Own
                && patched.shares_group
                && patched.wgsl.contains("@if(fog)")
        );

        let all: Vec<&str> = FEATURES.split(' ').collect();
        assert_other_entries_are_unlit(&link(&patched.wgsl, &all));
        for (features, share) in [(&[][..], 1.0), (&["fog", "ao_map"], 0.5)] {
            let [before, after] = [&source, &patched.wgsl].map(|text| {
                let (wgsl, lights) =
                    (link(text, features), Some((&gobo, patched.group, patched.first_binding)));
                Material {
                    wgsl: &wgsl,
                    entry: Some("fs_main"),
                    values: VALUES,
                    lights,
                    ..Default::default()
                }
                .render(gpu, &view)
            });
            let gain = |point: Vec3| share * spot().light_at(point) * reflected(point, view.eye());
            let expected: Vec<Vec4> = view.points().map(|point| gain(point).extend(0.0)).collect();
            let added: Vec<Vec4> =
                after.iter().zip(before).map(|(after, before)| after - before).collect();
            let error = relative_error(&added, &expected);
            assert!(error < 0.02, "{features:?}: {error}");
        }
    });
}

/// kiss3d's model, for a surface whose every parameter is a half.
fn reflected(point: Vec3, eye: Vec3) -> Vec3 {
    let [to_light, to_eye] = [spot().position, eye].map(|end| (end - point).normalize());
    let albedo = Vec3::new(0.502, 0.502, 1.0) * 0.25;
    let head_on = Vec3::splat(0.02).lerp(albedo, 0.5);
    let grazing = (1.0 - to_eye.dot((to_light + to_eye).normalize())).powi(5);
    let matte = (1.0 - head_on.lerp(Vec3::ONE, grazing)) * 0.5 * albedo;
    matte * lambert(wall::normal(), to_light) + ggx(wall::normal(), to_light, to_eye, head_on, 0.5)
}

/// `fs_oit` shares the function that is lit, but its pipeline has no lights to bind.
fn assert_other_entries_are_unlit(wgsl: &str) {
    let module = parse(wgsl);
    let info = naga::valid::Validator::new(Default::default(), naga::valid::Capabilities::all())
        .validate(&module)
        .unwrap();
    let (table, _) = module
        .global_variables
        .iter()
        .find(|(_, global)| global.name.as_deref() == Some("gobo_records"))
        .unwrap();
    for (index, entry) in module.entry_points.iter().enumerate() {
        assert_eq!(
            !info.get_entry_point(index)[table].is_empty(),
            entry.name == "fs_main",
            "{}",
            entry.name
        );
    }
}
