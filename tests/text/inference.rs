//! What the patcher infers from the shapes that lighting code takes, and what it warns of.

use gobo::shader::SourceErrorKind as Kind;
use gobo::{Config, Patch, Patched, Space};
use gobo_tests::{materials, source_error};

/// `body` follows the shared vertex stage, with `a` a texel and `nl` a cosine.
fn patch(body: &str) -> Patched {
    let source = format!(
        "{}@fragment fn fs(in: In) -> @location(0) vec4f {{
        let a = texel(in.uv).rgb; let nl = max(dot(normalize(in.n), to_lamp(in.p)), 0.0);\n{body}\n}}",
        materials::read("lit/vertex_stage"),
    );
    Patch::new().apply(&Config::new(), "m", &source).unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn the_albedo_leaves_out_what_is_the_lights() {
    for (color, albedo) in [
        ("a * scene.lamp_color.rgb * (0.1 + nl)", "a"),
        ("scene.lamp_color.rgb * nl", "vec3f(1.0)"),
        ("mix(a * 0.1, a, nl)", "a"),
        ("a * pow(dot(in.n, to_lamp(in.p)) * 0.5 + 0.5, 2.0)", "a"),
        ("a * (0.2 + floor(nl * 3.0) / 3.0)", "a"),
        ("a * min(vec3f(0.1) + scene.lamp_color.rgb * nl, vec3f(1.0))", "a"),
        ("a * nl + in.shade * pow(1.0 - dot(in.n, to_eye(in.p)), 3.0)", "a"),
        (
            "a * nl + in.shade * textureSample(normal_map, smooth_sampler, vec2f(dot(in.n, to_eye(in.p)), 0.5)).r",
            "a",
        ),
        ("a * (mix(vec3f(0.1), vec3f(0.1, 0.2, 0.4), normalize(in.n).y) + nl)", "a"),
        ("a * (0.5 + 0.5 * normalize(in.n).y)", "a"),
        ("a * (0.1 + max(dot(in.n, vec3f(0, 1, 0)), 0.0))", "a"),
        (
            "mix(a, in.shade, dot(in.n, vec3f(0, 1, 0))) * scene.lamp_color.rgb * (0.1 + nl)",
            "mix(a, in.shade, dot(in.n, vec3f(0, 1, 0)))",
        ),
        ("a * (vec3f(0.2) + vec3f(0.5) * nl)", "a"),
        ("a * mix(nl, pow(nl, 40.0), in.shade.x)", "a * (1.0 - in.shade.x)"),
        ("a * textureSample(normal_map, smooth_sampler, vec2f(nl, 0.5)).rgb", "a"),
        ("vec3f(0.8, 0.2, 0.1) * 0.1 + vec3f(0.8, 0.2, 0.1) * nl", "vec3f(0.8, 0.2, 0.1)"),
        (
            "fract(in.p) * (0.1 + nl) / dot(scene.lamp.xyz - in.p, scene.lamp.xyz - in.p)",
            "fract(in.p)",
        ),
    ] {
        let patched = patch(&format!("return vec4f({color}, 1.0);"));
        assert_eq!(
            (patched.albedo.as_deref(), &patched.warnings[..]),
            (Some(albedo), &[][..]),
            "{color}"
        );
    }
}

#[test]
fn a_materials_diffuse_coefficient_is_part_of_its_albedo() {
    let source = "struct Phong { ka: f32, kd: f32, sun: vec3f, sun_strength: f32 }
        @group(0) @binding(0) var<uniform> u: Phong;
        @fragment fn fs(@location(0) n: vec3f, @location(1) color: vec3f) -> @location(0) vec4f {
            return vec4f(color * (u.ka + u.kd * u.sun_strength * max(dot(n, u.sun), 0.0)), 1.0);
        }";
    let patched = Patch::new().apply(&Config::new(), "m", source).unwrap();
    assert_eq!(patched.albedo.as_deref(), Some("color * u.kd"));
}

