//! From a scene file's text to a [`Scene`], with errors that give the line.

use anyhow::{Result, anyhow, bail};
use toml::de::DeTable;

use super::{Scene, VERSION};

/// A key this unlike every known one gets no suggestion.
const MIN_SIMILARITY: f64 = 0.5;

/// Errors start with `line:column: `, to follow the file's name.
pub fn parse(text: &str) -> Result<Scene> {
    check_version(text)?;
    toml::from_str(text).map_err(|error| {
        let offset = error.span().map_or(0, |span| span.start);
        let line = text[..offset].rsplit('\n').next().unwrap_or_default();
        let key =
            line.split_once('=').map(|(key, _)| format!("`{}`: ", key.trim())).unwrap_or_default();
        anyhow!("{}: {key}{}", place(text, offset), with_suggestion(error.message()))
    })
}

/// First, since a newer file's unknown keys would hide the real cause.
fn check_version(text: &str) -> Result<()> {
    let Ok(table) = DeTable::parse(text) else { return Ok(()) };
    if table.get_ref().is_empty() {
        bail!("1:1: the file holds no scene");
    }
    let Some(version) = table.get_ref().get("version") else { return Ok(()) };
    // One that is not a number is left to the parser, which says so.
    if text[version.span()]
        .parse()
        .is_ok_and(|number: f32| !(1.0..=VERSION as f32).contains(&number))
    {
        let (at, written) = (place(text, version.span().start), &text[version.span()]);
        bail!("{at}: `version` is {written}, but this viewer reads only version {VERSION}");
    }
    Ok(())
}

/// serde writes "unknown field `a`, expected one of `b`, `c`".
fn with_suggestion(message: &str) -> String {
    let mut quoted = message.split('`').skip(1).step_by(2);
    let Some(unknown) = quoted.next().filter(|_| message.starts_with("unknown")) else {
        return message.replace("missing field", "missing key");
    };
    let lowercase = unknown.to_lowercase();
    let scored = quoted.map(|known| (strsim::jaro_winkler(&lowercase, known), known));
    let kind = if message.starts_with("unknown field") { "key" } else { "value" };
    let choices = message.rsplit_once("`, expected ").map_or("", |(_, choices)| choices);
    match scored.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|(score, _)| *score >= MIN_SIMILARITY) {
        Some((_, nearest)) => format!("unknown {kind} `{unknown}`; did you mean `{nearest}`?"),
        None => format!("unknown {kind} `{unknown}`; expected {choices}"),
    }
}

/// The place of `key` in a table, or of the table itself if the key is not written.
pub fn locate(text: &str, table: &str, index: Option<usize>, key: Option<&str>) -> Option<String> {
    let root = DeTable::parse(text).ok()?;
    let mut entry = root.get_ref().get(table)?;
    if let Some(index) = index {
        entry = entry.get_ref().get(index)?;
    }
    let find = |key: &str| {
        entry.get_ref().get(key).or_else(|| entry.get_ref().get("optics")?.get_ref().get(key))
    };
    let value = key.and_then(find).unwrap_or(entry);
    Some(place(text, value.span().start))
}

fn place(text: &str, offset: usize) -> String {
    let lines = text[..offset].split('\n');
    let column = lines.clone().next_back().map_or(0, |line| line.chars().count());
    format!("{}:{}", lines.count(), column + 1)
}
