use std::f64::consts::PI;

use gobo_math::glam::DVec3;

use super::evaluate::{Pin, Run};
use super::flow::Op;
use super::infer::Fault;
use super::*;
use crate::patch::testing::{analysed, material};

fn doubts(body: &str) -> Vec<Doubt> {
    analysed(&Patch::new(), &material(body), |analyses| analyses[0].main.doubts.clone())
}

/// The red that a white surface returns for one lux at that cosine, with the eye along its normal.
fn response(body: &str, cosine: f64, seed: u64) -> f64 {
    analysed(&Patch::new(), &material(body), |analyses| {
        let Analysis { traced, main, .. } = analyses[0];
        let (graph, own) = (&traced.flow.graph, main.response.as_ref().expect(body));
        let pin = |value: Value| match graph.labels(value).first().map(String::as_str) {
            Some("a") => Some((value, Pin::To(DVec3::ONE.into()))),
            Some("n" | "v") => Some((value, Pin::To(DVec3::Z.into()))),
            _ => None,
        };
        let to_light = DVec3::new((1.0 - cosine * cosine).sqrt(), 0.0, cosine);
        let direction = if own.is_reversed { -to_light } else { to_light };
        let mut run = Run::new(graph, seed, graph.values().filter_map(pin).collect());
        run.slice(&own.graph, own.root, direction.into()).lane(0)
    })
}

#[test]
fn a_white_matte_surface_returns_the_cosine_over_pi_however_it_is_written() {
    for color in [
        "a * (0.1 + u.radiance * nl)",
        "a * u.radiance * (0.1 + nl)",
        "a * 0.1 + a / 3.14159 * u.radiance * nl",
        "a * (0.3 + 0.7 * nl)",
        "a * mix(u.shadow_color, u.radiance, nl)",
        "a * (mix(u.shadow_color, vec3f(u.k), dot(n, u.eye) * 0.5 + 0.5) + u.radiance * nl)",
        "a * u.radiance * nl + textureSample(map, linear, 2.0 * in.uv).rgb * max(-dot(n, l), 0.0)",
        "a * (0.1 + nl - nl * 0.7 * (1.0 - textureSampleCompare(depths, compare, in.p.xy, in.p.z)))",
        "a * max(dot(n, l), 0.5)",
        "a * u.radiance * clamp(nl, 0.5, 1.0)",
        "a * 0.1 + select(vec3f(), a * u.radiance * nl, u32(in.clip.x / 16.0) < u.mode)",
        "a * u.radiance * (0.05 + 0.95 * nl)",
        "a * (u.k + u.radiance * nl * (1.0 - u.k))",
        "a * (0.1 + select(nl, 1.0, u.lamp.y > 9.0 && nl != 0.0))",
        "a * (0.01 + 0.06 * nl)",
        "a * 3.0 * (0.25 + 0.75 * nl)",
        "a * (u.k + (1.0 - u.k) * nl)",
        "mix(a * 0.2, a, nl)",
        "a * 0.1 + a * u.radiance * u.k * nl * 20.0 / dot(u.lamp - in.p, u.lamp - in.p)",
        "a * 0.1 + a * u.radiance * nl * smoothstep(0.5, 0.9, l.y)",
        "a * 0.1 + select(vec3f(), a * u.radiance * nl, u.mode == 7u)",
        "a * (0.1 + u.radiance * max(-dot(n, normalize(in.p - u.lamp)), 0.0))",
        "a * saturate(0.1 + u.radiance * nl + 0.2 * max(dot(n, -l), 0.0))",
        "a * (0.1 + u.radiance * nl) + vec3f(0.2) * pow(saturate(dot(v, l)), 4.0) + saturate(l.y)",
    ] {
        let body = format!("let nl = max(dot(n, l), 0.0); return vec4f({color}, 1.0);");
        for (cosine, seed) in [(0.9_f64, 1), (0.4, 2), (-0.5, 3)] {
            let (got, wanted) = (response(&body, cosine, seed), cosine.max(0.0) / PI);
            assert!((got - wanted).abs() < 1e-4, "{color} at {cosine}: {got}");
        }
    }
}

