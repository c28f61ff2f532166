//! Tells what a patch chose.

use gobo_shader::{Lighting, Patched, Space};

/// For people. `bindings` is how many gobo has.
pub fn summary(patched: &Patched, bindings: usize) -> String {
    let Patched { group, first_binding, entry, .. } = patched;
    let last = first_binding + bindings as u32 - 1;
    let shared = if patched.shares_group { ", beside the material's own" } else { "" };
    let lines: Vec<String> = patched.lines.iter().map(ToString::to_string).collect();
    let space = if patched.space == Space::View { ", in view space" } else { "" };
    let choice = |expression: &Option<String>, space: &str, fallback: &str| {
        expression.as_ref().map_or(fallback.to_owned(), |text| format!("`{text}`{space}"))
    };
    let mut report = vec![
        format!("gobo uses group {group}, bindings {first_binding} to {last}{shared}"),
        format!("light is added at line {}, for `{entry}`", lines.join(", ")),
        format!("lighting: {}", lighting(patched)[1]),
        format!("albedo: {}", choice(&patched.albedo, "", "the colour itself")),
        format!("normal: {}", choice(&patched.normal, space, "the triangle's own")),
        format!("position: {}", choice(&patched.position, space, "rebuilt from depth")),
    ];
    report.extend(patched.warnings.iter().map(|warning| format!("warning: {warning}")));
    report.join("\n") + "\n"
}

/// A keyword for programs, and a phrase for people.
fn lighting(patched: &Patched) -> [&'static str; 2] {
    match patched.lighting {
        Lighting::Own => ["own", "the material's own"],
        Lighting::Lambert => ["lambert", "diffuse only"],
        _ => ["given", "as given"],
    }
}

pub fn json(patched: &Patched) -> String {
    let report = serde_json::json!({
        "entry": patched.entry,
        "lighting": lighting(patched)[0],
        "albedo": patched.albedo,
        "normal": patched.normal,
        "position": patched.position,
        "space": if patched.space == Space::View { "view" } else { "world" },
        "lines": patched.lines,
        "group": patched.group,
        "first_binding": patched.first_binding,
        "warnings": patched.warnings.iter().map(ToString::to_string).collect::<Vec<_>>(),
    });
    format!("{report}\n")
}