#[test]
fn an_eye_at_the_origin_is_weighed_against_the_vertex_stage() {
    for (first, space, warnings) in
        [("view_projection", Space::World, 0), ("projection", Space::View, 1)]
    {
        let source = format!(
            "struct U {{ {first}: mat4x4f, model: mat4x4f, sun: vec3f }}
            @group(0) @binding(0) var<uniform> u: U;
            struct V {{ @builtin(position) clip: vec4f, @location(0) p: vec3f, @location(1) n: vec3f }}
            @vertex fn vs(@location(0) p: vec4f, @location(1) n: vec4f) -> V {{
                return V(u.{first} * u.model * p, (u.model * p).xyz, (u.model * n).xyz);
            }}
            @fragment fn fs(in: V) -> @location(0) vec4f {{
                let gloss = pow(dot(reflect(-u.sun, in.n), normalize(-in.p)), 20.0);
                return vec4f(vec3f(dot(in.n, u.sun) + gloss), 1.0);
            }}"
        );
        let patched = Patch::new().apply(&Config::new(), "m", &source).unwrap();
        assert_eq!((patched.space, patched.warnings.len()), (space, warnings), "{first}");
    }
}

#[test]
fn what_it_cannot_tell_is_warned_of_with_the_option_to_give() {
    let vertex = |outputs: &str, fragment: &str| {
        format!(
            "struct U {{ model_view_projection: mat4x4f, sun: vec3f, c: vec3f }}
            @group(0) @binding(0) var<uniform> u: U;
            @group(0) @binding(1) var map: texture_2d<f32>;
            struct V {{ @builtin(position) clip: vec4f, @location(0) v: vec3f }}
            @vertex fn vs(@location(0) p: vec4f, @location(1) n: vec3f, @location(2) t: vec3f) -> V {{
                return V(u.model_view_projection * p, {outputs});
            }}
            @fragment fn fs(in: V) -> @location(0) vec4f {{
                let texel = textureLoad(map, vec2u(in.v.xy * 0.0), 0).rgb;
                return vec4f({fragment}, 1.0);
            }}"
        )
    };
    for (source, words, options) in [
        (
            vertex("vec3f(max(dot(n, u.sun), 0.1))", "u.c * in.v"),
            "per vertex",
            &["albedo", "normal"][..],
        ),
        (
            vertex("u.sun * mat3x3f(t, cross(n, t), n)", "vec3f(dot(texel * 2.0 - 1.0, in.v))"),
            "tangent space",
            &["normal"],
        ),
        (vertex("n", "vec3f(dot(in.v, u.sun))"), "object space", &["normal"]),
        (
            vertex("n", "u.c * (1.0 - acos(dot(in.v, u.sun)))"),
            "no plain diffuse",
            &["albedo", "normal"],
        ),
    ] {
        let mut patched = Patch::new().apply(&Config::new(), "m", &source).unwrap();
        // A lost lobe is a doubt of its own, which the surface's options do not settle.
        let lost = Vec::from_iter(patched.warnings.pop_if(|_| words == "no plain diffuse"));
        assert!(lost.iter().all(|warning| warning.options == ["shading"]));
        assert!(
            patched.normal.is_none() && patched.warnings.len() == 1,
            "{words}: {:?}",
            patched.warnings
        );
        assert!(
            patched.warnings[0].message.contains(words) && patched.warnings[0].options == options,
            "{:?}",
            patched.warnings
        );
        let settled =
            Patch::new().with_albedo("u.c").with_normal("in.v").apply(&Config::new(), "m", &source);
        assert_eq!(settled.unwrap().warnings, lost);
    }
}