#[test]
fn highlights_ramps_and_wrapping_are_the_authors() {
    let halfway = (0.9_f64).sqrt(); // the cosine of half the angle whose cosine is 0.8
    for (lit, wanted) in [
        ("a * nl * u.radiance + pow(dot(n, normalize(l + v)), 8.0)", (0.8 + halfway.powi(8)) / PI),
        (
            "(a / 3.14159265 + pow(dot(n, normalize(l + v)), 8.0)) * nl * u.radiance",
            0.8 * (1.0 / PI + halfway.powi(8)),
        ),
        ("vec3f(0.5, 0.5, 0.5) * (0.2 + 0.8 * nl)", 0.4 / PI),
        ("a * (nl + 0.3 * max(dot(-n, l), 0.0))", 0.8 / PI),
        ("a * u.radiance * floor(nl * 3.0) / 3.0", 2.0 / 3.0 / PI),
        ("a * u.radiance * (0.6 + 0.4 * dot(n, l))", 0.92 / PI),
        ("a * u.radiance * select(0.3, 1.0, nl > 0.9)", 0.3 / PI),
        ("a * select(0.3, 1.0, nl > 0.5)", 1.0 / PI),
        ("u.radiance * pow(max(dot(reflect(-l, n), v), 0.0), 8.0)", 0.8_f64.powi(8) / PI),
    ] {
        let body = format!("let nl = max(dot(n, l), 0.0); return vec4f(a * 0.1 + {lit}, 1.0);");
        let got = response(&body, 0.8, 1);
        assert!((got - wanted).abs() < 1e-4, "{lit}: {got}, not {wanted}");
    }
}

#[test]
fn factors_of_the_surface_are_kept_beside_the_lights_own() {
    for (body, wanted) in [
        (
            "let scatter = vec3f(0.5, 0.4, 0.2) * a * u.radiance * nl * nl;
            return vec4f(a * 0.1 + a * u.radiance * nl + scatter, 1.0);",
            (0.8 + 0.5 * 0.64) / PI,
        ),
        (
            "let glint = pow(max(dot(n, normalize(l + v)), 0.0), 8.0);
            return vec4f(a * pow(1.0 - max(dot(n, v), 0.0), 3.0) + u.radiance * glint, 1.0);",
            0.9_f64.powi(4) / PI,
        ),
        (
            "let f90 = 0.5 + pow(dot(n, normalize(l + v)), 8.0);
            let scatter = 1.0 + f90 * pow(1.0 - nl, 5.0);
            return vec4f(a * 0.1 + a * u.radiance * scatter / 3.14159265, 1.0);",
            (1.0 + 1.1561 * 0.2_f64.powi(5)) / PI,
        ),
    ] {
        let got = response(&format!("let nl = max(dot(n, l), 0.0); {body}"), 0.8, 1);
        assert!((got - wanted).abs() < 1e-4, "{body}: {got}, not {wanted}");
    }
    let exposed = "let exposure = u.sun.w; let nl = max(dot(n, normalize(u.sun.xyz)), 0.0);
        return vec4f(a * exposure * mix(0.15, 1.0, nl), 1.0);";
    assert_ne!(response(exposed, 0.8, 1), response(exposed, 0.8, 2));
}

#[test]
fn a_setting_of_the_surface_is_kept_whatever_it_is_called_or_packed_with() {
    for lit in [
        "a * nl + pow(nh, 8.0) * u.sun.w",
        "a * nl + pow(nh, u.sun.w)",
        "a * saturate(dot(n, l) + u.sun.w)",
        "a * nl * (1.0 - u.sun.w) + pow(nh, 8.0)",
        "a * nl + nl * u.sun.w",
        "a * floor(nl * u.sun.w) / u.sun.w",
        "a * nl + pow(nh, 2.0 / saturate(roughness + u.k / distance(u.lamp, in.p)))",
    ] {
        let body = format!(
            "let nl = max(dot(n, l), 0.0); let nh = max(dot(n, normalize(l + v)), 0.0);
            let roughness = u.sun.w * 0.5; return vec4f(a * 0.1 + u.radiance * ({lit}), 1.0);"
        );
        analysed(&Patch::new(), &material(&body), |analyses| {
            let (graph, own) =
                (&analyses[0].traced.flow.graph, analyses[0].main.response.as_ref().expect(lit));
            let inputs = own.graph.search(own.root, usize::MAX, |_, _| true);
            let inputs = inputs.iter().filter_map(|&node| match own.graph[node].op {
                Op::Input(input) => Some(input),
                _ => None,
            });
            let feeds = graph.ancestors(inputs);
            let reads = |member| {
                graph.values().any(|value| feeds[value.0] && graph[value].op == Op::Member(member))
            };
            assert_eq!([reads(7), reads(2), reads(3)], [true, false, false], "{lit}");
        });
    }
}

