//! A patched material answers gobo's light as it answers its own.

use glam::{Vec3, Vec4};
use gobo::{
    Composer, Cone, Falloff, Feature, Image, Lighting, Patch, Projector, ProjectorShape, Spot,
};
use gobo_drivers::Driver;
use gobo_tests::own::{self, Case};
use gobo_tests::wall::View;
use gobo_tests::wgpu30::{Gobo, Gpu, LitWall, on_each_gpu};
use gobo_tests::{ON_AXIS, every_config, lit};

const LAMP: Vec3 = Vec3::new(-1.2, 0.8, 1.0);
const COLOR: Vec3 = Vec3::new(0.9, 0.7, 0.5);

fn wall(lamp: Vec3, lamp_color: Vec3) -> LitWall {
    LitWall { lamp, lamp_color, bulge: 1.8, ..Default::default() }
}

/// A spot that stands where the material's own lamp would, and falls off as that does.
fn stand_in(gpu: &Gpu, light: &str) -> Gobo {
    let mut gobo = gpu.gobo(every_config().remove(0).with(Feature::Projectors));
    let spot = Spot::looking_at(if light == "direction" { 1e4 * LAMP } else { LAMP }, ON_AXIS);
    let falloff = Falloff::Power { decay: if light == "inverse_square" { 2.0 } else { 0.0 } };
    let spot = spot.with_outer_angle(1.5).with_cone(Cone::Hard).with_falloff(falloff);
    gobo.add_spot(spot.with_color(COLOR).with_intensity(1.0)).unwrap();
    gobo.upload(&View::standard().camera()).unwrap();
    gobo
}

/// The linear light that the second picture has over the first.
fn gain(gpu: &Gpu, gobo: &Gobo, output: &str, pictures: [(LitWall, &str); 2]) -> Vec<Vec3> {
    let [before, after] = pictures.map(|(wall, wgsl)| wall.render(gpu, wgsl, gobo));
    let linear = |pixel: Vec4| {
        if output == "linear" { pixel.truncate() } else { lit::linear(output, pixel.truncate()) }
    };
    before.into_iter().zip(after).map(|(before, after)| linear(after) - linear(before)).collect()
}

/// The error that 97% of the pixels stay within, which leaves room for the edges of a ramp's bands.
fn error(got: &[Vec3], wanted: &[Vec3]) -> f32 {
    let mean = wanted.iter().sum::<Vec3>() / wanted.len() as f32;
    assert!(mean.min_element() > 0.0 && got.iter().all(|pixel| pixel.is_finite()));
    let off = |(got, wanted): (&Vec3, &Vec3)| {
        ((got - wanted).abs() / (wanted + 0.1 * mean)).max_element()
    };
    let mut errors: Vec<f32> = got.iter().zip(wanted).map(off).collect();
    errors.sort_by(f32::total_cmp);
    errors[errors.len() * 97 / 100]
}

/// How far what `patched` adds to `plain` is from what the twin's own light adds, with the material's lamp off and on.
fn mismatch(gpu: &Gpu, gobo: &Gobo, case: &Case, [plain, patched]: [&str; 2]) -> f32 {
    let own = [Vec3::ZERO, COLOR].map(|color| (wall(LAMP, color), case.twin.as_str()));
    let wanted: Vec<Vec3> =
        gain(gpu, gobo, case.output, own).iter().map(|own| own * case.scale).collect();
    // Half floats cannot hold a faint light on top of a bright one.
    let lamps = [Vec3::ZERO, Vec3::splat(0.4)].into_iter().take(if gpu.is_gl { 1 } else { 2 });
    let errors = lamps.map(|color| {
        let pictures = [plain, patched].map(|wgsl| (wall(Vec3::new(3.0, -2.0, 0.5), color), wgsl));
        error(&gain(gpu, gobo, case.output, pictures), &wanted)
    });
    errors.fold(0.0, f32::max)
}

fn case(name: &str) -> Case {
    own::cases().into_iter().find(|case| case.name == name).unwrap()
}

#[test]
fn a_gobo_light_adds_what_the_materials_own_would() {
    on_each_gpu(|gpu| {
        let mut faults = Vec::new();
        for case in own::cases() {
            let gobo = stand_in(gpu, case.light);
            let names = [case.source.clone(), lit::scramble(&case.source)];
            for source in names.iter().take(if gpu.driver == Driver::System { 2 } else { 1 }) {
                let patched = Patch::new().apply(gobo.config(), case.name, source).unwrap();
                let error = mismatch(gpu, &gobo, &case, [source, &patched.wgsl]);
                println!("{}: {error:.4}", case.name);
                // With names that mean nothing it may be in doubt, but never wrong in silence.
                let is_named = *source == case.source;
                let is_sure = patched.lighting == Lighting::Own && patched.warnings.is_empty();
                let is_fault = match is_named {
                    true => error >= 0.03 || (!is_sure && case.name != "own/per_vertex"),
                    false => error >= 0.03 && patched.warnings.is_empty(),
                };
                faults.extend(is_fault.then_some((case.name, is_named, error, patched.warnings)));
            }
        }
        assert!(faults.is_empty(), "{faults:#?}");
    });
}

