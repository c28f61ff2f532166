//! WGSL that was made for GPU layout version 1 still draws what it drew.

use glam::{Vec3, Vec4};
use gobo::{
    Blend, Cone, Config, Falloff, Feature, Haze, Image, Mapping, Mask, Optics, Profile, Projector,
    ProjectorShape, Shadow, Shutter, Spot,
};
use gobo_tests::wall::View;
use gobo_tests::wgpu30::{Casters, Gobo, Material, on_each_gpu, quad};
use gobo_tests::{FEATURES, image, quadrants, relative_error};

/// What the patcher did to the material `unlit`, written by hand.
const MATERIAL: &str = "
    @fragment fn main(@builtin(position) coordinate: vec4f) -> @location(0) vec4f {
        let surface = gobo_fragment_surface(coordinate);
        let projected = gobo_projectors(surface);
        let albedo = gobo_paint(projected.lit, vec3f(0.5));
        return vec4f(gobo_paint(projected.unlit, albedo + gobo_shade_lambert(surface, albedo)), 0.5);
    }";

fn path(name: &str) -> String {
    format!("{}/layout-1/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// One of twelve places before the wall, so that each light has a part of the picture.
fn place(index: u8) -> Vec3 {
    Vec3::new(f32::from(index % 4) * 1.2 - 1.8, f32::from(index / 4) * 1.2 - 1.2, -1.3)
}

fn add_spots(gobo: &mut Gobo, shadow: Option<Shadow>) {
    let stripes =
        image([32, 24], |x, y| [x as u8 * 8, y as u8 * 10, 255 * u8::from(x % 8 < 4), 255]);
    let bright = Image::from_rgba32f([2, 1], vec![2.0, 1.0, 0.0, 1.0, 0.0, 1.0, 3.0, 1.0]).unwrap();
    let [colors, stripes, bright] =
        [quadrants(), stripes, bright].map(|it| gobo.add_image(&it).unwrap());
    let table = Profile::from_ies(b"TILT=NONE\n1 -1 1 2 1 1 2 0 0 0 1 1 1 0 60 0 1.5 0").unwrap();
    let profile = gobo.add_profile(&table).unwrap();
    let turned = Optics::new().with_rotation(1.0);
    let shuttered = turned.with_shutters([Shutter::new(0.2, 0.3); 4]).with_mask(Mask::Luminance);
    let at = |index| {
        let spot = Spot::pointing(place(index), Vec3::NEG_Z).with_outer_angle(0.7);
        spot.with_intensity(3.0).with_cookie(colors)
    };
    let spots = [
        at(0).with_shadow(shadow),
        at(1).with_mapping(Mapping::Angular).with_cookie(bright).with_cone(Cone::Linear),
        at(2).with_mapping(Mapping::Fisheye).with_falloff(Falloff::Power { decay: 1.0 }),
        at(3).with_optics(turned.with_scale([0.4; 2]).with_tiling(true)).with_range(2.0),
        at(4).with_optics(turned).with_second_cookie(stripes).with_second_rotation(0.5),
        at(5)
            .with_optics(shuttered.with_aperture(0.3))
            .with_shadow(shadow.map(|it| it.with_radius(0.1))),
        at(6)
            .with_mapping(Mapping::Cube)
            .with_cookie(stripes)
            .with_outer_angle(1.3)
            .with_shadow(shadow),
        at(7).with_mapping(Mapping::Panorama).with_cookie(stripes).with_optics(turned),
        at(8).with_profile(profile).with_cookie(None),
        at(8).with_layers(2),
        at(9).with_intensity(0.0),
    ];
    spots.into_iter().for_each(|spot| _ = gobo.add_spot(spot).unwrap());
}

fn add_projectors(gobo: &mut Gobo, shadow: Option<Shadow>) {
    let slide = gobo.add_image(&quadrants()).unwrap();
    let at = |index| {
        let shape = ProjectorShape::FovY { fov_y: 1.3 };
        Projector::pointing(place(index), Vec3::NEG_Z, slide)
            .with_shape(shape)
            .with_edge_falloff(0.2)
    };
    let sun = Projector::sun([0.3, -0.2, -1.0], slide, 2.0).with_intensity(0.5);
    let projectors = [
        at(9).with_blend(Blend::Light).with_intensity(3.0).with_crop([0.2, 0.1, 0.6, 0.7]),
        at(10).with_lit(true).with_blend(Blend::Multiply),
        at(11).with_blend(Blend::Add).with_shadow(shadow),
        sun.with_shadow(shadow.map(|it| it.with_bounds([-3.0; 3], [3.0; 3]))),
    ];
    projectors.into_iter().for_each(|projector| _ = gobo.add_projector(projector).unwrap());
}

#[test]
fn released_wgsl_draws_the_same_pictures() {
    let every = FEATURES.iter().copied().fold(Config::new(), Config::with);
    on_each_gpu(|gpu| {
        let cases: &[_] = match gpu.is_gl {
            true => &[("printed-webgl2", &every, "every-feature")],
            false => &[
                ("printed", &Config::new(), "default"),
                ("patched", &Config::new(), "default"),
                ("printed-every-feature", &every, "every-feature"),
                ("patched-every-feature", &every, "every-feature"),
            ],
        };
        for &(name, config, picture) in cases {
            let (mut gobo, view) = (gpu.gobo(config.clone()), View::standard());
            let shadow = config.has(Feature::Shadows).then(|| Shadow::new().with_resolution(256));
            add_spots(&mut gobo, shadow);
            add_projectors(&mut gobo, shadow);
            gobo.set_haze(Haze::new(if shadow.is_some() { 0.2 } else { 0.0 })).unwrap();
            let blocker =
                |index| quad(place(index) - Vec3::Z * 0.35, Vec3::X * 0.1, Vec3::Y * 0.06);
            Casters::new(gpu, &gobo).draw(
                &mut gobo,
                &view.camera(),
                &[0, 5, 6, 11].map(blocker).concat(),
            );

            let saved = std::fs::read_to_string(path(&format!("{name}.wgsl"))).unwrap();
            let wgsl = if name.starts_with("printed") { saved + MATERIAL } else { saved };
            gobo.config().check_wgsl(&wgsl).unwrap();
            let material =
                Material { wgsl: &wgsl, lights: Some((&gobo, 1, 0)), ..Default::default() };
            let got = material.render(gpu, &view);
            let drawn = image::open(path(&format!("{picture}.exr"))).unwrap().into_rgba32f();
            let drawn = Vec::from_iter(drawn.pixels().map(|pixel| Vec4::from(pixel.0)));
            // By sixths of a row, so that a fault in one light cannot hide in the whole.
            let parts = got.chunks(16).zip(drawn.chunks(16));
            let error = parts.map(|(got, drawn)| relative_error(got, drawn)).fold(0.0, f64::max);
            assert!(error < 0.02, "{name}: {error}");
        }
    });
}
