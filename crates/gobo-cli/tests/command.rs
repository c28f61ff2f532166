//! The `gobo` command, run as a user runs it.

use std::process::Command;

use gobo_shader::{Config, Patch};

const MATERIALS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/materials");

/// The exit status, stdout and stderr.
fn gobo(arguments: &[&str]) -> (i32, String, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_gobo"))
        .args(arguments)
        .current_dir(MATERIALS)
        .output()
        .unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), stdout, stderr)
}

#[test]
fn wgsl_follows_its_flags() {
    let (status, text, _) =
        gobo(&["wgsl", "--group", "2", "--first-binding", "5", "--limits", "webgl2"]);
    assert_eq!(
        (status, text),
        (0, Config::new().with_group(2).with_first_binding(5).with_webgl2(true).wgsl().unwrap())
    );
    assert!(!gobo(&["wgsl", "--without", "hdr-images"]).1.contains("gobo_hdr_images"));

    let folder = tempfile::tempdir().unwrap();
    assert_eq!(gobo(&["wgsl", "--wesl", folder.path().to_str().unwrap()]).0, 0);
    assert!(
        folder.path().join("wesl.toml").is_file()
            && folder.path().join("shaders/lights.wesl").is_file()
    );
}

#[test]
fn patch_matches_the_api_and_reports_its_choice() {
    let (status, text, report) =
        gobo(&["patch", "four_groups.wgsl", "--normal", "-sky.xyz", "--albedo", "paint.rgb"]);
    let source = std::fs::read_to_string(format!("{MATERIALS}/four_groups.wgsl")).unwrap();
    let patch = Patch::new().with_normal("-sky.xyz").with_albedo("paint.rgb");
    assert_eq!((status, text), (0, patch.apply(&Config::new(), "", &source).unwrap().wgsl));
    assert!(report.contains("group 3, bindings 5 to"), "{report}");
}

#[test]
fn patch_finds_modules_beside_the_material() {
    let (status, text, _) = gobo(&["patch", "importing.wgsl"]);
    assert!(status == 0 && text.contains("#import engine"));
    let (status, text, _) = gobo(&["patch", "importing.wgsl", "--compose", "--define", "DEBUG"]);
    assert!(status == 0 && !text.contains('#') && text.contains("gobo_next_light"));
}

#[test]
fn a_failed_run_exits_with_1_and_keeps_the_output() {
    let out = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&out, "earlier").unwrap();
    for (arguments, words) in [
        (&["toon.wgsl", "--normal", "nope"][..], "toon.wgsl:13:"),
        (&["two_entries.wgsl"], "`outline`, `fill`"),
        (&["unlit.wgsl", "--group", "99"], "`group`"),
        (&["missing.wgsl"], "missing.wgsl"),
    ] {
        let (status, _, message) =
            gobo(&[&["patch", "-o", out.path().to_str().unwrap()], arguments].concat());
        assert!(status == 1 && message.contains(words), "{message}");
        assert_eq!(std::fs::read(&out).unwrap(), b"earlier");
    }
    assert_eq!(gobo(&["patch"]).0, 2);
    assert_eq!(gobo(&["patch", "unlit.wgsl", "--brdf", "a", "--specular", "b"]).0, 2);
}

#[test]
fn explain_prints_the_choices_and_strict_fails_on_a_warning() {
    let (status, text, report) = gobo(&["patch", "lit/lambert.wgsl", "--explain", "--strict"]);
    let expected = serde_json::json!({
        "entry": "fs", "albedo": "texel.rgb * scene.tint.rgb", "normal": "in.n", "position": "in.p",
        "space": "world", "lines": [19], "group": 2, "first_binding": 0, "warnings": [], "lighting": "own",
    });
    assert_eq!((status, text.parse::<serde_json::Value>().unwrap()), (0, expected));
    assert!(report.contains("normal: `in.n`"), "{report}");

    let folder = tempfile::tempdir().unwrap();
    let [unclear, out] =
        ["unclear.wgsl", "out.wgsl"].map(|name| folder.path().join(name).display().to_string());
    let source = "@fragment fn fs(@location(0) a: vec3f, @location(1) b: vec3f) -> @location(0) vec4f { return vec4f(dot(a, b)); }";
    std::fs::write(&unclear, source).unwrap();
    let (status, text, _) = gobo(&["patch", &unclear, "--explain"]);
    assert!(
        status == 0 && text.contains(r#""normal":null"#) && text.contains("--normal"),
        "{text}"
    );
    let (status, _, report) = gobo(&["patch", &unclear, "--strict", "-o", &out]);
    assert!(status == 1 && report.contains("warning:") && !std::path::Path::new(&out).exists());
}

#[test]
fn patch_reads_a_wesl_package_and_a_vertex_file() {
    let (status, text, report) =
        gobo(&["patch", "wesl/main.wesl", "--strict", "--roughness", "0.5"]);
    assert!(
        status == 0 && text.contains("@elif(fog)") && text.contains("gobo_reflect_ggx(gobo_with"),
        "{report}"
    );
    let (status, _, report) =
        gobo(&["patch", "fragment_only.wgsl", "--vertex", "lit/vertex_stage.wgsl"]);
    assert!(status == 0 && report.contains("group 2"), "{report}");
}

#[test]
fn patch_reads_utf_16() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("material.wgsl").display().to_string();
    let source = "// Größe\r\n@fragment fn fs(@location(0) world_position: vec3f) -> @location(0) vec4f { return vec4f(1); }";
    let patched = |bytes: Vec<u8>| {
        std::fs::write(&path, bytes).unwrap();
        let (status, text, report) = gobo(&["patch", &path]);
        assert!(status == 0 && text.contains("Größe"), "{report}");
        text
    };
    for text in [format!("\u{feff}{source}"), source.to_owned()] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_eq!(
                patched(text.encode_utf16().flat_map(order).collect()),
                patched(source.into())
            );
        }
    }
}