#[test]
fn lambert_leaves_a_metal_dark() {
    on_each_gpu(|gpu| {
        let (case, gobo) = (case("own/metal"), stand_in(gpu, "point"));
        let patched =
            Patch::new().with_lambert(true).apply(gobo.config(), "m", &case.source).unwrap();
        assert!(mismatch(gpu, &gobo, &case, [&case.source, &patched.wgsl]) > 0.5);
    });
}

#[test]
fn one_patch_has_the_lighting_of_every_setting() {
    on_each_gpu(|gpu| {
        let (source, gobo) = (lit::source("own/coat_flags"), stand_in(gpu, "point"));
        let patched = Patch::new().apply(gobo.config(), "m", &source).unwrap();
        assert_eq!((patched.lighting, &patched.warnings[..]), (Lighting::Own, &[][..]));
        for flags in [&[][..], &["SHINY"], &["COAT"], &["SHINY", "COAT"]] {
            let mut composer = Composer::new(gobo.config()).unwrap();
            flags.iter().for_each(|flag| composer.define(flag, 1));
            let [plain, lit] =
                [&source, &patched.wgsl].map(|text| composer.compose("m", text).unwrap());
            let error = mismatch(
                gpu,
                &gobo,
                &Case { twin: plain.clone(), ..case("lit/lambert") },
                [&plain, &lit],
            );
            assert!(error < 0.03, "{flags:?}: {error}");
        }
    });
}

#[test]
fn a_given_albedo_or_normal_takes_the_place_of_the_materials_own() {
    on_each_gpu(|gpu| {
        let gobo = stand_in(gpu, "point");
        for (name, patch, [own, given]) in [
            (
                "own/metal",
                Patch::new().with_albedo("scene.tint"),
                ["textureSample(color_map, color_sampler, in.uv)", "scene.tint"],
            ),
            (
                "lit/normal_mapped",
                Patch::new().with_normal("in.normal"),
                ["in.normal) * b", "in.normal)[2]"],
            ),
            (
                "lit/view_space",
                Patch::new().with_normal("vec3f(0, 0.6, 0.8)"),
                ["normalize(in.normal)", "(object.view * vec4f(0, 0.6, 0.8, 0)).xyz"],
            ),
        ] {
            let case = case(name);
            assert!(case.source.contains(own));
            let case = Case { twin: case.source.replace(own, given), ..case };
            let patched = patch.apply(gobo.config(), name, &case.source).unwrap();
            let error = mismatch(gpu, &gobo, &case, [&case.source, &patched.wgsl]);
            assert!(error < 0.03, "{name}: {error}");
        }
    });
}

/// A black texture under paint takes gobo's light as a texture of the paint's colour does.
#[test]
fn a_lit_projector_paints_the_albedo_that_the_lighting_reads() {
    on_each_gpu(|gpu| {
        let (bare, mut painted) = (stand_in(gpu, "point"), stand_in(gpu, "point"));
        let paint = Image::from_rgba8([1, 1], vec![124, 231, 170, 255]).unwrap(); // 51, 204, 102 in sRGB
        let paint = painted.add_image(&paint).unwrap();
        let wide = ProjectorShape::Rect { width: 30.0, height: 30.0 };
        painted
            .add_projector(
                Projector::pointing(Vec3::ZERO, Vec3::NEG_Z, paint).with_shape(wide).with_lit(true),
            )
            .unwrap();
        painted.upload(&View::standard().camera()).unwrap();
        // The last has its light between the two factors of its albedo, and so is not painted in place.
        for name in ["own/metal", "own/shadowed_coat", "own/cel", "lit/one_expression"] {
            let source =
                lit::source(name).replace("(0.05 + scene", "(scene").replace(" * 0.5,", ",");
            let wgsl = Patch::new().apply(bare.config(), name, &source).unwrap().wgsl;
            let draw = |gobo: &Gobo, texture: [u8; 3]| -> Vec<Vec3> {
                let wall = LitWall { texture, tint: Vec3::ONE, ..wall(LAMP, Vec3::ZERO) };
                wall.render(gpu, &wgsl, gobo).into_iter().map(Vec4::truncate).collect()
            };
            let error = error(&draw(&painted, [0; 3]), &draw(&bare, [51, 204, 102]));
            assert!(error < 0.03, "{name}: {error}");
        }
    });
}
