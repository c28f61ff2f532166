//! How the time to patch a material grows with its length.

#![allow(clippy::disallowed_methods, reason = "a benchmark needs a clock")]

use std::time::Instant;

use gobo_shader::{Config, Patch};

/// Half helper functions and half one long entry point, with a return every five lines.
fn material(lines: usize) -> String {
    let blocks = 0..lines / 10;
    let helper = |i| {
        format!(
            "fn shape{i}(p: vec3f) -> f32 {{\n  // ripple {i}\n  let q = p * {i}.5;\n  return sin(q.x) * cos(q.y) + q.z;\n}}\n"
        )
    };
    let branch = |i| {
        format!(
            "  let s{i} = shape{i}(p);\n  color += s{i} * 0.01;\n  if s{i} > 9.0 {{\n    return vec4f(color, 1.0);\n  }}\n"
        )
    };
    let (helpers, body): (String, String) = blocks.map(|i| (helper(i), branch(i))).unzip();
    let head =
        "@fragment fn main(@location(0) p: vec3f) -> @location(0) vec4f {\n  var color = p;\n";
    format!("{helpers}{head}{body}  return vec4f(color, 1.0);\n}}\n")
}

fn median_ms(source: &str) -> f64 {
    let patch = Patch::new().with_position("p").with_albedo("color");
    let time = |_| {
        let start = Instant::now();
        std::hint::black_box(patch.apply(&Config::new(), "long.wgsl", source).unwrap());
        start.elapsed().as_secs_f64() * 1e3
    };
    let mut times: Vec<f64> = (0..21).map(time).collect();
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

fn main() {
    let [short, long] = [500, 5000].map(|lines| median_ms(&material(lines)));
    println!("500 lines: {short:.1} ms; 5,000 lines: {long:.1} ms; ratio {:.1}", long / short);
}
