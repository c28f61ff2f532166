//! A host pays only for what its lights use, and can compile everything ahead.

use glam::{UVec2, Vec3, Vec4};
use gobo::wgpu30::{BeamPass, BeamQuality, ProjectorPass, Screen};
use gobo::{
    Blend, Config, Feature, Features, Haze, Image, Optics, Patch, Profile, Projector, Shadow, Spot,
};
use gobo_tests::wall::View;
use gobo_tests::wgpu30::{Casters, Gobo, Gpu, Material, Probe, Target, on_each_gpu, quad};
use gobo_tests::{
    FEATURES, ON_AXIS, assert_close, materials, quadrants, relative_error, standard_spot,
};

const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba16Float;

fn every_feature() -> Config {
    FEATURES.iter().copied().fold(Config::new(), Config::with)
}

/// Adds a light that needs `feature`, and returns all that it needs.
fn add_light(gobo: &mut Gobo, feature: Feature) -> Features {
    let colors = gobo.add_image(&quadrants()).unwrap();
    let (spot, slide) =
        (standard_spot().with_cookie(colors), Projector::pointing(Vec3::Z, Vec3::NEG_Z, colors));
    let bright = Image::from_rgba32f([1, 1], vec![2.0, 1.0, 0.5, 1.0]).unwrap();
    let table = Profile::from_ies(b"TILT=NONE\n1 -1 1 2 1 1 2 0 0 0 1 1 1 0 60 0 1.5 0").unwrap();
    let spot = match feature {
        Feature::HdrImages => spot.with_cookie(gobo.add_image(&bright).unwrap()),
        Feature::Optics => spot.with_optics(Optics::new().with_rotation(1.0)),
        Feature::Profiles => spot.with_profile(gobo.add_profile(&table).unwrap()),
        Feature::OmniCookies => Spot::omni(Vec3::ZERO).with_cookie(colors),
        Feature::Shadows => spot.with_shadow(Shadow::new().with_resolution(64)),
        Feature::SoftShadows => {
            spot.with_shadow(Shadow::new().with_resolution(64).with_radius(0.2))
        }
        Feature::Layers => spot.with_layers(1),
        _ => spot,
    };
    gobo.add_spot(spot).unwrap();
    match feature {
        Feature::Projectors => _ = gobo.add_projector(slide.with_lit(true)).unwrap(),
        Feature::ProjectorLights => _ = gobo.add_projector(slide.with_blend(Blend::Light)).unwrap(),
        Feature::Haze => gobo.set_haze(Haze::new(0.2)).unwrap(),
        _ => {}
    }
    [feature]
        .into_iter()
        .chain((feature == Feature::SoftShadows).then_some(Feature::Shadows))
        .collect()
}

fn draw(gpu: &Gpu, gobo: &Gobo, config: &Config) -> Vec<Vec4> {
    let wgsl = &Patch::new().apply(config, "m", &materials::read("unlit")).unwrap().wgsl;
    config.check_wgsl(wgsl).unwrap();
    Material { wgsl, lights: Some((gobo, 1, 0)), ..Default::default() }
        .render(gpu, &View::standard())
}

#[test]
fn the_config_in_use_draws_what_the_whole_config_does() {
    on_each_gpu(|gpu| {
        for &feature in FEATURES.iter().filter(|&&feature| feature != Feature::Culling) {
            let mut gobo = gpu.gobo(every_feature());
            assert_eq!(gobo.features_in_use(), Features::default());
            let needed = add_light(&mut gobo, feature);
            assert_eq!(gobo.features_in_use(), needed);
            let blocker = quad(Vec3::new(0.2, 0.1, -1.0), Vec3::X * 0.2, Vec3::Y * 0.2);
            Casters::new(gpu, &gobo).draw(&mut gobo, &View::standard().camera(), &blocker);
            assert_eq!(gobo.features_in_use(), needed);

            let lean = gobo.config_in_use();
            assert_eq!(lean.features(), needed.with(Feature::Culling).with(Feature::Layers));
            let [lean, whole] = [&lean, gobo.config()].map(|config| draw(gpu, &gobo, config));
            assert!(relative_error(&lean, &whole) < 1e-3, "{feature:?}");
        }
    });
}

