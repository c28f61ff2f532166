//! Finds the places where light joins a material's colour.

use std::ops::Range;

use super::fault;
use crate::SourceErrorKind as Kind;
use crate::error::Result;
use crate::syntax::{Declaration, Function, Syntax};

/// A place to insert a statement.
#[derive(Clone, Copy)]
pub(super) struct Site {
    /// The first token of the statement that follows.
    pub before: usize,
    /// Whether the variable there is a `let`, and so must be shadowed rather than assigned.
    pub immutable: bool,
}

/// What one mention does with a variable.
#[derive(Clone, Copy, PartialEq)]
enum Use {
    Replaces,
    Adds,
    /// Anything else that depends on its colour.
    Reads,
}

pub(super) fn returns(syntax: &Syntax<'_>, function: &Function) -> Vec<Site> {
    let keywords = syntax.inside(function.body).filter(|&at| syntax.text(at) == "return");
    keywords.map(|before| Site { before, immutable: false }).collect()
}

/// One site for each declaration of `name`: sibling branches may each have their own.
pub(super) fn variable(
    syntax: &Syntax<'_>,
    function: &Function,
    name: &str,
    line: Option<usize>,
) -> Result<Vec<Site>> {
    let declarations = declarations(syntax, function, name);
    let find = |declaration: &Declaration| {
        let before = match line {
            Some(line) => scope(syntax, declaration)
                .find(|&at| syntax.line(at) == line && syntax.starts_statement(at)),
            None => later_statements(syntax, declaration)
                .find(|range| consumes(syntax, range, name))
                .map(|range| range.start),
        };
        before.map(|before| site(syntax, declaration, before))
    };
    let sites: Vec<Site> = declarations.iter().filter_map(find).collect();
    if sites.is_empty() {
        let message = match line {
            Some(line) => format!("no statement in the scope of `{name}` starts on line {line}"),
            None => format!("no statement only reads `{name}`, so choose a `before_line`"),
        };
        return Err(fault(
            syntax,
            Kind::Join,
            declarations.first().map_or(function.name, |first| first.name),
            message,
        ));
    }
    Ok(sites)
}

/// For each declaration of `name`, the place just after the last statement that changes it.
pub(super) fn settled(syntax: &Syntax<'_>, function: &Function, name: &str) -> Vec<Site> {
    let changes = |at: usize| syntax.starts_statement(at) || syntax.before(at) == "&";
    let find = |declaration: &Declaration| {
        let writes = later_statements(syntax, declaration)
            .filter(|range| mentions(syntax, range.clone(), name).any(changes));
        let after = writes.last().map_or(scope(syntax, declaration).start, |range| range.end);
        syntax.starts_statement(after).then(|| site(syntax, declaration, after))
    };
    declarations(syntax, function, name).iter().filter_map(find).collect()
}

fn site(syntax: &Syntax<'_>, declaration: &Declaration, before: usize) -> Site {
    Site { before, immutable: syntax.text(declaration.keyword) != "var" }
}

/// The declarations of `name` that do not shadow another, which would light a pixel twice.
fn declarations(syntax: &Syntax<'_>, function: &Function, name: &str) -> Vec<Declaration> {
    let mut outermost: Vec<Declaration> = Vec::new();
    for local in syntax.locals(function) {
        let shadows = outermost.last().is_some_and(|outer| {
            // Two in one block can only be alternatives under `#if`.
            scope(syntax, outer).contains(&local.name)
                && syntax.parent(outer.name) != syntax.parent(local.name)
        });
        if syntax.text(local.name) == name && syntax.starts_statement(local.keyword) && !shadows {
            outermost.pop_if(|other| syntax.parent(other.name) == syntax.parent(local.name));
            outermost.push(local);
        }
    }
    outermost
}

fn scope(syntax: &Syntax<'_>, declaration: &Declaration) -> Range<usize> {
    let end = syntax.parent(declaration.keyword).map_or(0, |block| syntax.closer(block));
    syntax.statement_end(declaration.keyword) + 1..end
}

fn later_statements(
    syntax: &Syntax<'_>,
    declaration: &Declaration,
) -> impl Iterator<Item = Range<usize>> {
    syntax.statements_from(declaration.keyword).skip(1)
}

/// Light added before a statement that replaces the variable would be lost.
fn consumes(syntax: &Syntax<'_>, statement: &Range<usize>, name: &str) -> bool {
    let uses: Vec<Use> =
        mentions(syntax, statement.clone(), name).map(|at| classify(syntax, at)).collect();
    uses.contains(&Use::Reads) && !uses.contains(&Use::Replaces)
}

/// Leaves out `name.a`, which has nothing to do with the colour.
fn mentions(syntax: &Syntax<'_>, range: Range<usize>, name: &str) -> impl Iterator<Item = usize> {
    let is_alpha =
        |at: usize| syntax.text(at + 1) == "." && matches!(syntax.text(at + 2), "a" | "w");
    range.filter(move |&at| syntax.text(at) == name && syntax.is_reference(at) && !is_alpha(at))
}

fn classify(syntax: &Syntax<'_>, at: usize) -> Use {
    let name = syntax.text(at);
    let next = [1, 2, 3].map(|ahead| syntax.text(at + ahead));
    let is_first_term =
        syntax.before(at) == "=" && syntax.before(at.saturating_sub(1)) == name && next[0] == "+";
    match (syntax.starts_statement(at), next) {
        (true, ["+", "=", _]) => Use::Adds,
        (true, ["=", term, "+"]) if term == name => Use::Adds,
        (true, ["=", ..])
            if mentions(syntax, at + 1..syntax.statement_end(at), name).next().is_none() =>
        {
            Use::Replaces
        }
        _ if is_first_term => Use::Adds,
        _ => Use::Reads,
    }
}
