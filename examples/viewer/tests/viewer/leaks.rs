//! Places that no light should reach, at every softness.

use gobo_drivers::Driver;
use image::Rgb32FImage;

use crate::support::{Folder, project_file, render_on};

/// Checks that `measure` stays under `limit`, and that with no shadow it is far above.
fn check(scene: String, softnesses: &[f32], measure: fn(&Rgb32FImage) -> f32, limit: f32) {
    let folder = Folder::new();
    let draw = |driver, scene: String| {
        measure(&render_on(driver, &folder.write("scene.toml", scene), &[]))
    };
    assert!(draw(Driver::System, scene.replace("shadow = true", "")) > 10.0 * limit);
    for &driver in Driver::all() {
        for softness in softnesses {
            let leak = draw(driver, format!("{scene}shadow_softness = {softness}\n"));
            assert!(leak <= limit, "{driver:?}, softness {softness}: {leak}");
        }
    }
}

fn read(name: &str) -> String {
    std::fs::read_to_string(project_file(&format!("tests/leaks/{name}.toml"))).unwrap()
}

fn mean(picture: &Rgb32FImage) -> f32 {
    picture.iter().sum::<f32>() / picture.len() as f32
}

#[test]
fn behind_a_wall() {
    let max = |picture: &Rgb32FImage| picture.iter().copied().fold(0.0, f32::max);
    check(read("shadow-foot-5cm"), &[1.0, 2.0, 4.5, 8.0], max, 0.09);
    // The low light is half as bright on the floor, so it may leak half as much.
    for (light, limit) in [("[0, 7, -4]", 0.09), ("[4, 2, -8]", 0.045)] {
        check(read("shadow-foot-5cm").replace("[1, 4, -8]", light), &[2.0, 8.0], max, limit);
    }
}

#[test]
fn behind_a_wall_of_no_thickness() {
    check(read("shadow-foot-thin"), &[1.0, 2.0, 4.5, 8.0], mean, 0.013);
}

#[test]
fn inside_a_closed_box() {
    check(read("shadow-box"), &[1.0, 2.0, 8.0], mean, 0.013);
}

#[test]
fn behind_a_board_in_a_half_size_beam() {
    check(read("shadow-half-beam"), &[1.0, 8.0], |picture| picture[(41, 30)][0], 0.001);
}
