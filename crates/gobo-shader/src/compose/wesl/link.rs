//! Joins a WESL shader and the declarations that it uses into one plain text.

use std::cell::OnceCell;
use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::imports::{Module, is_visibility, read_path};
use super::{Modules, select};
use crate::compose::{Built, Defs, Spans};
use crate::{SourceError, SourceErrorKind};
use gobo_core::text::compile::compile_with;
use gobo_core::text::source::Source;

/// Follows an imported name, before the number of its module.
pub(in crate::compose) const SUFFIX: &str = "_of_module_";

/// The most re-exports that one name may pass through.
const MAX_HOPS: usize = 16;

/// A module as the user gave it, and its text once a setting has been applied.
struct File<'a> {
    path: &'a str,
    source: Source<'a>,
    selected: OnceCell<String>,
}

struct Linker<'a> {
    /// The shader itself is the first.
    files: &'a [File<'a>],
    numbers: HashMap<&'a str, usize>,
    modules: &'a [OnceCell<Module<'a>>],
    defs: &'a Defs,
    wanted: Vec<(usize, &'a str)>,
    seen: HashSet<(usize, &'a str)>,
    text: String,
    /// For each token that was written: its range in `text`, its range in its file, and that file.
    origins: Vec<([Range<usize>; 2], usize)>,
}

/// The linked text, and what naga makes of it.
pub(in crate::compose) fn link(
    source: Source<'_>,
    modules: &Modules,
    defs: &Defs,
) -> Result<(String, Built), SourceError> {
    let mut known: Vec<_> =
        modules.iter().map(|(path, (file, text))| (path.as_str(), Source { file, text })).collect();
    known.sort_unstable_by_key(|(path, _)| *path);
    // A shader that is also among the modules has its place there, which `super` needs.
    let own = known
        .iter()
        .position(|(_, module)| module.file == source.file)
        .map(|at| known.remove(at).0);
    let all = [(own.unwrap_or("package::main"), source)].into_iter().chain(known);
    let files: Vec<File<'_>> =
        all.map(|(path, source)| File { path, source, selected: OnceCell::new() }).collect();
    let modules: Vec<_> = files.iter().map(|_| OnceCell::new()).collect();
    let mut linker = Linker {
        files: &files,
        numbers: files.iter().map(|file| file.path).zip(0..).collect(),
        modules: &modules,
        defs,
        wanted: Vec::new(),
        seen: HashSet::new(),
        text: String::new(),
        origins: Vec::new(),
    };
    linker.write_all()?;
    linker.finish()
}

impl<'a> Linker<'a> {
    fn module(&self, number: usize) -> &'a Module<'a> {
        let File { path, source, selected } = &self.files[number];
        self.modules[number].get_or_init(|| {
            let text = selected.get_or_init(|| select(source.text, self.defs).text);
            Module::new(path, Source { text, ..*source })
        })
    }

    fn write_all(&mut self) -> Result<(), SourceError> {
        self.module(0).body.iter().try_for_each(|tokens| self.write(0, tokens.clone()))?;
        while let Some((number, name)) = self.wanted.pop() {
            self.write(number, self.module(number).items[name].clone())?;
        }
        Ok(())
    }

    /// Puts the directives first, which moves everything else along.
    fn finish(self) -> Result<(String, Built), SourceError> {
        let mut directives: Vec<&str> = Vec::new();
        for Module { syntax, directives: own, .. } in self.modules.iter().filter_map(OnceCell::get)
        {
            let texts = own.iter().map(|tokens| {
                &syntax.source.text[syntax.start(tokens.start)..syntax.end(tokens.end - 1)]
            });
            directives.extend(texts);
        }
        directives.sort_unstable();
        directives.dedup();
        let text = directives.concat() + &self.text;
        let shift = text.len() - self.text.len();

        let (module, info) = compile_with(&text, |offset, message| {
            let next =
                self.origins.partition_point(|([written, _], _)| written.end + shift <= offset);
            let (offset, number) =
                self.origins.get(next).map_or((0, 0), |([_, read], number)| (read.start, *number));
            self.files[number].source.error(
                SourceErrorKind::Invalid,
                offset,
                crate::compose::undecorate(&message),
            )
        })?;
        let path = |&(number, name): &(usize, &str)| {
            (format!("{name}{SUFFIX}{number}"), format!("{}::{name}", self.files[number].path))
        };
        let paths = self.seen.iter().map(path).collect();
        let own = self.origins.into_iter().take_while(|(_, number)| *number == 0);
        let pairs =
            own.map(|([written, read], _)| [written.start + shift..written.end + shift, read]);
        Ok((text, Built { module, info, spans: Spans::new(pairs.collect()), paths }))
    }

    fn write(&mut self, number: usize, tokens: Range<usize>) -> Result<(), SourceError> {
        let (syntax, mut at) = (&self.module(number).syntax, tokens.start);
        self.text.push('\n');
        while at < tokens.end {
            let (path, next) = read_path(syntax, at);
            let renamed =
                if syntax.is_reference(at) { self.spell(number, &path, at)? } else { None };
            let read = syntax.start(at)..syntax.end(next - 1);
            if !is_visibility(syntax, at) {
                let start = self.text.len();
                self.text += renamed.as_deref().unwrap_or(&syntax.source.text[read.clone()]);
                self.origins.push(([start..self.text.len(), read.clone()], number));
            }
            if next < tokens.end {
                self.text += &syntax.source.text[read.end..syntax.start(next)];
            }
            at = next;
        }
        Ok(())
    }

    /// What a name or a path becomes. A local that hides an import changes with it, and so still does.
    fn spell(
        &mut self,
        number: usize,
        path: &[&'a str],
        at: usize,
    ) -> Result<Option<String>, SourceError> {
        let module = self.module(number);
        let full = match (path, module.imports.get(path[0])) {
            ([name], _) if module.items.contains_key(name) => {
                return Ok(Some(self.want(number, name)));
            }
            (_, Some(imported)) => module.absolute(&[imported, &path[1..]].concat()),
            ([_], None) => return Ok(None),
            _ => module.absolute(path),
        };
        match (self.find(full.clone()), &full[..]) {
            (Some((number, name)), _) => Ok(Some(self.want(number, name))),
            (None, ["constants", name]) if self.defs.contains_key(*name) => {
                Ok(Some(self.defs[*name].to_string()))
            }
            (None, _) if path.len() == 1 && self.numbers.contains_key(full.join("::").as_str()) => {
                Ok(None)
            }
            (None, _) => {
                let message = format!("no module that was given has `{}`", full.join("::"));
                Err(self.files[number].source.error(
                    SourceErrorKind::Invalid,
                    module.syntax.start(at),
                    message,
                ))
            }
        }
    }

    fn find(&self, mut path: Vec<&'a str>) -> Option<(usize, &'a str)> {
        for _ in 0..MAX_HOPS {
            let (name, owner) = path.split_last()?;
            let number = *self.numbers.get(owner.join("::").as_str())?;
            let module = self.module(number);
            if module.items.contains_key(name) {
                return Some((number, name));
            }
            path = module.absolute(module.imports.get(name)?);
        }
        None
    }

    /// The shader's own names stay, and so does an override's, which the host sets.
    fn want(&mut self, number: usize, name: &'a str) -> String {
        if number != 0 && self.seen.insert((number, name)) {
            self.wanted.push((number, name));
        }
        let Module { syntax, items, .. } = self.module(number);
        let is_override = || {
            syntax
                .siblings(items[name].start)
                .take_while(|at| items[name].contains(at))
                .any(|at| syntax.text(at) == "override")
        };
        if number == 0 || is_override() {
            name.to_owned()
        } else {
            format!("{name}{SUFFIX}{number}")
        }
    }
}
