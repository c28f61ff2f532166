//! Lit materials with Lambert's light, whose albedo, normal and join are inferred, drawn and measured.

use glam::{Vec3, Vec4};
use gobo::math::brdf::{ggx, lambert};
use gobo::{Composer, Config, Image, Patch, Projector, ProjectorShape, Spot};
use gobo_tests::lit::{self, Case};
use gobo_tests::wall::View;
use gobo_tests::wgpu30::{Gobo, Gpu, LitWall, on_each_gpu};
use gobo_tests::{every_config, relative_error};

fn spot() -> Spot {
    crate::patched::spot().with_intensity(12.0).with_color([1.0, 0.8, 0.9])
}

/// The barest compiles fastest.
fn config() -> Config {
    every_config().remove(0).with(gobo::Feature::Projectors)
}

fn lit_by_spot(gpu: &Gpu) -> Gobo {
    let mut gobo = gpu.gobo(config());
    gobo.add_spot(spot()).unwrap();
    gobo.upload(&View::standard().camera()).unwrap();
    gobo
}

fn patched(gobo: &Gobo, patch: &Patch, name: &str, source: &str) -> String {
    let patched =
        patch.apply(gobo.config(), name, source).unwrap_or_else(|error| panic!("{error}"));
    assert!(patched.warnings.is_empty(), "{name}: {:?}", patched.warnings);
    patched.wgsl
}

/// With the material's own lamp on and off. `gloss` is the highlight for a normal, a light and an eye.
#[track_caller]
fn assert_gains(
    gpu: &Gpu,
    gobo: &Gobo,
    case: &Case,
    [plain, lit]: [&str; 2],
    gloss: fn([Vec3; 3]) -> Vec3,
) {
    let view = View::standard();
    let gain = |point: Vec3| {
        let to_light = (spot().position - point).normalize();
        let gloss = gloss([case.normal(), to_light, (view.eye() - point).normalize()]);
        (spot().light_at(point) * (case.albedo() * lambert(case.normal(), to_light) + gloss))
            .extend(0.0)
    };
    let expected: Vec<Vec4> = view.points().map(gain).collect();
    for wall in [LitWall::default(), LitWall { lamp_color: Vec3::ZERO, ..Default::default() }] {
        let [before, after] = [plain, lit].map(|wgsl| wall.render(gpu, wgsl, gobo));
        let added = |(before, after): (&Vec4, &Vec4)| {
            (lit::linear(&case.output, after.truncate())
                - lit::linear(&case.output, before.truncate()))
            .extend(0.0)
        };
        let error =
            relative_error(&before.iter().zip(&after).map(added).collect::<Vec<_>>(), &expected);
        println!("{}: {error:.4}", case.name);
        assert!(error < 0.02, "{}: {error}", case.name);
    }
}

fn diffuse() -> Patch {
    Patch::new().with_lambert(true)
}

fn matte(_: [Vec3; 3]) -> Vec3 {
    Vec3::ZERO
}

#[test]
fn every_material_gains_the_right_light() {
    on_each_gpu(|gpu| {
        let gobo = lit_by_spot(gpu);
        for case in lit::cases() {
            let source = case.source();
            assert_gains(
                gpu,
                &gobo,
                &case,
                [&source, &patched(&gobo, &diffuse(), &case.name, &source)],
                matte,
            );
        }
    });
}

#[test]
fn so_it_does_when_its_names_mean_nothing() {
    on_each_gpu(|gpu| {
        let gobo = lit_by_spot(gpu);
        for case in lit::cases().iter().filter(|_| gpu.driver == gobo_drivers::Driver::System) {
            let source = lit::scramble(&case.source());
            assert!(!source.contains("tint") && !source.contains("lamp"));
            assert_gains(
                gpu,
                &gobo,
                case,
                [&source, &patched(&gobo, &diffuse(), &case.name, &source)],
                matte,
            );
        }
    });
}

