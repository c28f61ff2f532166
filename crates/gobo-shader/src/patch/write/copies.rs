//! Patches a copy of any function that something else calls too, such as another entry point.

use std::collections::{BTreeSet, HashSet};
use std::ops::Range;

use super::{Insertion, Order};
use gobo_core::text::syntax::Syntax;

/// The functions to copy, and the calls that go to the copies.
pub(super) struct Copies {
    /// The bytes of each function.
    pub ranges: Vec<Range<usize>>,
    /// What renames them, and their calls.
    pub insertions: Vec<Insertion>,
}

/// Each route holds the name in each call on the way to an edit, innermost first.
pub(super) fn find<'a>(
    syntax: &Syntax<'_>,
    routes: impl Iterator<Item = &'a [usize]>,
    taken: &HashSet<String>,
) -> Copies {
    let routes: BTreeSet<Vec<usize>> =
        routes.map(|route| route.iter().map(|&offset| syntax.token_at(offset)).collect()).collect();
    let calls: BTreeSet<usize> = routes.iter().flatten().copied().collect();
    let is_shared = |name: &str| {
        let is_other_call = |at: usize| {
            syntax.text(at + 1) == "(" && syntax.before(at) != "fn" && !calls.contains(&at)
        };
        (0..syntax.tokens.len()).any(|at| syntax.text(at) == name && is_other_call(at))
    };
    // What a copy calls is shared with the original, and so is copied too.
    let copied = routes.iter().flat_map(|route| {
        route.iter().rev().map(|&at| syntax.text(at)).skip_while(|name| !is_shared(name))
    });
    let mut copies = Copies { ranges: Vec::new(), insertions: Vec::new() };
    for name in copied.collect::<BTreeSet<&str>>() {
        let suffix = (1..)
            .map(|count| "_lit".repeat(count))
            .find(|suffix| !taken.contains(&format!("{name}{suffix}")))
            .unwrap_or_default();
        let functions = syntax.functions(name);
        let names = functions
            .iter()
            .map(|function| function.name)
            .chain(calls.iter().copied().filter(|&at| syntax.text(at) == name));
        copies.insertions.extend(names.map(|at| (syntax.end(at), Order::Copy, suffix.clone())));
        for function in functions {
            let first = (0..function.name)
                .rev()
                .take_while(|&at| {
                    syntax.parent(at).is_none_or(|open| syntax.text(open) == "(")
                        && syntax.text(at) != ";"
                })
                .last();
            copies.ranges.push(
                syntax.start(first.unwrap_or(function.name))
                    ..syntax.end(syntax.closer(function.body)),
            );
        }
    }
    copies
}
