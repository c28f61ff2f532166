//! From a scene file as an editor saved it to the TOML that its author meant.
//!
//! Every repair keeps each character's line and column, so that errors point into the real file.

use anyhow::{Context, Result};

/// Bytes in a legacy code page become this. That is harmless in a comment, and an error in a path.
pub const UNREADABLE: char = char::REPLACEMENT_CHARACTER;

pub fn decode(bytes: &[u8]) -> Result<String> {
    // With no mark, UTF-16 shows in the zero half of the first character, which is ASCII in any scene.
    let text = match bytes {
        [0xff, 0xfe, ..] | [_, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, _, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ => String::from_utf8_lossy(bytes).into_owned(),
    };
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\x1a', '\0']);
    Ok(text.replace("\r\n", "\n").split(['\n', '\r']).map(|line| repair(line) + "\n").collect())
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String> {
    let units: Vec<u16> = bytes.as_chunks().0.iter().copied().map(unit).collect();
    String::from_utf16(&units).context("the file starts like UTF-16, but is not")
}

fn repair(line: &str) -> String {
    let (mut repaired, mut rest) = (String::new(), line);
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '#' => rest.len(),
            '"' | '\'' => rest[1..].find(first).map_or(rest.len(), |close| close + 2),
            _ => rest.find(['#', '"', '\'']).unwrap_or(rest.len()),
        };
        let part;
        (part, rest) = rest.split_at(length);
        repaired += &match first {
            '#' => part.to_owned(),
            '"' | '\'' => forward_slashes(part, first == '"'),
            _ => lowercase_booleans(part).replace('\u{a0}', " "),
        };
    }
    repaired
}

/// The only strings in a scene are words and paths, so `"images\tile.png"` holds no tab.
fn forward_slashes(string: &str, has_escapes: bool) -> String {
    let is_code_point = |after: &str| {
        let digits = after.strip_prefix('u').and_then(|rest| rest.get(..4));
        has_escapes
            && digits.is_some_and(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()))
    };
    let kept = |at: usize| is_code_point(&string[at + 1..]) && !string[..at].ends_with('\\');
    string.char_indices().map(|(at, c)| if c == '\\' && !kept(at) { '/' } else { c }).collect()
}

fn lowercase_booleans(code: &str) -> String {
    let lower = |word: &str| {
        let bare = word.trim_end_matches(|c: char| !c.is_alphanumeric());
        let is_boolean = ["true", "false"].iter().any(|boolean| bare.eq_ignore_ascii_case(boolean));
        if is_boolean { word.to_ascii_lowercase() } else { word.to_owned() }
    };
    code.split_inclusive(|c: char| !c.is_alphanumeric()).map(lower).collect()
}
