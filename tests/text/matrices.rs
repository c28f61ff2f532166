//! Some Adreno drivers miscompile a function that takes a matrix by value, alone or within a struct.

use gobo::{Config, Patch};
use gobo_core::passes::{BEAM_PASS, PROJECTOR_PASS, ScreenInputs, screen_wgsl, video_wgsl};
use gobo_tests::{FEATURES, lit, own, parse};
use naga::{Handle, Module, Type, TypeInner};

/// The highlight's axis comes from a matrix that a loop makes, so gobo's function must be given it.
const TURNED: &str = "@fragment fn fs(in: In) -> @location(0) vec4f {
    let n = normalize(in.n);
    var turn = mat3x3f(vec3f(1, 0, 0), vec3f(0, 1, 0), n);
    for (var i = 0; i < i32(in.uv.x); i++) { turn *= turn; }
    let l = normalize(scene.lamp.xyz - in.p);
    let gloss = pow(max(dot(n, turn * normalize(l + normalize(scene.eye.xyz - in.p))), 0.0), 8.0);
    return vec4f((scene.tint.rgb * max(dot(n, l), 0.0) + gloss) * scene.lamp_color.rgb, 1.0);
}";

fn holds_a_matrix(module: &Module, ty: Handle<Type>) -> bool {
    match &module.types[ty].inner {
        TypeInner::Matrix { .. } => true,
        TypeInner::Array { base, .. } => holds_a_matrix(module, *base),
        TypeInner::Struct { members, .. } => members.iter().any(|it| holds_a_matrix(module, it.ty)),
        _ => false,
    }
}

/// The names of the functions that take one.
fn offenders(wgsl: &str) -> Vec<String> {
    let module = parse(wgsl);
    let functions = module.functions.iter().map(|(_, function)| function);
    functions
        .filter(|function| function.arguments.iter().any(|it| holds_a_matrix(&module, it.ty)))
        .filter_map(|function| function.name.clone())
        .collect()
}

#[test]
fn no_function_of_the_library_or_the_passes_takes_a_matrix() {
    assert_eq!(offenders("struct S { m: array<mat2x2f, 2> } fn f(s: S) {}"), ["f"]);
    let every = FEATURES.iter().copied().fold(Config::new(), Config::with);
    let inputs =
        ScreenInputs { samples: 1, per_sample: false, layer: None, fixed_point_bits: None };
    for config in [every.clone(), every.with_webgl2(true).with_anisotropy(4)] {
        for pass in [BEAM_PASS, PROJECTOR_PASS] {
            assert_eq!(offenders(&screen_wgsl(&config, inputs, pass).unwrap()), [""; 0]);
        }
    }
    assert_eq!(offenders(&video_wgsl()), [""; 0]);
}

#[test]
fn a_patch_adds_no_function_that_takes_a_matrix() {
    let patch = |source: &str| Patch::new().apply(&Config::new(), "m", source).unwrap().wgsl;
    let turned = lit::source("lit/vertex_stage") + TURNED;
    assert!(patch(&turned).contains("turn[2]"));
    for source in own::cases().into_iter().map(|case| case.source).chain([turned]) {
        assert_eq!(offenders(&patch(&source)), offenders(&source));
    }
}
