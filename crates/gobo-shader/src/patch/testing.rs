//! Takes small materials through the patcher's steps, for their unit tests.

use super::Patch;
use super::analyse::{Analysis, Traced};
use super::plan::{Plan, Scope};
use super::variants::Compiler;
use crate::{Composer, Config};
use gobo_core::text::source::Source;

/// `body` is the entry point's, with `a` a texel, `n` the normal, and `l` and `v` the ways to the lamp and the eye.
pub fn material(body: &str) -> String {
    format!(
        "struct U {{ view_projection: mat4x4f, eye: vec3f, lamp: vec3f, radiance: vec3f, k: f32, mode: u32, shadow_color: vec3f, sun: vec4f }}
@group(0) @binding(0) var<uniform> u: U;
@group(0) @binding(1) var map: texture_2d<f32>;
@group(0) @binding(2) var linear: sampler;
@group(0) @binding(4) var depths: texture_depth_2d;
@group(0) @binding(5) var compare: sampler_comparison;
struct V {{ @builtin(position) clip: vec4f, @location(0) p: vec3f, @location(1) n: vec3f, @location(2) uv: vec2f }}
@vertex fn vs(@location(0) p: vec3f, @location(1) n: vec3f, @location(2) uv: vec2f) -> V {{
    return V(u.view_projection * vec4f(p, 1.0), p, n, uv);
}}
@fragment fn fs(in: V) -> @location(0) vec4f {{
    let a = textureSample(map, linear, in.uv).rgb;
    let n = normalize(in.n);
    let l = normalize(u.lamp - in.p);
    let v = normalize(u.eye - in.p);
{body}
}}
"
    )
}

/// Runs `test` on the analysis of each of the material's variants.
pub fn analysed<T>(patch: &Patch, text: &str, test: impl FnOnce(&[&Analysis<'_>]) -> T) -> T {
    let (source, mut composer) =
        (Source { file: "m", text }, Composer::new(&Config::new()).unwrap());
    let has_flags = text.contains('#') || Composer::is_wesl(text);
    let mut compiler = if has_flags { Compiler::Importing(&mut composer) } else { Compiler::Plain };
    let settings = compiler.settings(text).into_iter();
    let variants =
        Vec::from_iter(settings.map(|defs| compiler.variant(source, None, defs).unwrap()));
    let traced =
        Vec::from_iter(variants.iter().map(|variant| Traced::new(patch, variant, "fs").unwrap()));
    let analyses = Vec::from_iter(traced.iter().map(|traced| Analysis::new(patch, traced)));
    test(&Vec::from_iter(&analyses))
}

/// The fullest plan, with no projectors.
pub fn planned(patch: &Patch, text: &str) -> Plan {
    let scope = Scope::all(patch.reuses_lighting(), false).next().unwrap();
    analysed(patch, text, |analyses| Plan::new(patch, analyses, &[], scope).unwrap().unwrap())
}
