//! Runs each example, which `cargo test` builds beside the tests.

use std::path::Path;
use std::process::Command;

use gobo_drivers::Driver;

/// The share of the example's picture that is brightly and colourfully lit.
fn lit_share(driver: Driver, name: &str) -> f32 {
    let test = std::env::current_exe().unwrap();
    let program = test.ancestors().nth(2).unwrap().join("examples").join(name);
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let output = driver
        .select(&mut Command::new(&program))
        .current_dir(folder)
        .output()
        .unwrap_or_else(|error| panic!("{program:?}: {error}"));
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let picture = image::open(folder.join(format!("{name}.png"))).unwrap().into_rgb8();
    let lit = picture
        .pixels()
        .filter(|pixel| pixel.0.iter().max().unwrap() - pixel.0.iter().min().unwrap() > 30);
    lit.count() as f32 / picture.pixels().len() as f32
}

#[test]
fn each_example_draws_its_light() {
    for &driver in Driver::all() {
        // The two balls have some colour of their own.
        let unlit = lit_share(driver, "before");
        assert!(unlit < 0.03, "{unlit}");
        for name in ["minimal", "after", "lean", "any_api", "depth_photo", "shadows"] {
            let share = lit_share(driver, name);
            assert!((unlit + 0.03..0.7).contains(&share), "{name} on {driver:?}: {share}");
        }
    }
}

#[test]
fn patching_changes_at_most_fifteen_lines() {
    let [before, after] =
        [include_str!("../examples/before.rs"), include_str!("../examples/after.rs")];
    let missing = |from: &str, other: &str| {
        from.lines().filter(|line| !other.lines().any(|kept| kept == *line)).count()
    };
    let changed = missing(after, before) + missing(before, after);
    assert!((1..=15).contains(&changed), "{changed}");
}