#[test]
fn a_material_that_only_its_environment_lights_has_an_albedo_too() {
    let source = "@group(0) @binding(0) var sky: texture_cube<f32>;
        @group(0) @binding(1) var table: texture_2d<f32>;
        @group(0) @binding(2) var s: sampler;
        @group(0) @binding(3) var<uniform> camera: vec4f;
        @fragment fn fs(@location(0) p: vec3f, @location(1) normal: vec3f, @location(2) color: vec3f) -> @location(0) vec4f {
            let v = normalize(camera.xyz - p);
            let dfg = textureSample(table, s, vec2f(dot(normal, v), 0.5));
            let gloss = textureSample(sky, s, reflect(-v, normal)).rgb * (0.04 * dfg.x + dfg.y);
            let lit = color * DIFFUSE + gloss;
            return vec4f(pow(lit, vec3f(camera.w)), 1.0);
        }";
    let patch =
        |diffuse| Patch::new().apply(&Config::new(), "m", &source.replace("DIFFUSE", diffuse));
    let mapped = patch("textureSample(sky, s, normal).rgb").unwrap();
    assert_eq!(
        (mapped.albedo.as_deref(), mapped.normal.as_deref()),
        (Some("color"), Some("normal"))
    );
    assert!(mapped.warnings.is_empty() && mapped.lines[0] >= 9, "{:?}", mapped.warnings);
    // With no diffuse term it must warn, but the light still goes before the gamma.
    let flat = patch("0.3").unwrap();
    assert_eq!(flat.warnings[0].options, ["albedo", "normal"]);
    assert!(!flat.wgsl.contains("gobo_lit(vec4f(pow") && flat.lines[0] >= 9);
}

#[test]
fn a_normal_map_that_meets_a_world_light_is_in_world_space() {
    let map =
        "let m = normalize(textureSample(normal_map, smooth_sampler, in.uv).xyz * 2.0 - 1.0);";
    let lit_by =
        |light: &str| patch(&format!("{map} return vec4f(a * max(dot(m, {light}), 0.1), 1.0);"));
    let world = lit_by("to_lamp(in.p)");
    assert_eq!((world.normal.as_deref(), world.warnings), (Some("m"), vec![]));
    // Under a model matrix, a bare direction could be in the object's space.
    for light in ["to_lamp(in.p) * mat3x3f(in.t, cross(in.n, in.t), in.n)", "scene.lamp.xyz"] {
        assert_eq!(lit_by(light).warnings[0].options, ["normal"]);
    }
}

#[test]
fn the_report_is_of_the_main_path_and_not_of_a_debug_view() {
    let patched = patch(
        "if scene.tint.w > 1.0 { return vec4f(in.shade * nl, 1.0); }\nreturn vec4f(a * nl, 1.0);",
    );
    assert_eq!((patched.albedo.as_deref(), patched.lines.len()), (Some("a"), 2));
}

#[test]
fn a_group_that_the_material_skips_is_a_guess_until_the_vertex_stage_is_seen() {
    let source = "@group(2) @binding(0) var<uniform> c: vec4f; @fragment fn fs() -> @location(0) vec4f { return c; }";
    let warnings = |patch: Patch| patch.apply(&Config::new(), "m", source).unwrap().warnings;
    assert_eq!(warnings(Patch::new())[0].options, ["group"]);
    assert_eq!(warnings(Patch::new().with_group(0)), []);
    let vertex = "@vertex fn vs() -> @builtin(position) vec4f { return vec4f(); }";
    assert_eq!(warnings(Patch::new().with_vertex_shader("v", vertex)), []);
}

