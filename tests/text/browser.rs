//! Chromium's WebGPU, whose compiler is stricter than naga about uniform control flow.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use gobo::shader::{Rig, Upload};
use gobo::{Composer, Config, Patch};
use gobo_tests::{every_config, materials, solid, standard_spot, wide_camera};
use serde_json::{Value, json};

/// Calls the lighting under a per-pixel branch and loop.
const DIVERGENT: &str = "
@fragment fn main(@builtin(position) p: vec4f) -> @location(0) vec4f {
    let surface = gobo_fragment_surface(p);
    var color = vec3f(0.0);
    for (var i = 0.0; i < p.x; i += 100.0) {
        if p.y > i { color += gobo_shade_blinn_phong(surface, vec3f(0.5), vec3f(0.1), 9.0); }
    }
    return vec4f(color, 1.0);
}\n";

/// What naga accepts and Chromium must not, to show that the check can fail.
const NON_UNIFORM: &str = "@fragment fn main(@builtin(position) p: vec4f) -> @location(0) vec4f {
    if p.x > 1.0 { return dpdx(p); }
    return p;
}";

const ON_AXIS: &str = "
@vertex fn cover(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {
    return vec4f(vec2f(vec2u(i & 1u, i >> 1u)) * 4.0 - 1.0, 0.0, 1.0);
}
@fragment fn probe() -> @location(0) vec4f {
    return vec4f(gobo_shade_lambert(gobo_surface(vec3f(0, 0, -2), vec3f(0, 0, 1)), vec3f(GOBO_PI)), 1.0);
}\n";

#[test]
fn chromium_compiles_every_shader_and_draws_from_the_packed_bytes() {
    let mut shaders = serde_json::Map::new();
    for (index, config) in every_config().iter().enumerate() {
        shaders.insert(
            format!("variant {index}"),
            (DIVERGENT.to_owned() + &config.wgsl().unwrap()).into(),
        );
    }
    let fullest = every_config().pop().unwrap();
    for (config, label) in [(Config::new(), "default"), (fullest, "fullest")] {
        let imports = "#import gobo::{view::gobo_fragment_surface, shade::gobo_shade_blinn_phong}";
        let composed =
            Composer::new(&config).unwrap().compose("m", &format!("{imports}{DIVERGENT}"));
        shaders.insert(format!("imported, {label}"), composed.unwrap().into());
        for case in materials::cases() {
            let (_, [_, wgsl]) = case.build(&config, &case.source());
            // SwiftShader has no f16, so the one material that uses it is checked at full precision.
            let widen = [("enable f16;", ""), ("f16", "f32"), ("vec3h", "vec3f"), ("5h", "5f")];
            let wgsl = widen.iter().fold(wgsl, |wgsl, (half, full)| wgsl.replace(half, full));
            shaders.insert(format!("{}, {label}", case.name), wgsl.into());
        }
    }
    let library = every_config().pop().unwrap().wgsl().unwrap();
    for (name, pass) in [("projector", gobo_wgsl::PROJECTOR_PASS), ("beam", gobo_wgsl::BEAM_PASS)] {
        for (depth, color) in [(false, false), (true, false), (true, true)] {
            let wgsl = [
                &gobo_wgsl::screen_declarations(1, depth, color),
                gobo_wgsl::SCREEN_PASS,
                pass,
                &library,
            ]
            .concat();
            shaders.insert(format!("{name} pass, multisampled {depth} {color}"), wgsl.into());
        }
    }
    shaders.insert("shadow clear".into(), gobo_wgsl::SHADOW_CLEAR_PASS.into());
    shaders.insert("video pass".into(), gobo_wgsl::VIDEO_PASS.into());
    let branching = "@fragment fn f(@location(0) p: vec3f) -> @location(0) vec4f { if p.x > 0.0 { let q = p; return q.xyzz; } let q = -p; return q.xyzz; }";
    shaders.insert(
        "branching".into(),
        Patch::new().with_position("q").apply(&Config::new(), "m", branching).unwrap().wgsl.into(),
    );
    shaders.insert("control".into(), NON_UNIFORM.into());

    let report = run_in_chromium(&json!({ "shaders": shaders, "frame": raw_frame() }));
    assert_eq!(report["compiled"], shaders.len(), "{report:#}");
    assert_eq!(
        report["errors"].as_object().unwrap().keys().collect::<Vec<_>>(),
        ["control"],
        "{report:#}"
    );
    let pixel: Vec<f64> = serde_json::from_value(report["pixel"].clone()).unwrap();
    assert!((pixel[0] - 25.0).abs() < 0.01 && pixel[1] == 0.0, "{pixel:?}");
}

/// Everything that a host in another language needs: text, a binding list and bytes.
fn raw_frame() -> Value {
    let config = Config::new().with_group(0);
    let mut rig = Rig::new(config.clone()).unwrap();
    let red = rig.add_image(&solid([5, 3], [255, 0, 0])).unwrap();
    rig.add_spot(standard_spot().with_cookie(red)).unwrap();
    let mut uploads = Vec::new();
    let collect = |upload: Upload| {
        uploads.push(match upload {
            Upload::Bytes { resource, bytes, .. } => {
                json!({ "to": format!("{resource:?}"), "bytes": bytes })
            }
            Upload::Resize { resource, extent, .. } => {
                json!({ "to": format!("{resource:?}"), "extent": extent.to_array() })
            }
            Upload::Texels { resource, region, bytes, .. } => json!({
                "to": format!("{resource:?}"),
                "origin": region.origin.extend(region.layer).to_array(),
                "size": region.size.to_array(),
                "bytes": bytes,
            }),
            other => panic!("{other:?}"),
        });
    };
    rig.pack(&[wide_camera()], collect).unwrap();
    let describe = |entry: &gobo::shader::Binding| json!({ "binding": entry.binding, "resource": format!("{:?}", entry.resource), "kind": format!("{:?}", entry.kind) });
    let bindings: Vec<Value> = config.bindings().iter().map(describe).collect();
    json!({ "wgsl": ON_AXIS.to_owned() + &config.wgsl().unwrap(), "bindings": bindings, "uploads": uploads })
}

/// Serves the page and its job on the loopback address, and waits for the page to post its report.
fn run_in_chromium(job: &Value) -> Value {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("http://{}/", listener.local_addr().unwrap());
    let (sender, receiver) = mpsc::channel();
    let job = job.to_string();
    std::thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            let (job, sender) = (job.clone(), sender.clone());
            std::thread::spawn(move || answer(stream, &job, &sender));
        }
    });

    let profile = tempfile::tempdir().unwrap();
    let program = std::env::var("CHROMIUM").unwrap_or("chromium".into());
    let mut command = Command::new(&program);
    command.args([
        "--headless",
        "--enable-unsafe-webgpu",
        "--use-webgpu-adapter=swiftshader",
        "--no-first-run",
    ]);
    command.args([
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--disable-quic",
    ]);
    command.args(["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]);
    command.args(runs_as_root(profile.path()).then_some("--no-sandbox"));
    command
        .arg(format!("--user-data-dir={}", profile.path().display()))
        .arg(address)
        .stderr(Stdio::null());
    let mut browser = command
        .spawn()
        .unwrap_or_else(|error| panic!("{program} (set CHROMIUM to its path): {error}"));
    let report = receiver.recv_timeout(Duration::from_secs(400));
    browser.kill().and_then(|()| browser.wait()).unwrap();
    serde_json::from_slice(&report.expect("Chromium sent no report")).unwrap()
}

/// Chromium's sandbox refuses to start as root.
fn runs_as_root(_owned: &std::path::Path) -> bool {
    #[cfg(unix)]
    return std::os::unix::fs::MetadataExt::uid(&_owned.metadata().unwrap()) == 0;
    #[cfg(not(unix))]
    false
}

fn answer(mut stream: TcpStream, job: &str, reports: &mpsc::Sender<Vec<u8>>) -> Option<()> {
    let mut reader = BufReader::new(&stream);
    let head: Vec<String> =
        reader.by_ref().lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
    let (kind, body) = match head.first()?.split(' ').nth(1)? {
        "/" => ("text/html", "<script type=module src=host.js></script>"),
        "/host.js" => ("text/javascript", include_str!("host.js")),
        "/job" => ("application/json", job),
        "/report" => {
            let length = head.iter().find_map(|line| {
                line.to_lowercase().strip_prefix("content-length: ")?.parse().ok()
            })?;
            let mut report = vec![0; length];
            reader.read_exact(&mut report).ok()?;
            return reports.send(report).ok();
        }
        _ => ("text/plain", ""),
    };
    write!(
        stream,
        "HTTP/1.0 200 OK\r\nContent-Type: {kind}\r\nContent-Length: {}\r\n\r\n{body}",
        body.len()
    )
    .ok()
}
