//! Projectors in the forward material.

use fastrand::Rng;
use glam::{Vec2, Vec3, Vec4, Vec4Swizzles};
use gobo::math::projection::paint;
use gobo::math::{Texels, brdf::lambert};
use gobo::shader::SourceErrorKind;
use gobo::{
    Blend, Config, Error, Feature, ImageId, Patch, Program, ProgramId, Projector, ProjectorShape,
};
use gobo_tests::wall::View;
use gobo_tests::wgpu30::{Material, Probe, on_each_gpu};
use gobo_tests::{
    ON_AXIS, assert_close, image, quadrants, random, relative_error, solid, source_error,
    wide_camera,
};

use crate::patched::spot;

/// Albedo 0.5 under an ambient light of 0.4.
const SHADE: &str = "let p = gobo_projectors(GoboSurface(a.xyz, d.xyz, b.xyz, c.xyz));
    return vec4f(gobo_paint(p.unlit, 0.4 * gobo_paint(p.lit, vec3f(0.5))), 0.0);";

pub fn slide(image: ImageId) -> Projector {
    Projector::pointing(Vec3::ZERO, Vec3::NEG_Z, image)
        .with_shape(ProjectorShape::FovY { fov_y: 1.2 })
}

#[test]
fn random_stacks_match_the_twin_in_the_order_added() {
    on_each_gpu(|gpu| {
        let (mut rng, mut gobo) = (Rng::with_seed(31), gpu.gobo(Config::new()));
        let probe = Probe::new(gpu, &gobo, SHADE);
        let mut painted = 0;
        for _ in 0..64 {
            let mut add = |_| {
                let picture = random::image(&mut rng);
                let projector = random::projector(&mut rng, gobo.add_image(&picture).unwrap());
                (gobo.add_projector(projector).unwrap(), projector, picture)
            };
            let mut stack: Vec<_> = (0..24).map(&mut add).collect();
            gobo.remove_projector(stack.remove(3).0).unwrap();
            gobo.upload(&wide_camera()).unwrap();
            let mut sample = |(_, projector, picture): &(_, Projector, gobo::Image)| {
                let uv = Vec2::new(rng.f32(), rng.f32()) * 1.2 - 0.1;
                let point = random::point_in_frame(&mut rng, projector, picture.aspect(), uv);
                [point.extend(0.0), Vec4::ZERO, Vec4::ZERO, random::direction(&mut rng).extend(0.0)]
            };
            let inputs: Vec<_> = stack.iter().cycle().take(92).map(&mut sample).collect();
            for (got, [point, _, _, normal]) in probe.run(&gobo, &inputs).into_iter().zip(inputs) {
                let apply = |lit: bool, color: Vec3| {
                    let coats = stack.iter().filter(|(_, projector, _)| projector.lit == lit);
                    coats.fold(color, |color, (_, projector, picture)| {
                        paint(projector.paint_at(point.xyz(), normal.xyz(), picture), color)
                    })
                };
                let expected = apply(false, 0.4 * apply(true, Vec3::splat(0.5)));
                assert_close(got.xyz(), expected, 0.012 * expected.max_element().max(1.0));
                painted += usize::from(expected != Vec3::splat(0.2));
            }
            stack.into_iter().for_each(|(id, ..)| gobo.remove_projector(id).unwrap());
        }
        assert!(painted > 3000, "{painted}");
    });
}

#[test]
fn a_minified_slide_averages_and_a_refused_change_disturbs_nothing() {
    on_each_gpu(|gpu| {
        let mut gobo = gpu.gobo(Config::new());
        let probe = Probe::new(gpu, &gobo, SHADE);
        let checker =
            gobo.add_image(&image([256, 256], |x, y| {
                if (x + y) % 2 == 0 { [255; 4] } else { [0, 0, 0, 255] }
            }))
            .unwrap();
        let id = gobo.add_projector(slide(checker)).unwrap();
        assert!(matches!(
            gobo.set_projector(id, slide(checker).with_far(0.0)),
            Err(Error::Field(_))
        ));
        let unknown = slide(checker).with_program(ProgramId::from_bits(1));
        assert!(matches!(gobo.set_projector(id, unknown), Err(Error::StaleHandle(_))));
        assert!(matches!(gobo.remove_image(checker), Err(Error::InUse(_))));
        let points: Vec<_> = (0..200)
            .map(|i| ON_AXIS + Vec3::new(1.0, 0.7, 0.0) * (i as f32 * 0.0123 - 1.2))
            .collect();
        probe
            .on_wall(&mut gobo, &points, 0.05)
            .into_iter()
            .for_each(|got| assert_close(got, Vec3::splat(0.5), 0.02));

        let off =
            gpu.gobo(Config::new().without(Feature::Projectors)).add_projector(slide(checker));
        assert!(matches!(off, Err(Error::FeatureOff { feature: Feature::Projectors, .. })));
    });
}

