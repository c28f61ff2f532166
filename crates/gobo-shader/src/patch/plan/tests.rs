use super::*;
use crate::patch::testing::{material, planned};

const GLOSS: &str = "pow(max(dot(n, normalize(l + v)), 0.0), 8.0)";

fn reuse(plan: &Plan) -> &Reuse {
    assert_eq!((plan.reuses.len(), &plan.doubts[..]), (1, &[][..]));
    plan.reuses.values().next().unwrap()
}

fn code(plan: &Plan) -> &Code {
    let Cases::Always(Body::Own(code)) = &reuse(plan).cases else { panic!("it has conditions") };
    code
}

#[test]
fn work_that_does_not_depend_on_the_light_is_ahead_of_the_loop() {
    let body = "var c = a * 0.1;
        for (var i = 0u; i < u.mode; i++) {
            let ray = normalize(u.lamp + f32(i) - in.p);
            c += u.radiance * (a * max(dot(n, ray), 0.0) + pow(max(dot(n, normalize(ray + v)), 0.0), exp2(u.k)));
        }
        return vec4f(c, 1.0);";
    let plan = planned(&Patch::new(), &material(body));
    let [ahead, within] = code(&plan).statements.each_ref().map(|lines| lines.concat());
    assert!(
        ahead.contains("exp2(u.k)") && within.contains("pow(") && !within.contains("exp2"),
        "{ahead} {within}"
    );
    let mut given: Vec<&str> =
        reuse(&plan).arguments.iter().map(|own| own.value.text.as_str()).collect();
    given.sort_unstable();
    assert_eq!(given, ["a", "v"]);
}

#[test]
fn a_local_that_is_written_over_is_kept_and_not_sampled_again() {
    let body = format!(
        "var c = textureSample(map, linear, in.uv * 2.0).rgb;\nc *= 0.1 + max(dot(n, l), 0.0) + {GLOSS};\nreturn vec4f(c, 1.0);"
    );
    let plan = planned(&Patch::new(), &material(&body));
    assert!(
        !code(&plan).resamples
            && reuse(&plan).arguments.iter().any(|own| own.value.held_at.is_some())
    );
}

#[test]
fn a_ramp_is_read_with_no_derivatives() {
    let body = "return vec4f(a * u.radiance * textureSample(map, linear, vec2f(dot(n, l), 0.5), vec2(1)).rgb, 1.0);";
    let plan = planned(&Patch::new(), &material(body));
    let within = code(&plan).statements[1].concat();
    assert!(
        within.contains("textureSampleLevel(map, linear, ")
            && within.contains("0.0, vec2<i32>(1i))"),
        "{within}"
    );
}

#[test]
fn only_flags_that_change_the_lighting_split_it() {
    let body = format!(
        "var c = a * (0.1 + max(dot(n, l), 0.0));\n#ifdef SHINY\nc += {GLOSS};\n#endif\n#ifdef GAMMA\nc = sqrt(c);\n#endif\nreturn vec4f(c, 1.0);"
    );
    let plan = planned(&Patch::new(), &material(&body));
    let cases = &reuse(&plan).cases;
    assert!(
        matches!(cases, Cases::Split { flag, limit: None, .. } if flag == "SHINY")
            && cases.bodies().len() == 2
    );
}

#[test]
fn lighting_that_cannot_be_written_is_a_doubt_unless_it_is_matte() {
    for (gloss, wanted) in [(GLOSS, &[Doubt::HiddenLighting][..]), ("0.0", &[])] {
        // The weight is made by a loop, in a scope that has ended where the light joins.
        let body = format!(
            "var c = a * 0.1;
            for (var j = 0u; j < u.mode; j++) {{
                var w = 1.0;
                for (var i = 0; i < 3; i++) {{ w *= in.uv.x; }}
                c += a * max(dot(n, l), 0.0) + w * {gloss};
            }}
            return vec4f(c, 1.0);"
        );
        let mut doubts = planned(&Patch::new(), &material(&body)).doubts;
        doubts.dedup();
        assert_eq!(doubts, wanted);
    }
}

#[test]
fn light_that_joins_ahead_of_one_return_is_not_added_again_at_another() {
    let source = material(
        "let c = shade(in, n, l, v);\nif a.r > 0.9 { return vec4f(c * 0.2, 1.0); }\nreturn vec4f(c, 1.0);",
    );
    let shade = format!(
        "fn shade(in: V, n: vec3f, l: vec3f, v: vec3f) -> vec3f {{
            let gloss = textureSample(map, linear, in.uv.yx);
            return gloss.rgb * max(dot(n, l), 0.0) + gloss.a * {GLOSS};
        }}"
    );
    let plan = planned(&Patch::new(), &(source + &shade));
    assert_eq!((plan.edits().count(), reuse(&plan).cases.bodies().len()), (1, 1));
}

#[test]
fn a_given_albedo_that_restates_the_materials_own_replaces_nothing() {
    let body = format!(
        "let metallic = u.k; let kd = a * (1.0 - metallic);\nreturn vec4f(kd * max(dot(n, l), 0.0) + mix(vec3f(0.04), a, metallic) * {GLOSS}, 1.0);"
    );
    for (albedo, is_read) in [("kd", false), ("a * (1.0 - metallic)", false), ("a * 0.5", true)] {
        assert_eq!(
            code(&planned(&Patch::new().with_albedo(albedo), &material(&body))).reads_albedo,
            is_read,
            "{albedo}"
        );
    }
}
