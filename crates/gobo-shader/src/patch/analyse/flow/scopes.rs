//! Ties a run to the user's text: which tokens a span covers, and what each name holds where.

use std::collections::HashMap;
use std::ops::Range;

use naga::Span;

use super::graph::Value;
use super::machine::{Machine, Slot, StackFrame};
use super::trace::{Local, Write};
use crate::compose::undecorate;
use gobo_core::text::syntax::{Declaration, Syntax};

impl<'a> Machine<'a> {
    /// The tokens of a span, if they lie in the body of the running function.
    pub fn tokens(&self, frame: &StackFrame<'a>, span: Span) -> Option<Range<usize>> {
        let (syntax, body) = (self.syntax?, self.trace.calls[frame.call].function.as_ref()?.body);
        let bytes = self.built.spans.original(span)?;
        let mut tokens = syntax.token_at(bytes.start)..syntax.token_at(bytes.end);
        // The span of a call to a built-in is its name alone.
        if tokens.len() == 1
            && syntax.text(tokens.end) == "("
            && syntax.tokens[tokens.start].is_name()
        {
            tokens.end = syntax.closer(tokens.end) + 1;
        }
        (syntax.encloses(body, tokens.start) && !tokens.is_empty()).then_some(tokens)
    }

    /// Declares the parameters and the locals. Gives each `let`, whose value is not yet known.
    pub fn declare_locals(&mut self, frame: &mut StackFrame<'a>) -> Vec<(Declaration, usize)> {
        let function = self.trace.calls[frame.call].function.clone();
        let (Some(syntax), Some(function)) = (self.syntax, function) else { return Vec::new() };
        let local = |name: usize, block, is_variable| {
            let declared = if syntax.encloses(function.body, name) { name } else { function.body };
            Local { call: frame.call, name, declared, block, is_variable, history: Vec::new() }
        };
        for &cell in &self.privates {
            let Some(&name) = self.cells[cell].name.and_then(|name| self.globals.get(name)) else {
                continue;
            };
            let local = self.trace.declare(syntax, local(name, function.body, true));
            self.trace.write(
                self.graph,
                local,
                Write { after: function.body, block: function.body, value: self.cells[cell].value },
            );
            frame.privates.insert(cell, local);
        }
        for (name, argument) in syntax.parameters(&function).zip(&frame.arguments) {
            let local = self.trace.declare(syntax, local(name, function.body, false));
            let value = self.held(argument);
            self.trace.write(
                self.graph,
                local,
                Write { after: function.body, block: function.body, value },
            );
        }

        let variables = &frame.function.local_variables;
        let keyword = |(handle, _)| {
            Some((
                self.tokens(frame, variables.get_span(handle))?.start,
                frame.first_cell + naga::Handle::index(handle),
            ))
        };
        let cells: HashMap<usize, usize> = variables.iter().filter_map(keyword).collect();
        let mut lets = Vec::new();
        for item in syntax.locals(&function) {
            let (block, after) = scope(syntax, item);
            let cell =
                cells.get(&item.keyword).filter(|_| syntax.parent(item.keyword) == Some(block));
            let local = self.trace.declare(syntax, local(item.name, block, cell.is_some()));
            match cell {
                Some(&cell) => {
                    self.cells[cell].local = Some(local);
                    self.trace.write(
                        self.graph,
                        local,
                        Write { after, block, value: self.cells[cell].value },
                    );
                }
                None => lets.push((item, local)),
            }
        }
        lets
    }

    /// A pointer's target changes, so it holds nothing that is known.
    fn held(&mut self, slot: &Slot) -> Value {
        match slot {
            Slot::Pointer(pointer) if pointer.cell >= self.built.module.global_variables.len() => {
                self.graph.opaque(Vec::new(), super::Shape::Other)
            }
            slot => self.read(slot),
        }
    }

    /// Gives each `let` its value, now that the function has run.
    pub fn name_values(&mut self, frame: &mut StackFrame<'a>, lets: &[(Declaration, usize)]) {
        let mut by_statement = HashMap::new();
        for (&handle, name) in &frame.function.named_expressions {
            let value = match frame.slots[handle.index()].clone() {
                Some(slot) => self.held(&slot),
                None if frame.function.expressions[handle].needs_pre_emit() => {
                    self.value(frame, handle)
                }
                None => continue,
            };
            self.graph.label(value, &undecorate(name));
            let tokens = self.tokens(frame, frame.function.expressions.get_span(handle));
            let statement = self
                .syntax
                .zip(tokens)
                .and_then(|(syntax, tokens)| syntax.statement_start(tokens.start));
            by_statement.extend(statement.map(|first| (first, value)));
        }
        let Some(syntax) = self.syntax else { return };
        for &(item, local) in lets {
            let (block, after) = scope(syntax, item);
            // naga gives `let b = a;` no expression of its own.
            let alias = || {
                let last = after.checked_sub(1).filter(|&last| syntax.before(last) == "=")?;
                let other =
                    self.trace.lookup(syntax, frame.call, syntax.text(last), item.keyword)?;
                self.trace.value_at(syntax, other, item.keyword)
            };
            let value = by_statement.get(&item.keyword).copied().or_else(alias);
            let value = value.unwrap_or_else(|| self.graph.opaque(Vec::new(), super::Shape::Other));
            self.trace.write(self.graph, local, Write { after, block, value });
        }
    }

    /// Notes what `cells` hold after the statement at `span`.
    pub fn record_writes(&mut self, frame: &StackFrame<'a>, cells: &[usize], span: Span) {
        if let Some((syntax, first)) = self.statement_at(frame, cells, span) {
            self.record(frame, cells, first, syntax.statement_end(first));
        }
    }

    /// Notes what they hold within the loop at `span`.
    pub fn record_entry(&mut self, frame: &StackFrame<'a>, cells: &[usize], span: Span) {
        if let Some((_, first)) = self.statement_at(frame, cells, span) {
            self.record(frame, cells, first, first);
        }
    }

    fn statement_at(
        &self,
        frame: &StackFrame<'a>,
        cells: &[usize],
        span: Span,
    ) -> Option<(&'a Syntax<'a>, usize)> {
        let syntax = self.syntax.filter(|_| !cells.is_empty())?;
        let start = self.tokens(frame, span)?.start;
        let is_chained = syntax.before(start) == "else" || syntax.text(start) == "else";
        syntax.statement_start(start).filter(|_| !is_chained).map(|first| (syntax, first))
    }

    fn record(&mut self, frame: &StackFrame<'a>, cells: &[usize], first: usize, after: usize) {
        let Some(block) = self.syntax.and_then(|syntax| syntax.parent(first)) else { return };
        for &cell in cells {
            let own = self.cells[cell].local.filter(|_| cell >= frame.first_cell);
            let Some(local) = own.or(frame.privates.get(&cell).copied()) else { continue };
            let Local { declared, history, .. } = &self.trace.locals[local];
            // A call in a loop's header comes before the loop's body in the text.
            if *declared < after && history.last().is_none_or(|last| last.after <= after) {
                self.trace.write(
                    self.graph,
                    local,
                    Write { after, block, value: self.cells[cell].value },
                );
            }
        }
    }
}

/// The block round a declaration, and the declaration's last token.
fn scope(syntax: &Syntax<'_>, item: Declaration) -> (usize, usize) {
    let mut brackets =
        std::iter::successors(syntax.parent(item.keyword), |&inner| syntax.parent(inner));
    (
        brackets.find(|&open| syntax.text(open) == "{").unwrap_or(0),
        syntax.statement_end(item.keyword),
    )
}
