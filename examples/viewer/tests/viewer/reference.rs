//! Renders against images that other renderers, or the formulas in f64, made.

use std::path::Path;

use gobo_drivers::Driver;

use crate::support::{Case, project_file, reference_cases, relative_error, render_on};

/// Checks every case whose name starts with `prefix`, and that there are `count` of them.
pub fn check_cases(scenes: &Path, prefix: &str, count: usize) {
    let cases = reference_cases(prefix);
    assert_eq!(cases.len(), count);
    let mut missed = Vec::new();
    for (Case { name, limit, expected }, &driver) in
        cases.iter().flat_map(|case| Driver::all().iter().map(move |driver| (case, driver)))
    {
        let error =
            relative_error(&render_on(driver, &scenes.join(format!("{name}.toml")), &[]), expected);
        println!("{name} {driver:?}: {error:.4} of {limit}");
        missed.extend((error > *limit).then_some((name, driver)));
    }
    assert!(missed.is_empty(), "over their limits: {missed:?}");
}

fn check(prefix: &str, count: usize) {
    check_cases(&project_file("tests/reference"), prefix, count);
}

#[test]
fn spots() {
    check("spot-", 15);
}

#[test]
fn many_lights() {
    check("many-", 1);
}

#[test]
fn projectors() {
    check("projector-", 5);
}

#[test]
fn shadows() {
    check("shadow-", 4);
}

#[test]
fn beams() {
    check("beam-", 1);
}

#[test]
fn masks() {
    check("mask-", 1);
}

#[test]
fn omni_lights() {
    check("omni-", 2);
}

#[test]
fn projector_lights() {
    check("lamp-", 5);
}

#[test]
fn layers_fades_and_soft_shadows() {
    ["layers", "decal-", "soft-"].into_iter().for_each(|prefix| check(prefix, 1));
}