#[test]
fn a_position_is_taken_only_where_it_is_certain() {
    for (clip, varying, expected) in [
        ("m.view_projection * m.model * p", "(m.model * p).xyz", true),
        ("m.projection * m.view * m.model * p", "(m.model * p).xyz", true),
        ("m.mvp * p", "(m.model * p).xyz", true),
        ("biased(m.view_projection * m.model * p)", "(m.model * p).xyz", true),
        ("vec4f((m.mvp * p).xy, log2((m.mvp * p).w), (m.mvp * p).w)", "(m.model * p).xyz", true),
        ("vec4f((m.mvp * p).xy, 0.5, 1.0)", "(m.model * p).xyz", false),
        ("m.view_projection * m.model * p", "p.xyz", false),
        ("m.mvp * p", "p.xyz", false),
        ("vec4f((m.mvp * p).xy, log2((m.mvp * p).w), (m.mvp * p).w)", "p.xyz", false),
        ("m.view_projection * m.model * m.first * p", "(m.model * p).xyz", false),
        ("m.view_projection * m.model * p", "(m.model * 2.0 * p).xyz", false),
        ("m.first * m.second * p", "(m.second * p).xyz", false),
        ("m.view_projection * (p + vec4f(0, 1, 0, 0))", "p.xyz", false),
        ("m.view_projection * m.model * p", "(m.light_view_projection * m.model * p).xyz", false),
    ] {
        let members =
            "view_projection projection view model mvp first second light_view_projection"
                .replace(' ', ": mat4x4f, ");
        let source = format!(
            "struct M {{ {members}: mat4x4f }} @group(0) @binding(0) var<uniform> m: M;
            struct V {{ @builtin(position) clip: vec4f, @location(0) at: vec3f }}
            fn biased(clip: vec4f) -> vec4f {{ var c = clip; if c.w > 0.0 {{ c.z -= 0.01; }} return c; }}
            @vertex fn vs(@location(0) p: vec4f) -> V {{ return V({clip}, {varying}); }}
            @fragment fn fs(in: V) -> @location(0) vec4f {{ return vec4f(0.5); }}"
        );
        let patched = Patch::new().apply(&Config::new(), "m", &source).unwrap();
        assert_eq!(
            patched.position.as_deref(),
            expected.then_some("in.at"),
            "{varying} under {clip}"
        );
        assert_eq!(patched.warnings.len(), usize::from(clip.contains("log2") && !expected));
    }
}

#[test]
fn a_vertex_stage_in_another_file_gives_its_groups_and_its_spaces() {
    let vertex = "struct Out { @builtin(position) clip: vec4f, @location(0) p: vec3f, @location(1) n: vec3f }
        @group(0) @binding(0) var<uniform> projection: mat4x4f;
        @group(1) @binding(0) var<uniform> model_view: mat4x4f;
        @vertex fn vs(@location(0) p: vec4f, @location(1) n: vec4f) -> Out {
            return Out(projection * model_view * p, (model_view * p).xyz, (model_view * n).xyz);
        }";
    let fragment =
        "@fragment fn fs(@location(0) a: vec3f, @location(1) b: vec3f) -> @location(0) vec4f {
        return vec4f(vec3f(dot(b, vec3f(0.0, 0.6, 0.8))), 1.0);
    }";
    let apply = |patch: Patch| patch.apply(&Config::new(), "m", fragment);
    let both = Patch::new().with_vertex_shader("v.wgsl", vertex);
    let patched = apply(both.clone()).unwrap();
    assert_eq!(
        (patched.group, patched.space, patched.position.as_deref()),
        (2, Space::View, Some("a"))
    );
    assert_eq!(
        [Patch::new(), both.clone().with_group(3)].map(|patch| apply(patch).unwrap().group),
        [0, 3]
    );
    assert_eq!(source_error(apply(both.with_group(1))).kind, Kind::BindingClash);
    assert_eq!(source_error(apply(Patch::new().with_vertex_shader("v.wgsl", "fn"))).file, "v.wgsl");
}

#[test]
fn the_only_entry_point_that_writes_a_colour_is_chosen() {
    let source = "@fragment fn depth() {} @fragment fn id() -> @location(0) u32 { return 1u; }
        @fragment fn paint() -> @location(0) vec4f { return vec4f(1.0); }";
    assert_eq!(Patch::new().apply(&Config::new(), "m", source).unwrap().entry, "paint");
}

#[test]
fn expressions_may_be_vec4_or_f16() {
    let source = "enable f16;
        @fragment fn fs(@location(0) n: vec4h, @location(1) c: vec4h) -> @location(0) vec4h {
            return vec4h(sqrt(c.rgb * (0.1 + dot(n.xyz, vec3h(0.0, 0.6, 0.8)))), c.a);
        }";
    let given =
        Patch::new().with_albedo("c").with_normal("n").with_position("n").with_ggx("c", "c.a");
    for (patch, albedo) in [(given, "c"), (Patch::new(), "c.rgb")] {
        let patched = patch.apply(&Config::new(), "m", source).unwrap();
        assert_eq!((patched.albedo.as_deref(), &patched.warnings[..]), (Some(albedo), &[][..]));
        assert!(patched.wgsl.contains("sqrt(gobo_lit("));
    }
}

