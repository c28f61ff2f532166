//! Writes a value as an expression that gives it at some point of the material, in its own names.

use std::cell::Cell;
use std::ops::Range;

use super::notation::{notation, tight};
use super::surveyor::{Point, Surveyor};
use crate::patch::analyse::flow::{Holder, Node, Op, Shape, Value, member};

/// Values tried for one expression, and their nesting.
const FUEL: usize = 400;
const MAX_DEPTH: usize = 12;

#[derive(Clone, Default)]
pub(super) struct Spelling {
    pub text: String,
    /// Whether it takes derivatives, and so needs uniform control flow.
    pub derives: bool,
    /// Whether it is a local that holds what the material computed, rather than a second computation.
    pub is_local: bool,
}

pub(super) struct Speller<'a> {
    surveyor: &'a Surveyor<'a>,
    at: Point,
    fuel: Cell<usize>,
}

impl Spelling {
    fn new(text: String) -> Self {
        Self { text, ..Self::default() }
    }

    /// In brackets, unless `.x` or `* 2` could follow it as it is.
    pub fn tight(&self) -> String {
        tight(&self.text)
    }
}

impl<'a> Speller<'a> {
    pub fn new(surveyor: &'a Surveyor<'a>, at: Point) -> Self {
        Self { surveyor, at, fuel: Cell::new(FUEL) }
    }

    /// A value's first three components, by a local's name alone. `swizzle` takes them from four.
    pub fn named(&self, value: Value, swizzle: &str) -> Option<Spelling> {
        let graph = self.surveyor.graph();
        let (spelling, held) = self.holder(value, |held| graph.core(held) == graph.core(value))?;
        Some(three(spelling, &graph[held].shape, swizzle))
    }

    /// A local that holds exactly this value, or has it for its first three components.
    pub fn local(&self, value: Value) -> Option<String> {
        let graph = self.surveyor.graph();
        let shape = &graph[value].shape;
        let fits = |held: Value| {
            let is_wider = shape.size() == 3 && graph[held].shape.with_size(3) == *shape;
            graph.outside_loops(held) == value
                || (is_wider && graph.core(held) == graph.core(value))
        };
        let (spelling, held) = self.holder(value, fits)?;
        Some(if graph[held].shape == *shape { spelling.text } else { spelling.text + ".xyz" })
    }

    /// A value's first three components, by any means. A scalar stays one.
    pub fn vector(&self, value: Value, swizzle: &str) -> Option<Spelling> {
        let shape = &self.surveyor.graph()[value].shape;
        self.named(value, swizzle).or_else(|| Some(three(self.exact(value, 0)?, shape, swizzle)))
    }

    fn exact(&self, value: Value, depth: usize) -> Option<Spelling> {
        self.fuel.set(self.fuel.get().checked_sub(1).filter(|_| depth < MAX_DEPTH)?);
        let Surveyor { flow, .. } = self.surveyor;
        let Node { op, shape, .. } = &flow.graph[value];
        if let Op::Number(_) = op {
            return self.rebuild(value, depth);
        }
        let occurrences = flow
            .trace
            .occurrences(flow.graph.core(value))
            .iter()
            .filter(|occurrence| occurrence.value == value);
        let copied = || {
            let is_lookup = matches!(op, Op::Member(_) | Op::Swizzle(_) | Op::Global(_))
                && shape.members().is_empty();
            let mut usable =
                occurrences.rev().take(4).filter(|occurrence| !is_lookup || !occurrence.is_call);
            usable.find_map(|occurrence| {
                self.copy(occurrence.call, occurrence.tokens.clone()?, depth)
            })
        };
        let named = self.holder(value, |held| held == value).map(|(spelling, _)| spelling);
        named.or_else(copied).or_else(|| self.rebuild(value, depth))
    }

