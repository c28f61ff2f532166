//! Manufacturers' IES files and other projects' models, which cannot be shipped with gobo.
//!
//! Set `GOBO_REAL_FILES` to a folder that holds `ies/` and `gltf/`, and pass `--ignored`.

use std::f32::consts::PI;
use std::path::PathBuf;

use glam::{Vec2, Vec3};
use gobo::{Profile, Spot};
use image::Rgb32FImage;

use crate::reference::check_cases;
use crate::support::{Folder, project_file, relative_error, render};

fn root() -> PathBuf {
    std::env::var_os("GOBO_REAL_FILES").expect("GOBO_REAL_FILES names the folder").into()
}

fn files(kind: &str) -> Vec<PathBuf> {
    let paths: Vec<_> =
        root().join(kind).read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(!paths.is_empty());
    paths
}

#[test]
#[ignore = "needs GOBO_REAL_FILES"]
fn the_ies_reference_cases() {
    let folder = Folder::new();
    for name in ["ies-medium-scatter", "ies-star-focused", "ies-b1-module"]
        .map(|case| format!("{case}.toml"))
    {
        let scene = std::fs::read_to_string(project_file("tests/reference").join(&name)).unwrap();
        folder.write(&name, scene.replace("../files", root().to_str().unwrap()));
    }
    check_cases(&folder.path(""), "ies-", 3);
}

/// The lamp lies on its side, so that the floor shows it from its axis to straight behind.
#[test]
#[ignore = "needs GOBO_REAL_FILES"]
fn every_profile_draws_what_its_table_says() {
    let spot = Spot::pointing(Vec3::Y, [1.0, -0.2, 0.1])
        .with_intensity(1.0)
        .with_outer_angle(PI)
        .with_inner_angle(PI);
    for path in files("ies") {
        let got = Folder::new().render(format!(
            "[image]\nwidth = 96\nheight = 96\n[camera]\nposition = [0, 4, 0]\ntarget = [0, 0, 0]\nfov_y = 90\n\
             [[object]]\nscale = [99, 1, 99]\nalbedo = [1, 1, 1]\n\
             [[spot]]\nposition = [0, 1, 0]\ntarget = [1, 0.8, 0.1]\nintensity = 1\nouter_angle = 180\ninner_angle = 180\nies = '{}'",
            path.display(),
        ));
        let profile = Profile::from_ies(&std::fs::read(&path).unwrap()).unwrap();
        let expected = Rgb32FImage::from_fn(96, 96, |x, y| {
            let on_floor = (Vec2::new(x as f32, y as f32) + 0.5) / 12.0 - 4.0;
            let point = Vec3::new(on_floor.x, 0.0, on_floor.y);
            (spot.light_at(point) * spot.profile_candela(point, &profile)
                / (PI * point.distance(Vec3::Y)))
            .to_array()
            .into()
        });
        let error = relative_error(&got, &expected);
        println!("{}: {error:.4}", path.display());
        assert!(error < 0.005, "{path:?}: {error}");
    }
}

#[test]
#[ignore = "needs GOBO_REAL_FILES"]
fn every_model_opens_and_is_lit_by_its_spots() {
    for path in files("gltf") {
        let has_spots = !gobo::gltf::Lights::open(&path).unwrap().spots.is_empty();
        let lit = render(&path, &["--size", "160x90"])
            .pixels()
            .filter(|pixel| pixel.0 != [0.0; 3])
            .count();
        assert_eq!(lit > 100, has_spots, "{path:?}: {lit} lit pixels");
    }
}
