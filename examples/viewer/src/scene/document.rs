//! A scene together with where it came from.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use gobo::FieldError;

use super::{Scene, VERSION, syntax, text};
use crate::files;
use crate::model::{Model, scene_around};

/// The prefix of a path that names something compiled into the viewer.
pub const BUILTIN: &str = "builtin:";

const MAX_FILE_BYTES: u64 = 16 << 20;

const COMPARISON: &str = "builtin:comparison";

pub const BUILTIN_SCENES: &[(&str, &str)] = &[
    ("comparison", include_str!("../../scenes/comparison.toml")),
    ("stage", include_str!("../../scenes/stage.toml")),
    ("projectors", include_str!("../../scenes/projectors.toml")),
];

#[derive(Clone)]
pub struct Document {
    pub scene: Scene,
    pub path: PathBuf,
    /// The file's text, to turn a [`Fault`] into a line number.
    text: String,
}

/// An error in one table of a scene.
#[derive(Debug)]
pub struct Fault {
    table: &'static str,
    index: Option<usize>,
    key: Option<&'static str>,
    cause: anyhow::Error,
}

pub trait FaultAt<T> {
    fn at(self, table: &'static str, index: Option<usize>) -> Result<T, Fault>;
    fn at_key(self, table: &'static str, index: usize, key: &'static str) -> Result<T, Fault>;
}

impl<T, E: Into<anyhow::Error>> FaultAt<T> for Result<T, E> {
    fn at(self, table: &'static str, index: Option<usize>) -> Result<T, Fault> {
        self.map_err(Into::into).map_err(|cause| {
            let field = match cause.downcast_ref() {
                Some(gobo::Error::Field(field)) => Some(field),
                _ => cause.downcast_ref::<FieldError>(),
            };
            Fault { table, index, key: field.map(FieldError::field), cause }
        })
    }

    fn at_key(self, table: &'static str, index: usize, key: &'static str) -> Result<T, Fault> {
        let cause = |cause: E| cause.into().context(format!("`{key}`"));
        self.map_err(|error| Fault {
            table,
            index: Some(index),
            key: Some(key),
            cause: cause(error),
        })
    }
}

impl Document {
    pub fn open_or_default(path: Option<&Path>) -> Result<Self> {
        Self::open(path.unwrap_or(Path::new(COMPARISON)))
    }

    pub fn open(path: &Path) -> Result<Self> {
        let name = path.display();
        let text = match path.to_str().and_then(|path| path.strip_prefix(BUILTIN)) {
            Some(wanted) => builtin_text(wanted)?.to_owned(),
            None if files::is_model(path) => return Self::around_model(path),
            None => text::decode(&files::read(path, MAX_FILE_BYTES)?)
                .with_context(|| name.to_string())?,
        };
        let mut scene = syntax::parse(&text).map_err(|error| anyhow!("{name}:{error}"))?;
        if let Some(written) = scene.paths_mut().find(|written| written.contains(text::UNREADABLE))
        {
            let line =
                text.lines().position(|line| line.contains(written.as_str())).unwrap_or(0) + 1;
            bail!(
                "{name}:{line}: the path `{written}` is in an unknown code page; save the file as UTF-8"
            );
        }
        Self::checked(scene, path, text)
    }

    fn around_model(path: &Path) -> Result<Self> {
        let file_name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Self::checked(scene_around(&Model::open(path)?, file_name), path, String::new())
    }

    fn checked(scene: Scene, path: &Path, text: String) -> Result<Self> {
        let document = Self { scene, path: path.to_owned(), text };
        document.scene.check().map_err(|fault| document.explain(fault))?;
        Ok(document)
    }

    pub fn is_comparison(&self) -> bool {
        self.path == Path::new(COMPARISON)
    }

    /// Whether it came from a scene file, which saving may then overwrite.
    pub fn is_scene_file(&self) -> bool {
        !self.path.to_string_lossy().starts_with(BUILTIN) && !self.text.is_empty()
    }

    /// Where a path written in the scene leads.
    pub fn resolve(&self, written: &str) -> PathBuf {
        files::find(self.path.parent().unwrap_or(Path::new("")), written)
    }

    /// Adds the file, the line and the table to a fault.
    pub fn explain(&self, Fault { table, index, key, cause }: Fault) -> anyhow::Error {
        let place = syntax::locate(&self.text, table, index, key).map(|at| format!(":{at}"));
        let number = index.map(|index| format!(" {}", index + 1));
        let name = self.path.display();
        cause.context(format!(
            "{name}{}: {table}{}",
            place.unwrap_or_default(),
            number.unwrap_or_default()
        ))
    }

    /// Writes the scene to `path`, with its paths made relative to there, and adopts that path.
    pub fn save(&mut self, path: &Path) -> Result<()> {
        ensure!(
            files::extension(path) == "toml",
            "{}: a scene's name must end in .toml",
            path.display()
        );
        let folder = files::folder_of(path)
            .canonicalize()
            .with_context(|| format!("cannot write {}", path.display()))?;
        let mut scene = Scene { version: VERSION, ..self.scene.clone() };
        for written in scene.paths_mut().filter(|written| !written.starts_with(BUILTIN)) {
            let target = self.resolve(written);
            let target = target.canonicalize().or_else(|_| std::path::absolute(&target))?;
            let relative = pathdiff::diff_paths(&target, &folder).unwrap_or(target);
            *written = relative.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
        }
        let text = toml::to_string(&scene)?;
        files::write(path, text.as_bytes())?;
        *self = Self { scene, path: path.to_owned(), text };
        Ok(())
    }
}

fn builtin_text(wanted: &str) -> Result<&'static str> {
    let found = BUILTIN_SCENES.iter().find(|(name, _)| *name == wanted);
    found.map(|(_, text)| *text).with_context(|| {
        let names: Vec<_> = BUILTIN_SCENES.iter().map(|(name, _)| *name).collect();
        format!("there is no built-in scene `{wanted}`; there are {}", names.join(", "))
    })
}