#[test]
fn light_through_a_leaf_does_not_turn_the_normal_round() {
    let body = "let back = 0.3 * max(dot(-n, l), 0.0); let front = max(dot(n, l), 0.0);
        return vec4f(a * (0.1 + u.radiance * (back + front)), 1.0);";
    analysed(&Patch::new(), &material(body), |analyses| {
        let Surface { is_inward, response, .. } = &analyses[0].main;
        assert!(response.is_some() && !is_inward);
    });
}

#[test]
fn lighting_in_a_shading_frame_is_a_doubt() {
    let body = "let t = normalize(vec3f(n.z, 0.0, -n.x)); let wi = l * mat3x3f(t, cross(n, t), n);
        return vec4f(a * u.radiance * max(wi.z, 0.0), 1.0);";
    assert!(doubts(body).contains(&Doubt::NoDiffuse));
}

#[test]
fn light_from_behind_is_kept_where_any_setting_could_use_it() {
    for (lit, is_opaque) in [
        ("nl", true),
        ("select(nl, abs(dot(n, l)), u.mode == 40u)", false),
        ("smoothstep(u.k, 1.0, dot(n, l))", false),
    ] {
        let body = format!(
            "let nl = max(dot(n, l), 0.0); return vec4f(a * 0.1 + a * u.radiance * {lit}, 1.0);"
        );
        analysed(&Patch::new(), &material(&body), |analyses| {
            assert_eq!(analyses[0].main.response.as_ref().unwrap().is_opaque, is_opaque, "{lit}");
        });
    }
}

#[test]
fn a_slice_that_fails_its_test_is_not_used() {
    let matte = "a * (0.1 + u.radiance * max(dot(n, l), 0.0))";
    assert_eq!(doubts(&format!("return vec4f({matte}, 1.0);")), []);
    for (color, fault) in [
        // A second light has a say in the first one's lobe.
        (
            "a * (min(nl, other) + nl + 0.1 * other) + pow(dot(n, normalize(l + v)), 9.0)",
            Fault::Depends,
        ),
        ("a * 0.1 + a * u.radiance * step(2.0, nl)", Fault::Dark),
        // The ambient light is in a product with the direct light.
        ("a * (0.1 + nl) * (0.1 + nl)", Fault::Differs),
    ] {
        let cosines = "let nl = max(dot(n, l), 0.0); let other = max(dot(n, u.radiance), 0.0);";
        let found = doubts(&format!("{cosines} return vec4f({color}, 1.0);"));
        assert!(found.contains(&Doubt::NotReused(fault)), "{color}: {found:?}");
    }
}

#[test]
fn early_returns_and_switches_keep_their_conditions() {
    let body = "var x = 1.0;
        switch u.mode { case 1u, 2u: { if u.k > 0.5 { break; } return vec4f(5.0); } default: { x = 2.0; } }
        if false { return vec4f(9.0); }
        if u.k < 0.2 || u.mode == 4u { return vec4f(7.0); }
        return vec4f(x);";
    analysed(&Patch::new(), &material(body), |analyses| {
        let Flow { graph, trace, .. } = &analyses[0].traced.flow;
        let member =
            |index| graph.values().find(|&value| graph[value].op == Op::Member(index)).unwrap();
        for (mode, k, wanted) in
            [(1.0, 0.9, 1.0), (2.0, 0.1, 5.0), (0.0, 0.9, 2.0), (0.0, 0.1, 7.0), (4.0, 0.9, 7.0)]
        {
            let pins = [(member(5), Pin::To(f64::into(mode))), (member(4), Pin::To(f64::into(k)))];
            let result = Run::new(graph, 0, pins.into()).get(trace.calls[0].result.unwrap());
            assert_eq!(result.lane(0), wanted, "mode {mode}, k {k}");
        }
        assert_eq!(analyses[0].exits.len(), 3);
    });
}