    /// A local, or a member of one, that is in scope and holds a value that `fits`.
    fn holder(&self, value: Value, fits: impl Fn(Value) -> bool) -> Option<(Spelling, Value)> {
        let (Surveyor { flow, syntax, .. }, Point { call, token }) = (self.surveyor, self.at);
        let spell = |Holder { local, members, .. }: &Holder| {
            let name = syntax.text(flow.trace.locals[*local].name);
            let whole =
                flow.trace.lookup(syntax, call, name, token).filter(|found| found == local)?;
            let whole = flow.trace.value_at(syntax, whole, token)?;
            let held = member(&flow.graph, whole, members).filter(|&held| fits(held))?;
            let text = std::iter::once(name)
                .chain(members.iter().map(String::as_str))
                .collect::<Vec<_>>()
                .join(".");
            let is_input = flow.graph[whole].op == Op::Inputs
                || (call == 0
                    && self.surveyor.is_parameter(*local)
                    && !flow.trace.locals[*local].is_variable);
            Some((Spelling { text, derives: false, is_local: !is_input }, held))
        };
        flow.trace.holders_before(call, flow.graph.core(value), token).find_map(spell)
    }

    /// The material's own text, with each local in it replaced by what gives the same value here.
    fn copy(&self, call: usize, tokens: Range<usize>, depth: usize) -> Option<Spelling> {
        let Surveyor { flow, syntax, .. } = self.surveyor;
        let (mut copy, mut at) = (Spelling::default(), tokens.start);
        self.surveyor.is_expression(&tokens).then_some(())?;
        while at < tokens.end {
            if at > tokens.start && syntax.end(at - 1) < syntax.start(at) {
                copy.text.push(' ');
            }
            let (word, is_reference) = (syntax.text(at), syntax.is_reference(at));
            let Some(local) =
                is_reference.then(|| flow.trace.lookup(syntax, call, word, at)).flatten()
            else {
                self.surveyor.check_global(word, is_reference, self.at)?;
                copy.derives |= is_reference && self.surveyor.may_derive(word);
                copy.text += word;
                at += 1;
                continue;
            };
            let mut value = flow.trace.value_at(syntax, local, at)?;
            at += 1;
            while let Some(inner) = member(&flow.graph, value, &[syntax.text(at + 1).to_owned()])
                .filter(|_| syntax.text(at) == "." && at < tokens.end)
            {
                (value, at) = (inner, at + 2);
            }
            let part = self.exact(value, depth + 1)?;
            copy.derives |= part.derives;
            copy.text += &if matches!(syntax.text(at), "," | ")")
                && matches!(syntax.before(at - 1), "," | "(")
            {
                part.text
            } else {
                part.tight()
            };
        }
        Some(copy)
    }

    /// From the graph, for what has no text in this file.
    fn rebuild(&self, value: Value, depth: usize) -> Option<Spelling> {
        let (surveyor, graph) = (self.surveyor, self.surveyor.graph());
        let Node { op, operands, .. } = &graph[value];
        if let Op::Global(path) = op {
            return surveyor
                .check_global(path, true, self.at)
                .map(|()| Spelling::new(path.clone()));
        }
        let parts: Vec<Spelling> = operands
            .iter()
            .map(|&operand| self.exact(operand, depth + 1))
            .collect::<Option<_>>()?;
        let derives = op.takes_derivatives() || parts.iter().any(|part| part.derives);
        let text =
            notation(graph, value, &Vec::from_iter(parts.into_iter().map(|part| part.text)))?;
        Some(Spelling { text, derives, is_local: false })
    }
}

fn three(spelling: Spelling, shape: &Shape, swizzle: &str) -> Spelling {
    if shape.size() == 4 {
        Spelling { text: format!("{}.{swizzle}", spelling.tight()), ..spelling }
    } else {
        spelling
    }
}

impl Surveyor<'_> {
    /// Whether a word that is no local means the same at `at` as anywhere.
    fn check_global(&self, word: &str, is_reference: bool, at: Point) -> Option<()> {
        let is_hidden =
            is_reference && self.flow.trace.lookup(self.syntax, at.call, word, at.token).is_some();
        let may_change = self.privates.contains(word)
            || (!self.privates.is_empty() && self.functions.contains(word));
        (!is_hidden && !may_change && word != "&").then_some(())
    }

    pub(super) fn may_derive(&self, word: &str) -> bool {
        let is_sample =
            matches!(word, "textureSample" | "textureSampleBias" | "textureSampleCompare");
        is_sample
            || word.starts_with("dpd")
            || word.starts_with("fwidth")
            || self.deriving.contains(word)
    }
}