#[test]
fn a_dark_light_gets_no_list_entry_and_no_shadow_map_until_it_is_lit() {
    const COUNTS: &str = "var lights = gobo_lights(GoboSurface(a.xyz, d.xyz, b.xyz, c.xyz));
        var sum = vec4f(f32(lights.listed), 0.0, 0.0, 0.0);
        while gobo_next_light(&lights) { sum += vec4f(0.0, 1.0, lights.color.r, 0.0); }
        return sum;";
    on_each_gpu(|gpu| {
        let culled = gobo_tests::lean_config().with(Feature::Shadows);
        for (config, listed) in [(culled.clone(), 0.0), (culled.without(Feature::Culling), 1.0)] {
            let mut gobo = gpu.gobo(config);
            let (probe, casters) = (Probe::new(gpu, &gobo, COUNTS), Casters::new(gpu, &gobo));
            let lit = standard_spot().with_shadow(Shadow::new().with_resolution(64));
            let id = gobo.add_spot(lit.with_intensity(0.0)).unwrap();
            let aside = quad(Vec3::X * 9.0, Vec3::X, Vec3::Y);
            for (spot, is_lit) in [
                (lit.with_intensity(0.0), false),
                (lit, true),
                (lit.with_color(Vec3::ZERO), false),
                (lit, true),
            ] {
                gobo.set_spot(id, spot).unwrap();
                gobo.casters_moved();
                let maps = casters.draw(&mut gobo, &View::standard().camera(), &aside);
                let got =
                    probe.run(&gobo, &[[ON_AXIS.extend(0.0), Vec4::ZERO, Vec4::ZERO, Vec4::Z]]);
                let wanted = if is_lit { Vec3::new(1.0, 1.0, 25.0) } else { Vec3::X * listed };
                assert_close(got[0].truncate(), wanted, 1e-3);
                assert_eq!(maps, usize::from(is_lit));
            }
        }
    });
}

#[test]
fn a_dark_light_has_no_beam_and_a_dark_sun_keeps_its_tint() {
    let mut rig = gobo::shader::Rig::new(every_feature()).unwrap();
    rig.set_haze(Haze::new(0.1)).unwrap();
    let id = rig.add_spot(standard_spot()).unwrap();
    for (intensity, has_beam) in [(1.0, true), (0.0, false), (1.0, true)] {
        rig.set_spot(id, standard_spot().with_intensity(intensity)).unwrap();
        rig.pack(&[View::standard().camera()], |_| {}).unwrap();
        assert_eq!(!rig.draws(0).unwrap().1.is_empty(), has_beam);
    }
    on_each_gpu(|gpu| {
        let mut gobo = gpu.gobo(Config::new());
        let red = gobo.add_image(&gobo_tests::solid([2, 2], [255, 0, 0])).unwrap();
        gobo.add_projector(Projector::sun(Vec3::NEG_Z, red, 2.0).with_intensity(0.0)).unwrap();
        let body = "return vec4f(gobo_sun_tint(GoboSurface(a.xyz, d.xyz, b.xyz, c.xyz)), 0.0);";
        assert_close(Probe::new(gpu, &gobo, body).at(&mut gobo, ON_AXIS), Vec3::X, 1e-3);
    });
}

/// wgpu numbers the pipelines that a pass holds, and its `Debug` text shows them.
fn pipelines(pass: &impl std::fmt::Debug) -> usize {
    format!("{pass:?}").matches("Ok(RenderPipeline").count()
}