#[test]
fn an_override_or_an_entry_point_may_have_the_name_of_a_built_in() {
    let config = gobo_tests::every_config().pop().unwrap();
    for name in "abs all any ceil clamp cos cross exp floor fract length log2 max min mix normalize pow round sqrt step".split(' ') {
        let source = format!("override {name}: f32; @fragment fn fs() -> @location(0) vec4f {{ return vec4f({name}); }}");
        let patched = Patch::new().apply(&config, "m", &source).unwrap_or_else(|error| panic!("{name}: {error}"));
        assert!(patched.wgsl.starts_with(&format!("override {name}: f32;")));
    }
    let hopeless = "@fragment fn select() -> @location(0) vec4f { return vec4f(); }";
    assert!(
        Patch::new().apply(&config, "m", hopeless).unwrap().warnings[0]
            .message
            .contains("`select_own`")
    );
}

#[test]
fn what_is_too_deep_is_refused_and_what_is_too_wide_is_warned_of() {
    let wrap = |globals: &str, value: &str| {
        let source = format!(
            "{globals} @fragment fn fs(@location(0) x: vec4f) -> @location(0) vec4f {{ {value} }}"
        );
        Patch::new().apply(&Config::new(), "m", &source)
    };
    let deep: [fn(usize) -> String; 4] = [
        |count| format!("return x{};", " + x * 2.0".repeat(count)),
        |count| format!("return x{};", ".wzyx".repeat(count)),
        |count| format!("{}{{ return x; }}", "if x.x > 0.0 { return x; } else ".repeat(count)),
        |count| format!("if true {} {{ discard; }} return x;", "&& x.x > 0.0".repeat(count)),
    ];
    for body in deep {
        assert!(source_error(wrap("", &body(20_000))).message.contains("nested more than"));
        wrap("", &body(200)).unwrap();
    }
    let constant = |at: usize| format!("const c{} = c{at};", at + 1);
    let chain = |order: &mut dyn Iterator<Item = usize>| {
        wrap(&(order.map(constant).collect::<String>() + "const c0 = 0.5;"), "return x * c900;")
    };
    assert!(source_error(chain(&mut (0..30_000).rev())).message.contains("before it is declared"));
    chain(&mut (0..990).rev()).unwrap();
    chain(&mut (0..5000)).unwrap();
    // Taken member by member, this would be 2²⁴ values.
    let pair = |level: usize| format!("struct S{} {{ a: S{level}, b: S{level} }}", level + 1);
    let structs = "struct S0 { a: f32 }".to_owned() + &(0..24).map(pair).collect::<String>();
    wrap(&structs, "var s: S24; if x.x > 0.0 { s.a = S23(); } return x;").unwrap();
    // Inlined, this would be 2⁴⁰ calls.
    let doubling = |level: usize| {
        format!(
            "fn g{}(x: vec4f) -> vec4f {{ return g{level}(x + 1.0) + g{level}(x * 2.0); }}",
            level + 1
        )
    };
    let functions = "fn g0(x: vec4f) -> vec4f { return x; }".to_owned()
        + &(0..40).map(doubling).collect::<String>();
    assert!(wrap(&functions, "return g40(x);").unwrap().warnings[0].message.contains("too many"));
}

#[test]
fn light_joins_before_factors_that_only_some_variants_have() {
    let source = "@fragment fn fs(@location(0) n: vec3f, @location(1) a: vec3f, @location(2) b: vec3f) -> @location(0) vec4f {
        var color = a * (0.1 + max(dot(n, vec3f(0.0, 0.6, 0.8)), 0.0));
    #ifdef TINT
        color *= b;
    #endif
    #ifdef BRIGHT
        color *= 2.0;
    #endif
    #ifdef GAMMA
        color = sqrt(color);
    #endif
        return vec4f(color, 1.0);
    }";
    let patched = Patch::new().apply(&Config::new(), "m", source).unwrap();
    assert_eq!((patched.albedo.as_deref(), &patched.warnings[..]), (Some("a"), &[][..]));
    assert!(patched.wgsl.find("color = gobo_lit(").unwrap() < patched.wgsl.find("#ifdef").unwrap());
}
