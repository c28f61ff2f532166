//! Runs naga's statements, and merges the states that different paths leave.

use naga::{BinaryOperator, Block, Expression, Handle, Span, Statement as S, SwitchValue};

use super::graph::{Op, Value};
use super::machine::{Exit, Machine, Pointer, Slot, StackFrame};
use super::shape::Shape;

impl<'a> Machine<'a> {
    /// Tells whether any path reaches the block's end.
    pub fn block(&mut self, frame: &mut StackFrame<'a>, block: &'a Block) -> bool {
        self.nesting += 1;
        let depth = frame.path.len();
        let reaches_end =
            block.span_iter().all(|(statement, &span)| self.statement(frame, statement, span));
        frame.path.truncate(depth);
        self.nesting -= 1;
        reaches_end
    }

    fn statement(&mut self, frame: &mut StackFrame<'a>, statement: &'a S, span: Span) -> bool {
        let cells = self.written(frame, statement);
        let goes_on = match *statement {
            S::Emit(ref range) => {
                range.clone().for_each(|handle| _ = self.slot(frame, handle));
                true
            }
            S::Store { pointer, value } => self.store(frame, pointer, value),
            S::Call { function, ref arguments, result } => {
                let arguments =
                    arguments.iter().map(|&argument| self.slot(frame, argument)).collect();
                let value = self.call(frame, (function, arguments), span);
                result.inspect(|result| frame.slots[result.index()] = value.map(Slot::Value));
                true
            }
            S::Block(ref block) => self.block(frame, block),
            S::If { condition, ref accept, ref reject } => {
                self.branch(frame, &cells, condition, [accept, reject])
            }
            S::Switch { selector, ref cases } => self.switch(frame, &cells, selector, cases),
            S::Loop { ref body, ref continuing, break_if } => {
                self.repeat(frame, (&cells, span), [body, continuing], break_if)
            }
            S::Return { value } => self.finish(frame, value, span),
            S::Break => self.arrive(frame, frame.exits.len() - 1),
            S::Continue => {
                self.arrive(frame, frame.exits.iter().rposition(|exit| exit.is_loop).unwrap_or(0))
            }
            S::Kill => false,
            _ => true,
        };
        self.record_writes(frame, &cells, span);
        goes_on
    }

    fn store(
        &mut self,
        frame: &mut StackFrame<'a>,
        pointer: Handle<Expression>,
        value: Handle<Expression>,
    ) -> bool {
        let value = self.value(frame, value);
        if let Slot::Pointer(Pointer { cell, path }) = self.slot(frame, pointer) {
            self.cells[cell].value = self.replaced(self.cells[cell].value, &path, value);
            if let Some(name) = self.cells[cell].name.filter(|_| path.is_empty()) {
                self.graph.label(value, name);
            }
        }
        true
    }