#[test]
fn one_patch_is_right_under_every_setting() {
    on_each_gpu(|gpu| {
        let gobo = lit_by_spot(gpu);
        let source = Case::new("conditions", "", "", "").source();
        let wgsl = patched(&gobo, &Patch::new(), "conditions", &source);
        let settings = if gpu.driver == gobo_drivers::Driver::System { 0..16 } else { 15..16 };
        for setting in settings {
            let mut composer = Composer::new(gobo.config()).unwrap();
            let mut choose = |bit: u8, flag: &str, [unset, set]: [&'static str; 2]| {
                (setting >> bit & 1 == 1).then(|| composer.define(flag, 1)).map_or(unset, |()| set)
            };
            let albedo = choose(0, "TEXTURED", ["tint", "tint*texture"]);
            let normal = choose(1, "BUMPY", ["vertex", "mapped"]);
            let output =
                [choose(2, "FOG", ["linear", "fog"]), choose(3, "MAPPED", ["linear", "reinhard"])];
            let [plain, lit] =
                [&source, &wgsl].map(|text| composer.compose("conditions", text).unwrap());
            assert_gains(
                gpu,
                &gobo,
                &Case::new("conditions", albedo, normal, &output.join("+")),
                [&plain, &lit],
                matte,
            );
        }
    });
}

#[test]
fn what_is_given_wins_and_the_rest_is_inferred() {
    on_each_gpu(|gpu| {
        let (gobo, p) = (lit_by_spot(gpu), diffuse);
        for (case, patch, gloss) in [
            (
                Case::new("cook_torrance", "tint", "mapped", "reinhard+gamma"),
                p().with_albedo("scene.tint"),
                matte as fn(_) -> _,
            ),
            (
                Case::new("cook_torrance", "texture", "vertex", "reinhard+gamma"),
                p().with_normal("in.n"),
                matte,
            ),
            (
                Case::new("tone_mapped", "texture", "vertex", "reinhard+gamma"),
                p().with_variable("color"),
                matte,
            ),
            (
                Case::new("in_a_function", "vertex", "mapped", "exponential"),
                p().with_albedo("v.shade"),
                matte,
            ),
            (
                Case::new("filmic", "texture", "vertex", "fog+aces+srgb"),
                p().with_brdf("a / GOBO_PI"),
                matte,
            ),
            (
                Case::new("view_space", "tint", "vertex", "linear"),
                p().with_ggx("vec3(0.5)", "0.6"),
                |[n, l, v]| ggx(n, l, v, Vec3::splat(0.5), 0.6),
            ),
        ] {
            let source = case.source();
            assert_gains(
                gpu,
                &gobo,
                &case,
                [&source, &patched(&gobo, &patch, &case.name, &source)],
                gloss,
            );
        }
    });
}

/// On a black surface with highlights, which scaling the colour could not do.
#[test]
fn a_lit_projector_replaces_the_albedo_in_the_materials_own_lighting() {
    const PAINT: [u8; 3] = [51, 204, 102];
    on_each_gpu(|gpu| {
        let mut gobo = gpu.gobo(config());
        let paint = Image::from_rgba8([1, 1], vec![124, 231, 170, 255]).unwrap(); // PAINT in sRGB
        let wide = ProjectorShape::Rect { width: 30.0, height: 30.0 };
        let paint = gobo.add_image(&paint).unwrap();
        gobo.add_projector(
            Projector::pointing(Vec3::ZERO, Vec3::NEG_Z, paint).with_shape(wide).with_lit(true),
        )
        .unwrap();
        gobo.upload(&View::standard().camera()).unwrap();
        // Its albedo is two factors with the lighting between them, so it can only be scaled.
        for case in lit::cases().iter().filter(|case| case.name != "one_expression") {
            let with_albedo = |texture: [u8; 3]| match case.albedo.contains("texture") {
                true => LitWall {
                    texture,
                    tint: Vec3::ONE,
                    vertex_color: Vec3::ONE,
                    ..Default::default()
                },
                false => LitWall {
                    tint: Vec3::from(texture.map(f32::from)) / 255.0,
                    vertex_color: Vec3::ONE,
                    ..Default::default()
                },
            };
            let source = case.source();
            let got = with_albedo([0; 3]).render(
                gpu,
                &patched(&gobo, &Patch::new(), &case.name, &source),
                &gobo,
            );
            let error = relative_error(&got, &with_albedo(PAINT).render(gpu, &source, &gobo));
            assert!(error < 0.01, "{}: {error}", case.name);
        }
    });
}
