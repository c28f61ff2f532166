//! The harness of gobo's GPU tests. A test that lacks its GPU fails.

#![allow(missing_docs, reason = "test support, not an API")]

pub mod awkward;
#[cfg(doctest)]
mod docs;
pub mod lit;
pub mod materials;
pub mod own;
pub mod random;
pub mod wall;
pub mod wgpu30;
pub mod wgpu31;

use glam::{Vec3, Vec4};
use gobo::shader::SourceError;
use gobo::{Cone, Config, Error, Feature, Image, Spot};

pub const FEATURES: &[Feature] = &[
    Feature::HdrImages,
    Feature::Culling,
    Feature::Projectors,
    Feature::Shadows,
    Feature::Haze,
    Feature::Optics,
    Feature::Profiles,
    Feature::ProjectorLights,
    Feature::OmniCookies,
    Feature::Layers,
    Feature::SoftShadows,
];

/// At the origin, facing -Z: 45°, hard edge, 100 cd. A wall at z = -2 gets 25 lx on the axis.
pub fn standard_spot() -> Spot {
    Spot::pointing(Vec3::ZERO, Vec3::NEG_Z)
        .with_outer_angle(45_f32.to_radians())
        .with_cone(Cone::Hard)
}

pub const ON_AXIS: Vec3 = Vec3::new(0.0, 0.0, -2.0);

pub fn image([width, height]: [u32; 2], pixel: impl Fn(u32, u32) -> [u8; 4]) -> Image {
    let pixels = (0..width * height).flat_map(|index| pixel(index % width, index / width));
    Image::from_rgba8([width, height], pixels.collect()).unwrap()
}

pub fn solid(size: [u32; 2], [r, g, b]: [u8; 3]) -> Image {
    image(size, |_, _| [r, g, b, 255])
}

/// Red at the top left, green at the top right, blue at the bottom left and white at the bottom right.
pub fn quadrants() -> Image {
    let colors = [[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255], [255; 4]];
    image([16, 16], |x, y| colors[(y / 8 * 2 + x / 8) as usize])
}

/// `sum |got - expected| / sum expected`, over RGB.
pub fn relative_error(got: &[Vec4], expected: &[Vec4]) -> f64 {
    assert_eq!(got.len(), expected.len());
    let total = |value: Vec4| f64::from(value.truncate().abs().element_sum());
    let sum: f64 = expected.iter().map(|&value| total(value)).sum();
    assert!(sum > 0.0, "the expected picture is black");
    got.iter().zip(expected).map(|(&a, &b)| total(a - b)).sum::<f64>() / sum
}

#[track_caller]
pub fn assert_close(got: Vec3, expected: Vec3, tolerance: f32) {
    assert!(got.abs_diff_eq(expected, tolerance), "got {got}, expected {expected} ± {tolerance}");
}

/// Sees the standard spot and the wall in front of it.
pub fn wide_camera() -> gobo::Camera {
    let view = glam::Mat4::from_translation(Vec3::new(0.0, 0.0, -12.0));
    let projection = glam::camera::rh::proj::directx::perspective(1.5, 1.5, 0.1, 200.0);
    gobo::Camera::new(view, projection, [600, 400])
}

pub fn source_error<T: std::fmt::Debug>(result: Result<T, Error>) -> SourceError {
    match result {
        Err(Error::Source(error)) => error,
        other => panic!("expected an error in the source, got {other:?}"),
    }
}

pub fn parse(wgsl: &str) -> naga::Module {
    let module = naga::front::wgsl::parse_str(wgsl)
        .unwrap_or_else(|error| panic!("{}", error.emit_to_string(wgsl)));
    let mut validator =
        naga::valid::Validator::new(Default::default(), naga::valid::Capabilities::all());
    validator.validate(&module).unwrap_or_else(|error| panic!("{}", error.emit_to_string(wgsl)));
    module
}

/// Plain spots and decals, for tests that build many pipelines. Drivers compile it much sooner.
pub fn lean_config() -> Config {
    let rare = [Feature::Optics, Feature::Profiles, Feature::ProjectorLights, Feature::OmniCookies];
    rare.into_iter().fold(Config::new(), Config::without)
}

/// Shader variants from the barest to the fullest: each with at most two features on, or at most two off.
pub fn every_config() -> Vec<Config> {
    let is_wanted = |on: &u32| on.count_ones().min(FEATURES.len() as u32 - on.count_ones()) <= 2;
    let configs = (0..1 << FEATURES.len()).filter(is_wanted).map(|on| {
        FEATURES.iter().enumerate().fold(Config::new(), |config, (bit, &feature)| {
            if on >> bit & 1 == 1 { config.with(feature) } else { config.without(feature) }
        })
    });
    let variants = |config: Config| {
        [(false, 1), (true, 1), (false, 8), (true, 8)]
            .map(|(webgl2, taps)| config.clone().with_webgl2(webgl2).with_anisotropy(taps))
    };
    configs.flat_map(variants).collect()
}