#[test]
fn a_patched_material_lights_a_lit_decal_with_its_own_light_too() {
    let source = |body: &str| format!("@fragment fn main() -> @location(0) vec4f {{ {body} }}");
    on_each_gpu(|gpu| {
        let (mut gobo, view) = (gpu.gobo(Config::new()), View::standard());
        let [decal, glow] = [
            image([2, 2], |x, y| [255 * x as u8, 255 * y as u8, 90, 200]),
            solid([1, 1], [0, 0, 90]),
        ];
        let lit = slide(gobo.add_image(&decal).unwrap()).with_lit(true).with_edge_falloff(0.1);
        let unlit = slide(gobo.add_image(&glow).unwrap())
            .with_blend(Blend::Add)
            .with_lens_shift([0.4, 0.0])
            .with_edge_falloff(0.1);
        [unlit, lit].into_iter().for_each(|projector| _ = gobo.add_projector(projector).unwrap());
        gobo.add_spot(spot()).unwrap();
        gobo.upload(&view.camera()).unwrap();

        // The material's own light is 0.3 in each, except where the colour is itself the albedo.
        for (body, patch, own_light) in [
            (
                "let base = vec3f(0.5); return vec4f(base * 0.3, 1.0);",
                Patch::new().with_albedo_variable("base"),
                0.3,
            ),
            (
                "var base = vec4f(1.0); base *= 0.5; let c = base * 0.3; return c;",
                Patch::new().with_albedo_variable("base"),
                0.3,
            ),
            (
                "let base = vec3f(0.5); let c = base * 0.3; return c.rgbb;",
                Patch::new().with_albedo_variable("base").with_variable("c"),
                0.3,
            ),
            ("return vec4f(0.15);", Patch::new().with_albedo("vec3f(0.5)"), 0.3),
            ("return vec4f(0.5);", Patch::new(), 1.0),
        ] {
            let wgsl =
                patch.apply(&gobo.config().clone().with_group(1), "m", &source(body)).unwrap().wgsl;
            let got = Material { wgsl: &wgsl, lights: Some((&gobo, 1, 0)), ..Default::default() }
                .render(gpu, &view);
            let expected = view.points().map(|point| {
                let light = own_light
                    + spot().light_at(point)
                        * lambert(Vec3::Z, (spot().position - point).normalize());
                let albedo = paint(lit.paint_at(point, Vec3::Z, &decal), Vec3::splat(0.5));
                paint(unlit.paint_at(point, Vec3::Z, &glow), albedo * light).extend(0.0)
            });
            let error = relative_error(&got, &expected.collect::<Vec<_>>());
            assert!(error < 0.004, "{body}: {error}");
        }
    });
}

#[test]
fn each_projector_chooses_its_own_program() {
    let behind =
        "fn behind(at: GoboPoint) -> vec2f { return gobo_uv_from_st(at.local.xy / -at.local.z); }";
    let tinted = "fn tinted(hit: GoboHit) -> vec4f { return gobo_projector_texel(hit) * hit.at.parameters; }";
    let mut config = Config::new();
    let behind =
        config.add_program(Program::new("behind.wgsl", behind).with_mapping("behind")).unwrap();
    let tinted =
        config.add_program(Program::new("tinted.wgsl", tinted).with_sampling("tinted")).unwrap();
    on_each_gpu(|gpu| {
        let mut gobo = gpu.gobo(config.clone());
        let plain = slide(gobo.add_image(&quadrants()).unwrap()).with_back_faces(true);
        gobo.add_projector(plain.with_program(behind).with_near(1.0).with_far(2.2)).unwrap();
        gobo.add_projector(
            plain
                .with_program(tinted)
                .with_parameters([0.25, 1.0, 1.0, 1.0])
                .with_near(3.0)
                .with_far(5.0),
        )
        .unwrap();
        gobo.add_projector(plain.with_near(6.0)).unwrap();
        let imports = "#import gobo::{surface::GoboSurface, projectors::gobo_projectors, projection::gobo_paint}";
        for probe in [Probe::new(gpu, &gobo, SHADE), Probe::importing(gpu, &gobo, imports, SHADE)] {
            for (z, expected) in
                [(2.0, Vec3::X), (2.5, Vec3::splat(0.2)), (-4.0, Vec3::X * 0.25), (-7.0, Vec3::X)]
            {
                assert_close(probe.at(&mut gobo, [-0.5, 0.5, z]), expected, 0.003);
            }
        }
    });
}

#[test]
fn a_program_that_does_not_fit_is_an_error_in_its_own_file() {
    let add =
        |wgsl: &str| Config::new().add_program(Program::new("mine.wgsl", wgsl).with_mapping("uv"));
    for (wgsl, kind, line) in [
        ("fn other() {}", SourceErrorKind::Hook, 1),
        ("\n\nfn uv(at: GoboPoint) -> vec3f { return at.local; }", SourceErrorKind::Hook, 3),
        ("\nfn uv(at: GoboPoint) -> vec2f { return oops; }", SourceErrorKind::Invalid, 2),
    ] {
        let error = source_error(add(wgsl));
        assert_eq!(
            (error.kind, error.file.as_str(), error.line),
            (kind, "mine.wgsl", line),
            "{error}"
        );
    }
    let mut config = Config::new();
    let bound =
        "@group(1) @binding(0) var<uniform> u: vec2f;\nfn uv(at: GoboPoint) -> vec2f { return u; }";
    config.add_program(Program::new("mine.wgsl", bound).with_mapping("uv")).unwrap();
    assert_eq!(source_error(config.wgsl()).kind, SourceErrorKind::BindingClash);
    // The material has a `u` too, and takes group 0.
    assert_eq!(
        Patch::new().apply(&config, "m", &gobo_tests::materials::read("unlit")).unwrap().group,
        2
    );
}
