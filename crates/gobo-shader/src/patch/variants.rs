//! A material under each setting of its `#ifdef`s or `@if`s.

use crate::Composer;
use crate::Result;
use crate::compose::{Built, Defs, Flags, Selection, Spans};
use gobo_core::text::compile::compile;
use gobo_core::text::source::Source;

/// With more settings than this, each flag is varied by itself, from none and from all.
const MAX_EXHAUSTIVE: usize = 64;
const MAX_VARIANTS: usize = 96;

/// Of source, over all variants. It bounds the time for a huge shader.
const MAX_TOTAL_BYTES: usize = 8 << 20;

/// A material under one setting.
pub(super) struct Variant<'a> {
    pub defs: Defs,
    pub source: Source<'a>,
    pub selection: Selection,
    pub built: Built,
    /// The vertex stage's file, if it has one of its own.
    pub vertex: Option<Built>,
}

impl Variant<'_> {
    pub fn has_entry(&self, name: &str) -> bool {
        self.built.module.entry_points.iter().any(|entry| entry.name == name)
    }
}

pub(super) enum Compiler<'a> {
    Plain,
    Importing(&'a mut Composer),
}

impl Compiler<'_> {
    pub fn build(&mut self, source: Source<'_>, defs: &Defs) -> Result<Built> {
        match self {
            Self::Plain => Ok(compile(source).map(|(module, info)| Built {
                module,
                info,
                spans: Spans::default(),
                paths: Default::default(),
            })?),
            Self::Importing(composer) => composer.build(source, defs),
        }
    }

    pub fn variant<'a>(
        &mut self,
        source: Source<'a>,
        vertex: Option<Source<'_>>,
        defs: Defs,
    ) -> Result<Variant<'a>> {
        let built = self.build(source, &defs)?;
        let vertex = vertex.map(|vertex| self.build(vertex, &defs)).transpose()?;
        let selection = match self {
            Self::Plain => Selection::whole(source.text),
            Self::Importing(_) => Composer::select(source.text, &defs),
        };
        Ok(Variant { defs, source, selection, built, vertex })
    }

    /// The user's own setting, and then the others.
    pub fn settings(&self, source: &str) -> Vec<Defs> {
        let Self::Importing(composer) = self else { return vec![Defs::new()] };
        let mut settings = vec![composer.defs.clone()];
        for setting in vary(&composer.defs, composer.flags(source)) {
            if !settings.contains(&setting)
                && settings.len() < MAX_VARIANTS.min(MAX_TOTAL_BYTES / source.len().max(1))
            {
                settings.push(setting);
            }
        }
        settings
    }
}

fn vary(own: &Defs, mut flags: Flags) -> Vec<Defs> {
    flags.truncate(MAX_VARIANTS);
    for (name, values) in &mut flags {
        // A def that is also substituted keeps the value that the user gave it.
        if let (Some(&value), [None, set]) = (own.get(name), &mut values[..]) {
            *set = Some(value.max(1));
        }
    }
    let with = |defs: &Defs, name: &str, value: Option<i32>| {
        let mut defs = defs.clone();
        match value {
            Some(value) => defs.insert(name.to_owned(), value),
            None => defs.remove(name),
        };
        defs
    };
    let each_value = |defs: &Defs, (name, values): &(String, Vec<Option<i32>>)| -> Vec<Defs> {
        values.iter().map(|&value| with(defs, name, value)).collect()
    };
    if flags
        .iter()
        .try_fold(1_usize, |count, (_, values)| count.checked_mul(values.len()))
        .is_some_and(|count| count <= MAX_EXHAUSTIVE)
    {
        return flags.iter().fold(vec![own.clone()], |settings, flag| {
            settings.iter().flat_map(|defs| each_value(defs, flag)).collect()
        });
    }
    let all = flags.iter().fold(own.clone(), |defs, (name, values)| {
        with(&defs, name, own.get(name).copied().or(values.iter().find_map(|value| *value)))
    });
    [own, &all]
        .into_iter()
        .flat_map(|defs| flags.iter().flat_map(|flag| each_value(defs, flag)))
        .collect()
}

/// A setting, for a message.
pub(super) fn describe(defs: &Defs) -> String {
    let set = defs
        .iter()
        .map(|(name, value)| if *value == 1 { name.clone() } else { format!("{name}={value}") });
    if defs.is_empty() {
        "nothing defined".into()
    } else {
        set.collect::<Vec<_>>().join(", ") + " defined"
    }
}
