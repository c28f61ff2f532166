//! Gathers the naga_oil modules that a material may import.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use gobo_shader::{Composer, Config};

use crate::arguments::PatchArguments;
use crate::files;

/// How deep a folder given with `--import` is searched.
const MAX_DEPTH: usize = 8;

/// `None` for a material that has no directives.
pub fn composer_for(
    config: &Config,
    arguments: &PatchArguments,
    source: &str,
) -> Result<Option<Composer>> {
    if !source.contains("#{")
        && !source
            .lines()
            .any(|line| line.trim_start_matches('\u{feff}').trim_start().starts_with('#'))
    {
        return Ok(None);
    }
    let mut paths = Vec::new();
    for path in &arguments.import {
        find_shaders(path, MAX_DEPTH, &mut paths).with_context(|| path.display().to_string())?;
    }
    if arguments.import.is_empty() {
        find_shaders(files::folder_of(&arguments.file), 1, &mut paths)?;
    }

    let mut composer = Composer::new(config)?;
    arguments.define.iter().for_each(|(name, value)| composer.define(name, *value));
    add_in_any_order(&mut composer, &paths);
    Ok(Some(composer))
}

fn find_shaders(path: &Path, depth: usize, found: &mut Vec<PathBuf>) -> std::io::Result<()> {
    if path.metadata()?.is_file() {
        found.push(path.to_owned());
    } else if depth > 0 {
        let mut entries =
            path.read_dir()?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
        entries.sort();
        entries.retain(|entry| {
            entry.is_dir()
                || entry.is_file()
                    && entry.extension().is_some_and(|end| end.eq_ignore_ascii_case("wgsl"))
        });
        entries.iter().try_for_each(|entry| find_shaders(entry, depth - 1, found))?;
    }
    Ok(())
}

/// A module can be added only after its imports, so this goes round until no more can.
/// One that never can is only a warning, since the material may not need it.
fn add_in_any_order(composer: &mut Composer, paths: &[PathBuf]) {
    let sources =
        paths.iter().filter_map(|path| Some((path.to_string_lossy(), files::read(path).ok()?)));
    let mut waiting: Vec<_> =
        sources.filter(|(_, source)| source.contains("#define_import_path")).collect();
    loop {
        let mut errors = Vec::new();
        let before = waiting.len();
        waiting.retain(|(name, source)| {
            composer.add_module(name, source).map_err(|error| errors.push(error)).is_err()
        });
        if waiting.len() == before {
            return errors.iter().for_each(|error| eprintln!("warning: skipped a module: {error}"));
        }
    }
}
