//! Finds which of the user's expressions is at fault when a patch does not compile, and says why.

use super::expression::{self, Expressions, Role};
use super::plan::Plan;
use super::write::Splicer;
use super::{Patch, quoted};
use crate::{Error, Result, SourceErrorKind};
use gobo_core::text::syntax::Syntax;

pub(super) struct Blame<'a> {
    pub patch: &'a Patch,
    pub syntax: &'a Syntax<'a>,
    pub plan: &'a Plan,
}

/// The first token of each statement or expression that is lit.
pub(super) fn lit_tokens(syntax: &Syntax<'_>, plan: &Plan) -> Vec<usize> {
    let lights = plan.edits().filter(|edit| edit.light.is_some());
    let mut tokens: Vec<usize> =
        lights.map(|edit| syntax.token_at(edit.place.statement())).collect();
    tokens.sort_unstable();
    tokens
}

impl Blame<'_> {
    /// The user's expressions, each on one line.
    pub fn flattened(&self) -> Result<Expressions> {
        let flatten = |(&role, text): (&Role, &String)| match expression::flatten(text) {
            Ok(flat) => Ok((role, flat)),
            Err(cause) => Err(self.error(role, self.place(role, 0), cause)),
        };
        self.patch.expressions.iter().map(flatten).collect()
    }

    /// Tries each expression alone. One that fails in its role and compiles by itself has the wrong type.
    pub fn culprit(
        &self,
        splicer: &Splicer<'_>,
        mut compile: impl FnMut(&str) -> Result<()>,
    ) -> Option<Error> {
        self.flattened().ok()?.into_iter().find_map(|(role, flat)| {
            let alone = Expressions::from([(role, flat.clone())]);
            let Err(Error::Source(cause)) = compile(&splicer.splice(self.plan, &alone)) else {
                return None;
            };
            let place = self.place(role, cause.line);
            let is_mistyped = compile(&splicer.probe(self.syntax.start(place), &flat)).is_ok();
            Some(self.error(
                role,
                place,
                if is_mistyped { "it has another type" } else { &cause.message },
            ))
        })
    }

    /// The token at which a role's expression is evaluated: the last by `line`, or else the first.
    fn place(&self, role: Role, line: usize) -> usize {
        let (syntax, tokens) = (self.syntax, lit_tokens(self.syntax, self.plan));
        let lit = tokens.iter().rfind(|&&token| syntax.line(token) <= line).or(tokens.first());
        let top = self.plan.prologues.first().filter(|_| role == Role::Layers);
        top.map(|prologue| syntax.token_at(prologue.body)).or(lit.copied()).unwrap_or(0)
    }

    /// Points at `place`, and lists what is in scope there.
    fn error(&self, role: Role, place: usize, cause: &str) -> Error {
        let (syntax, text) = (self.syntax, &self.patch.expressions[&role]);
        let functions = syntax
            .globals()
            .filter(|item| syntax.text(item.keyword) == "fn")
            .filter_map(|item| syntax.function(item.name));
        let around = functions.filter(|function| syntax.encloses(function.body, place));
        let names = around.flat_map(|function| syntax.names_in_scope(&function, place));
        let locals = quoted(names.chain(role.extra_names().iter().copied()));
        let values = syntax
            .globals()
            .filter(|item| !matches!(syntax.text(item.keyword), "struct" | "alias"));
        let globals = quoted(values.map(|item| syntax.text(item.name)));
        let message = format!(
            "the {} `{}` is not a {} here: {}\nin scope: {locals}\nglobals: {globals}",
            role.name(),
            text.replace('\n', " "),
            role.wgsl_type(),
            cause.replace('\n', " "),
        );
        syntax.source.error(SourceErrorKind::Expression, syntax.start(place), message).into()
    }
}