#[test]
fn a_compiled_pass_builds_nothing_more_and_compiling_changes_no_pixel() {
    on_each_gpu(|gpu| {
        let (mut gobo, view) = (gpu.gobo(every_feature()), View::standard());
        gobo.compile();
        let (target, wgsl) =
            (Target::with(gpu, view.size * 3, FORMAT, 1, false), &materials::read("unlit"));
        let view = View { size: view.size * 3, ..view };
        gpu.submit(|encoder| {
            Material { wgsl, ..Default::default() }.record(
                gpu,
                &mut target.pass(encoder, true),
                &target,
                &view,
                0,
            )
        });
        let (unlit, screen) =
            (target.read(gpu), Screen::new(&target.color, target.depth.texture()));
        let (mut beams, mut decals) =
            (BeamPass::new(&gobo, FORMAT).unwrap(), ProjectorPass::new(&gobo, FORMAT).unwrap());
        beams.narrow_to(Features::default());
        beams.set_quality(BeamQuality::Half);
        beams.compile(&gobo, screen).unwrap();
        decals.compile(&gobo, screen).unwrap();
        assert_eq!(target.read(gpu), unlit);
        let built = [pipelines(&beams), pipelines(&decals)];
        assert_eq!(built, [8, 2]);

        // One beam is seen from its side and gets a table. The other holds the eye, and is marched.
        _ = add_light(&mut gobo, Feature::Projectors);
        gobo.set_haze(Haze::new(0.2)).unwrap();
        gobo.add_spot(Spot::looking_at([-3.0, 0.0, -1.0], [0.0, 0.0, -1.0])).unwrap();
        gobo.add_spot(Spot::omni(Vec3::ZERO).with_layers(1)).unwrap();
        gobo.upload(&view.camera()).unwrap();
        let tiny = Target::with(gpu, UVec2::ONE, FORMAT, 1, false);
        decals.compile(&gobo, Screen::new(&tiny.color, tiny.depth.texture())).unwrap();
        gpu.submit(|encoder| {
            decals.draw_lit(&gobo, encoder, screen).unwrap();
            beams.draw(&gobo, encoder, screen).unwrap();
        });
        assert_eq!([pipelines(&beams), pipelines(&decals)], built);
        assert!(relative_error(&target.read(gpu), &unlit) > 0.1);
    });
}

#[test]
fn a_narrowed_beam_pass_adds_a_feature_that_the_lights_come_to_need() {
    on_each_gpu(|gpu| {
        let (mut gobo, view) = (gpu.gobo(Config::new().with(Feature::Haze)), View::standard());
        let mut passes = [(); 2].map(|()| BeamPass::new(&gobo, FORMAT).unwrap());
        passes[0].narrow_to(Features::default());
        _ = add_light(&mut gobo, Feature::Optics);
        gobo.set_haze(Haze::new(0.2)).unwrap();
        gobo.upload(&view.camera()).unwrap();
        let [narrowed, whole] = passes.map(|mut pass| {
            let target = Target::with(gpu, view.size, FORMAT, 1, false);
            gpu.submit(|encoder| {
                drop(target.pass(encoder, true));
                pass.draw(&gobo, encoder, Screen::new(&target.color, target.depth.texture()))
                    .unwrap();
            });
            target.read(gpu)
        });
        assert!(relative_error(&narrowed, &whole) < 2e-3);
    });
}

#[test]
fn a_light_that_misses_comes_only_on_request_and_is_black() {
    let body = |yields_misses| {
        format!(
            "var lights = gobo_lights(GoboSurface(a.xyz, d.xyz, b.xyz, c.xyz));
            lights.yields_misses = {yields_misses};
            var sum = vec4f(0.0);
            while gobo_next_light(&lights) {{ sum += vec4f(1.0, lights.color.r, length(lights.to_light), 0.0); }}
            return sum;"
        )
    };
    on_each_gpu(|gpu| {
        let mut gobo = gpu.gobo(Config::new().without(Feature::Culling));
        for spot in [Spot::pointing(Vec3::ZERO, Vec3::Z), standard_spot(), Spot::omni(ON_AXIS)] {
            gobo.add_spot(spot).unwrap();
        }
        for (yields_misses, count) in [(false, 1.0), (true, 3.0)] {
            let got = Probe::new(gpu, &gobo, &body(yields_misses)).at(&mut gobo, ON_AXIS);
            assert_close(got, Vec3::new(count, 25.0, count), 1e-3);
        }
    });
}
