//! Writes a plan into the material's text. No insertion holds a line break, unless it goes just
//! before a directive.

use std::collections::HashSet;

use super::appendix::OWN_NAMES;
use super::draft::Draft;
use super::names::{self, Names};
use super::{Insertion, Order, builtins, copies};
use crate::Result;
use crate::patch::expression::{Expressions, Role};
use crate::patch::plan::Plan;
use crate::patch::report::Space;
use crate::{Config, Feature};
use gobo_core::text::renames::insert;
use gobo_core::text::syntax::Syntax;

/// Stands between the parts of a template, where the user's text goes without being renamed.
const HOLE: char = '$';

pub(in crate::patch) struct Splicer<'a> {
    pub(super) syntax: &'a Syntax<'a>,
    /// That of the user's expressions.
    pub(super) space: Space,
    library: String,
    pub(super) projectors: bool,
    names: Names<'a>,
}

impl<'a> Splicer<'a> {
    pub fn new(
        syntax: &'a Syntax<'a>,
        config: &Config,
        space: Space,
        entries: &[String],
    ) -> Result<Self> {
        let library = config.wgsl()?;
        let names = names::resolve(syntax, &format!("{library}{OWN_NAMES}"), entries);
        Ok(Self { syntax, space, library, projectors: config.has(Feature::Projectors), names })
    }

    /// The material with nothing added but a statement at `offset` that evaluates the user's expression.
    pub fn probe(&self, offset: usize, expression: &str) -> String {
        let vectors =
            Role::Shading.extra_names().iter().map(|name| format!("let {name} = vec3<f32>(); "));
        let statement = self.our(
            &format!("{{ {}_ = $; }}", String::from_iter(vectors)),
            &[&self.their(expression)],
        );
        let renames =
            self.names.theirs.insertions(self.syntax).map(|(at, suffix)| (at, suffix.to_owned()));
        let library =
            builtins::avoid(self.names.ours.apply(&self.library, |_| true), &self.names.hidden);
        insert(self.source(), renames.chain([(offset, statement)]).collect()) + "\n" + &library
    }

    /// The whole patched shader. `given` must each be on one line.
    pub fn splice(&self, plan: &Plan, given: &Expressions) -> String {
        let given = given
            .iter()
            .map(|(&role, text)| (role, role.convert(&self.their(text))))
            .collect::<Expressions>();
        let is_placed = !given.contains_key(&Role::Position)
            || plan.prologues.iter().all(|prologue| prologue.has_given_position);
        let renames = self
            .names
            .theirs
            .insertions(self.syntax)
            .map(|(at, suffix)| (at, Order::Rename, suffix.to_owned()));
        let mut draft = Draft::new(self, &given, is_placed, renames.collect());

        // A function cannot see the entry point's locals.
        let is_global = plan.edits().any(|edit| !edit.route.is_empty());
        let paints = is_placed && plan.edits().any(|edit| edit.light.is_none());
        plan.prologues.iter().for_each(|prologue| draft.prologue(prologue, is_global, paints));
        plan.edits().for_each(|edit| draft.edit(edit, plan.reuses.get(edit)));
        let relaxed: HashSet<usize> =
            plan.edits().filter_map(|edit| edit.light.as_ref()?.relaxed).collect();
        draft.insertions.extend(
            relaxed
                .into_iter()
                .map(|at| (at, Order::Prologue, "@diagnostic(off, derivative_uniformity) ".into())),
        );

        let mut ours = String::new();
        if is_global {
            ours += &self.our("var<private> gobo_pixel: GoboSurface;\n", &[]);
            ours += &self.our(
                if paints { "var<private> gobo_projected: GoboProjected;\n\n" } else { "\n" },
                &[],
            );
        }
        ours += &(draft.definitions() + &self.names.ours.apply(&self.library, |_| true));
        self.assemble(plan, draft.insertions, builtins::avoid(ours, &self.names.hidden))
    }

    fn assemble(&self, plan: &Plan, mut insertions: Vec<Insertion>, ours: String) -> String {
        let source = self.syntax.source.text;
        let copies =
            copies::find(self.syntax, plan.edits().map(|edit| &edit.route[..]), &self.names.taken);
        insertions.extend(copies.insertions);
        insertions.sort_by_key(|(offset, order, _)| (*offset, *order));
        let newline = if source.contains("\r\n") { "\r\n" } else { "\n" };
        let write = |start: usize, end: usize, wanted: &dyn Fn(&Insertion) -> bool| {
            let within = insertions
                .iter()
                .filter(|insertion| (start..=end).contains(&insertion.0) && wanted(insertion));
            let placed = within.map(|(offset, _, text)| {
                let ends_line = source[*offset..].starts_with('#')
                    && !source[*offset..].starts_with("#{")
                    && !text.is_empty();
                (offset - start, if ends_line { format!("{text}{newline}") } else { text.clone() })
            });
            insert(&source[start..end], placed.collect())
        };
        let is_copied = |(offset, order, _): &Insertion| {
            *order != Order::Rename && copies.ranges.iter().any(|range| range.contains(offset))
        };
        let mut text = write(0, source.len(), &|insertion| !is_copied(insertion));
        text += &"\n\n// Everything from here on was added by gobo.\n\n".replace('\n', newline);
        for range in &copies.ranges {
            text.extend([&write(range.start, range.end, &|_| true), newline, newline]);
        }
        text + &ours.replace('\n', newline)
    }

    /// `template` under the library's names, with each hole filled by finished text.
    pub(super) fn our(&self, template: &str, holes: &[&str]) -> String {
        let renamed = self.names.ours.apply(template, |before| !before.ends_with("@builtin("));
        let fillings = holes.iter().copied().chain(std::iter::repeat(""));
        renamed.split(HOLE).zip(fillings).flat_map(<[&str; 2]>::from).collect()
    }

    /// The user's own text under the material's names.
    pub(super) fn their(&self, text: &str) -> String {
        self.names.theirs.apply(text, |before| !before.trim_end().ends_with('.'))
    }

    /// Text that names the material's globals, and our locals after a `$`.
    pub(super) fn mixed(&self, text: &str) -> String {
        let ours = self.names.ours.apply(text, |before| before.ends_with(HOLE));
        // The material's functions are inlined, so every call is of a built-in.
        let text = ours.replace(HOLE, "");
        let is_call = |at: usize| {
            text[at..]
                .trim_start_matches(|c: char| c == '_' || c.is_alphanumeric())
                .starts_with(['(', '<'])
        };
        self.names.theirs.apply(&text, |before| !before.ends_with('.') && !is_call(before.len()))
    }

    pub(super) fn source(&self) -> &str {
        self.syntax.source.text
    }

    /// Whether one of the material's globals gets a suffix.
    pub fn renames(&self, name: &str) -> bool {
        self.names.theirs.suffix(name).is_some()
    }

    /// One of our names, made different from those with other numbers.
    pub(super) fn numbered(&self, name: &str, number: usize) -> String {
        let mut name =
            self.our(name, &[]) + &if number == 0 { String::new() } else { format!("_{number}") };
        while number > 0 && self.names.taken.contains(&name) {
            name += "_lib";
        }
        name
    }

    pub(super) fn in_world(&self, from_view: &str, text: &str, space: Space) -> String {
        self.our(if space == Space::View { from_view } else { "$" }, &[text])
    }
}
