//! The `gobo` command: prints the WGSL library, and patches materials.

mod arguments;
mod files;
mod imports;

use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Parser;
use gobo_shader::{Config, Patched};

use arguments::{Command, PatchArguments};

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Wgsl { wesl: Some(folder), library } => write_wesl(&library.config(), &folder),
        Command::Wgsl { wesl: None, library } => print_wgsl(&library.config()),
        Command::Patch(arguments) => patch(&arguments),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn print_wgsl(config: &Config) -> Result<()> {
    files::write(None, &config.wgsl()?)
}

fn write_wesl(config: &Config, folder: &Path) -> Result<()> {
    for module in config.wesl_package()? {
        let path = folder.join(module.path);
        std::fs::create_dir_all(files::folder_of(&path))
            .with_context(|| format!("cannot write {}", path.display()))?;
        files::write(Some(&path), &module.source)?;
    }
    Ok(())
}

fn patch(arguments: &PatchArguments) -> Result<()> {
    let (config, patch) = (arguments.library.config(), arguments.patch());
    let (name, source) = (arguments.file.to_string_lossy(), files::read(&arguments.file)?);
    let mut composer = imports::composer_for(&config, arguments, &source)?;
    let patched = match &mut composer {
        Some(composer) => patch.apply_with(composer, &name, &source)?,
        None => patch.apply(&config, &name, &source)?,
    };
    let composed = composer
        .filter(|_| arguments.compose)
        .map(|mut composer| composer.compose(&name, &patched.wgsl));
    files::write(
        arguments.output.as_deref(),
        composed.transpose()?.as_ref().unwrap_or(&patched.wgsl),
    )?;
    report(&patched, config.bindings().len());
    Ok(())
}

fn report(Patched { group, first_binding, shares_group, lines, .. }: &Patched, count: usize) {
    let last = first_binding + count as u32 - 1;
    let shared = if *shares_group { ", beside the material's own" } else { "" };
    eprintln!("gobo uses group {group}, bindings {first_binding} to {last}{shared}");
    let lines: Vec<String> = lines.iter().map(ToString::to_string).collect();
    eprintln!("light is added at line {}", lines.join(", "));
}
