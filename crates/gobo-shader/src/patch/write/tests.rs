use super::Splicer;
use crate::patch::expression::Expressions;
use crate::patch::testing::{material, planned};
use crate::patch::{Patch, Space};
use crate::{Composer, Config, Feature};
use gobo_core::text::source::Source;
use gobo_core::text::syntax::Syntax;

const MATTE: &str = "var c = a * (0.1 + u.radiance * max(dot(n, l), 0.0));";
const GLOSS: &str = "c += pow(max(dot(n, normalize(l + v)), 0.0), u.k);";

fn config() -> Config {
    Config::new().without(Feature::Projectors)
}

fn written(patch: &Patch, text: &str) -> String {
    let syntax = Syntax::new(Source { file: "m", text });
    let splicer = Splicer::new(&syntax, &config(), Space::World, &[]).unwrap();
    splicer.splice(&planned(patch, text), &Expressions::new())
}

fn composed(wgsl: &str, flags: &[&str]) -> String {
    let mut composer = Composer::new(&config()).unwrap();
    flags.iter().for_each(|flag| composer.define(flag, 1));
    composer.compose("m", wgsl).unwrap_or_else(|error| panic!("{error}"))
}

fn own_lighting(wgsl: &str) -> &str {
    let function = &wgsl[wgsl.find("fn gobo_own_lighting").unwrap()..];
    &function[..function.find("\n}").unwrap()]
}

#[test]
fn the_material_gains_two_insertions_and_keeps_its_lines() {
    let source = material(&format!("{MATTE}\n{GLOSS}\nreturn vec4f(c, 1.0);"));
    let wgsl = written(&Patch::new(), &source);
    let changed: Vec<&str> = source
        .lines()
        .zip(wgsl.lines())
        .filter(|(old, new)| old != new)
        .map(|(_, new)| new)
        .collect();
    assert!(changed.len() == 2 && changed[1].contains("gobo_own_lighting("), "{changed:?}");
    assert_eq!(own_lighting(&wgsl).matches("while ").count(), 1);
    assert!(!written(&Patch::new().with_lambert(true), &source).contains("gobo_own_lighting"));
}

#[test]
fn each_setting_gets_its_own_lighting_in_either_dialect() {
    for condition in [format!("\n#ifdef SHINY\n{GLOSS}\n#endif\n"), format!("@if(SHINY) {GLOSS}")] {
        let wgsl =
            written(&Patch::new(), &material(&format!("{MATTE}{condition}return vec4f(c, 1.0);")));
        for flags in [&[][..], &["SHINY"]] {
            assert_eq!(
                own_lighting(&composed(&wgsl, flags)).contains("pow("),
                !flags.is_empty(),
                "{condition}"
            );
        }
    }
}

#[test]
fn the_materials_globals_may_have_the_names_of_ours() {
    for name in ["gobo_l", "gobo_each", "gobo_sum", "own_n", "gobo_term_1", "sqrt"] {
        let source = material(&format!("{MATTE}{GLOSS}return vec4f(c, 1.0);"));
        let source = source.replace("u.k", name)
            + &format!("@group(0) @binding(3) var<uniform> {name}: f32;");
        let wgsl = written(&Patch::new(), &source);
        assert!(own_lighting(&wgsl).contains(&format!("0.0), {name}")), "{name}");
        composed(&wgsl, &[]);
    }
}