    fn branch(
        &mut self,
        frame: &mut StackFrame<'a>,
        cells: &[usize],
        condition: Handle<Expression>,
        blocks: [&'a Block; 2],
    ) -> bool {
        let (condition, before) = (self.test(frame, condition), self.snapshot(cells));
        let conditions = [condition, self.graph.not(condition)];
        let [accepted, rejected] = [0, 1].map(|side| {
            self.restore(cells, &before);
            self.guarded(frame, conditions[side], blocks[side]).then(|| self.snapshot(cells))
        });
        // After a `break`, a later `return` is reached only by the other side.
        if accepted.is_some() != rejected.is_some() && frame.exits.len() > 1 {
            frame.path.push(conditions[usize::from(rejected.is_some())]);
        }
        let paths = conditions.into_iter().zip([accepted, rejected]);
        self.merge(
            cells,
            paths.filter_map(|(condition, state)| Some((condition, state?))).collect(),
        )
    }

    /// Runs a block under a condition, unless that is never true.
    fn guarded(&mut self, frame: &mut StackFrame<'a>, condition: Value, block: &'a Block) -> bool {
        let is_dead = match self.graph[condition].op {
            Op::Not => self.graph.as_number(self.graph[condition].operands[0]) == Some(1.0),
            _ => self.graph.as_number(condition) == Some(0.0),
        };
        frame.path.push(condition);
        let reaches_end = !is_dead && self.block(frame, block);
        frame.path.pop();
        reaches_end
    }

    fn switch(
        &mut self,
        frame: &mut StackFrame<'a>,
        cells: &[usize],
        selector: Handle<Expression>,
        cases: &'a [naga::SwitchCase],
    ) -> bool {
        let (selector, before) = (self.test(frame, selector), self.snapshot(cells));
        frame.exits.push(Exit::new(cells.to_vec(), frame.path.len(), false));
        for labels in cases.split_inclusive(|case| !case.fall_through) {
            let is_default = labels.iter().any(|case| case.value == SwitchValue::Default);
            let others =
                cases.iter().filter(|case| labels.iter().all(|own| own.value != case.value));
            let condition = match is_default {
                true => self.matches_none(selector, others),
                false => {
                    let misses = self.matches_none(selector, labels.iter());
                    self.graph.not(misses)
                }
            };
            self.restore(cells, &before);
            if self.guarded(frame, condition, &labels[labels.len() - 1].body) {
                frame.path.push(condition);
                self.arrive(frame, frame.exits.len() - 1);
                frame.path.pop();
            }
        }
        self.leave(frame, false)
    }

    fn matches_none(
        &mut self,
        selector: Value,
        cases: impl Iterator<Item = &'a naga::SwitchCase>,
    ) -> Value {
        let misses = cases.filter_map(|case| {
            let label = match case.value {
                SwitchValue::I32(label) => f64::from(label),
                SwitchValue::U32(label) => f64::from(label),
                SwitchValue::Default => return None,
            };
            let label = self.graph.filled(label, &self.graph[selector].shape.clone());
            let equal = Op::Binary(BinaryOperator::Equal);
            let matches = self.graph.add(equal, vec![selector, label], Shape::BOOL);
            Some(self.graph.not(matches))
        });
        let misses: Vec<Value> = misses.collect();
        self.graph.all(&misses)
    }

    /// One pass stands for them all, so a sum over lights has one light's terms.
    fn repeat(
        &mut self,
        frame: &mut StackFrame<'a>,
        (cells, span): (&[usize], Span),
        [body, continuing]: [&'a Block; 2],
        break_if: Option<Handle<Expression>>,
    ) -> bool {
        for &cell in cells {
            self.cells[cell].value = self.graph.carried(self.cells[cell].value);
        }
        let carried = self.snapshot(cells);
        self.record_entry(frame, cells, span);
        frame.exits.push(Exit::new(cells.to_vec(), frame.path.len(), true));
        let goes_on = self.block(frame, body) && self.block(frame, continuing);
        if let Some(condition) = break_if.filter(|_| goes_on) {
            self.test(frame, condition);
        }
        let ends = self.leave(frame, goes_on);
        for (&cell, carried) in cells.iter().zip(carried) {
            self.cells[cell].value = self.graph.settled(self.cells[cell].value, carried);
        }
        ends
    }

    fn finish(
        &mut self,
        frame: &mut StackFrame<'a>,
        value: Option<Handle<Expression>>,
        span: Span,
    ) -> bool {
        if let Some(value) = value.map(|value| self.value(frame, value)) {
            let keyword = self.tokens(frame, span).filter(|_| frame.call == 0);
            self.trace.returns.extend(keyword.map(|tokens| (tokens.start, value)));
            let condition = self.graph.all(&frame.path);
            self.trace.return_conditions.extend((frame.call == 0).then_some(condition));
            frame.results.push((condition, value));
        }
        self.arrive(frame, 0)
    }

    fn test(&mut self, frame: &mut StackFrame<'a>, condition: Handle<Expression>) -> Value {
        let value = self.value(frame, condition);
        self.trace.conditions.push(value);
        value
    }

    /// Ends this path at an exit.
    fn arrive(&mut self, frame: &mut StackFrame<'a>, exit: usize) -> bool {
        let exit = &mut frame.exits[exit];
        let condition = self.graph.all(&frame.path[exit.depth..]);
        exit.arrived.push((condition, self.snapshot(&exit.cells)));
        false
    }

    /// Goes on from the innermost exit, if any path has reached it.
    pub fn leave(&mut self, frame: &mut StackFrame<'a>, falls_through: bool) -> bool {
        if falls_through {
            self.arrive(frame, frame.exits.len() - 1);
        }
        frame.exits.pop().is_some_and(|exit| self.merge(&exit.cells, exit.arrived))
    }

    /// Gives each cell what it holds on whichever path was taken. Tells whether there is one.
    fn merge(&mut self, cells: &[usize], paths: Vec<(Value, Vec<Value>)>) -> bool {
        for (index, &cell) in cells.iter().enumerate() {
            let values = paths.iter().map(|(condition, state)| (*condition, state[index]));
            self.cells[cell].value = self.first_to_hold(values).unwrap_or(self.cells[cell].value);
        }
        !paths.is_empty()
    }

    /// The first value whose condition holds, or else the last.
    pub fn first_to_hold(
        &mut self,
        values: impl DoubleEndedIterator<Item = (Value, Value)>,
    ) -> Option<Value> {
        let mut values = values.rev();
        let (_, last) = values.next()?;
        Some(
            values
                .fold(last, |rest, (condition, value)| self.graph.choice([value, rest], condition)),
        )
    }

    fn snapshot(&self, cells: &[usize]) -> Vec<Value> {
        cells.iter().map(|&cell| self.cells[cell].value).collect()
    }

    fn restore(&mut self, cells: &[usize], values: &[Value]) {
        cells.iter().zip(values).for_each(|(&cell, &value)| self.cells[cell].value = value);
    }

    /// The cells that a statement may change.
    fn written(&self, frame: &StackFrame<'a>, statement: &'a S) -> Vec<usize> {
        let (mut cells, mut pending, mut calls) = (Vec::new(), vec![statement], false);
        while let Some(statement) = pending.pop() {
            match statement {
                S::Store { pointer, .. } => cells.extend(root(frame, *pointer)),
                S::Call { arguments, .. } => {
                    cells.extend(arguments.iter().filter_map(|&argument| root(frame, argument)));
                    calls = true;
                }
                S::Block(block) => pending.extend(block.iter()),
                S::If { accept: first, reject: second, .. }
                | S::Loop { body: first, continuing: second, .. } => {
                    pending.extend(first.iter().chain(second.iter()));
                }
                S::Switch { cases, .. } => {
                    pending.extend(cases.iter().flat_map(|case| case.body.iter()))
                }
                _ => {}
            }
        }
        cells.retain(|&cell| {
            cell >= self.built.module.global_variables.len() || self.privates.contains(&cell)
        });
        cells.extend(self.privates.iter().filter(|_| calls));
        cells.sort_unstable();
        cells.dedup();
        cells
    }
}

/// The cell that a pointer points into.
fn root(frame: &StackFrame<'_>, mut pointer: Handle<Expression>) -> Option<usize> {
    loop {
        pointer = match frame.function.expressions[pointer] {
            Expression::Access { base, .. } | Expression::AccessIndex { base, .. } => base,
            Expression::LocalVariable(local) => return Some(frame.first_cell + local.index()),
            Expression::GlobalVariable(global) => return Some(global.index()),
            Expression::FunctionArgument(index) => match &frame.arguments[index as usize] {
                Slot::Pointer(pointer) => return Some(pointer.cell),
                Slot::Value(_) => return None,
            },
            _ => return None,
        }
    }
}
