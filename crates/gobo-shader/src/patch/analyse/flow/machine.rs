//! The state of a symbolic run: its memory, and the calls that are under way.

use std::collections::HashMap;

use naga::valid::FunctionInfo;
use naga::{AddressSpace, Binding, Handle};

use super::graph::{Graph, Op, Value};
use super::interface::fields;
use super::shape::{Shape, Shapes};
use super::trace::{Call, Occurrence, Trace};
use crate::compose::Built;
use gobo_core::text::syntax::Syntax;

/// Inlining can grow exponentially, so calls may add only this many steps for each expression
/// in the shader, and a fixed number more.
const STEPS_PER_EXPRESSION: usize = 4;
const SPARE_STEPS: usize = 200_000;

/// Blocks and calls within one another. It bounds the stack.
const MAX_NESTING: usize = 160;

/// What an expression gives.
#[derive(Clone)]
pub(super) enum Slot {
    Value(Value),
    Pointer(Pointer),
}

#[derive(Clone)]
pub(super) struct Pointer {
    pub cell: usize,
    pub path: Vec<(Step, Shape)>,
}

#[derive(Clone, Copy)]
pub(super) enum Step {
    Fixed(u32),
    Indexed(Value),
}

/// A variable, local or global.
pub(super) struct Cell<'a> {
    pub value: Value,
    pub name: Option<&'a str>,
    /// Its local in the trace, if it is in the user's file.
    pub local: Option<usize>,
}

pub(super) struct StackFrame<'a> {
    pub function: &'a naga::Function,
    pub info: &'a FunctionInfo,
    pub call: usize,
    pub arguments: Vec<Slot>,
    pub first_cell: usize,
    pub slots: Vec<Option<Slot>>,
    /// The function itself, and then each loop or switch that is under way.
    pub exits: Vec<Exit>,
    /// The conditions of the branches that are under way.
    pub path: Vec<Value>,
    /// The condition of each `return`, and its value.
    pub results: Vec<(Value, Value)>,
    /// The local that stands for each private global's cell.
    pub privates: HashMap<usize, usize>,
}

/// Where paths meet: the end of a function, a loop or a switch.
pub(super) struct Exit {
    /// The cells that may differ between the paths.
    pub cells: Vec<usize>,
    /// The condition of each path that has arrived, and what the cells hold on it.
    pub arrived: Vec<(Value, Vec<Value>)>,
    /// How many conditions of the frame's path lie outside it.
    pub depth: usize,
    pub is_loop: bool,
}

impl Exit {
    pub fn new(cells: Vec<usize>, depth: usize, is_loop: bool) -> Self {
        Self { cells, arrived: Vec::new(), depth, is_loop }
    }
}

pub(super) struct Machine<'a> {
    pub graph: &'a mut Graph,
    pub built: &'a Built,
    pub syntax: Option<&'a Syntax<'a>>,
    pub trace: Trace,
    /// The globals come first, in the order of their handles.
    pub cells: Vec<Cell<'a>>,
    pub privates: Vec<usize>,
    pub nesting: usize,
    pub steps_left: usize,
    pub shapes: Shapes,
    pub constants: HashMap<Handle<naga::Expression>, Value>,
    /// The token of each global's name.
    pub globals: HashMap<&'a str, usize>,
}

impl<'a> Machine<'a> {
    pub fn new(graph: &'a mut Graph, built: &'a Built, syntax: Option<&'a Syntax<'a>>) -> Self {
        let module = &built.module;
        let bodies = module
            .functions
            .iter()
            .map(|(_, function)| function)
            .chain(module.entry_points.iter().map(|entry| &entry.function));
        let expressions: usize = bodies.map(|function| function.expressions.len()).sum();
        let globals = syntax
            .into_iter()
            .flat_map(|syntax| syntax.globals().map(|item| (syntax.text(item.name), item.name)));
        let mut machine = Self {
            graph,
            built,
            syntax,
            trace: Trace::default(),
            cells: Vec::new(),
            privates: Vec::new(),
            nesting: 0,
            steps_left: SPARE_STEPS + STEPS_PER_EXPRESSION * expressions,
            shapes: Shapes::new(module),
            constants: HashMap::new(),
            globals: globals.collect(),
        };
        machine.add_constants();
        module.global_variables.iter().for_each(|(_, global)| machine.add_global(global));
        machine
    }

    fn add_global(&mut self, global: &'a naga::GlobalVariable) {
        let shape = self.shapes.of(global.ty);
        let value = match (global.space, global.init) {
            (AddressSpace::Private, Some(init)) => self.constants[&init],
            (AddressSpace::Private, None) => self.graph.zero(&shape),
            _ => self.graph.add(
                Op::Global(self.built.path(global.name.as_deref().unwrap_or_default())),
                Vec::new(),
                shape,
            ),
        };
        self.privates.extend((global.space == AddressSpace::Private).then_some(self.cells.len()));
        self.cells.push(Cell { value, name: global.name.as_deref(), local: None });
    }

    /// `input` gives the value of each input from its name, its binding and its shape.
    pub fn run_entry(
        &mut self,
        index: usize,
        mut input: impl FnMut(&mut Graph, &str, &Binding, Shape) -> Value,
    ) -> Option<Value> {
        let (module, info) = (&self.built.module, self.built.info.get_entry_point(index));
        let entry = &module.entry_points[index];
        let mut arguments = Vec::new();
        for argument in &entry.function.arguments {
            let mut values = Vec::new();
            for (name, ty, binding) in
                fields(module, argument.name.as_deref(), argument.ty, argument.binding.as_ref())
            {
                let shape = self.shapes.of(ty);
                values.push(input(self.graph, name, binding, shape));
            }
            let shape = self.shapes.of(argument.ty);
            arguments.push(Slot::Value(match argument.binding {
                Some(_) => values[0],
                None => self.graph.add(Op::Inputs, values, shape),
            }));
        }
        self.run(
            &entry.function,
            info,
            arguments,
            Call { caller: None, function: None, tokens: None, result: None },
        )
    }

    /// Runs a call, and gives its result.
    pub fn call(
        &mut self,
        frame: &StackFrame<'a>,
        (callee, arguments): (Handle<naga::Function>, Vec<Slot>),
        span: naga::Span,
    ) -> Option<Value> {
        let function = &self.built.module.functions[callee];
        if self.steps_left < function.expressions.len() || self.nesting > MAX_NESTING {
            return self.skip(function, &arguments);
        }
        let tokens = self.tokens(frame, span);
        let call =
            Call { caller: Some(frame.call), function: None, tokens: tokens.clone(), result: None };
        let given: Vec<Value> = arguments.iter().map(|argument| self.read(argument)).collect();
        let value = self.run(function, &self.built.info[callee], arguments, call)?;
        if given.iter().all(|&given| self.graph.core(given) != self.graph.core(value)) {
            self.trace
                .occur(self.graph, Occurrence { call: frame.call, tokens, value, is_call: true });
        }
        Some(value)
    }

    /// Stands in for a call that cannot be followed.
    fn skip(&mut self, function: &naga::Function, arguments: &[Slot]) -> Option<Value> {
        self.trace.is_partial = true;
        let operands: Vec<Value> = arguments.iter().map(|argument| self.read(argument)).collect();
        for argument in arguments {
            if let Slot::Pointer(Pointer { cell, .. }) = *argument {
                let shape = self.graph[self.cells[cell].value].shape.clone();
                self.cells[cell].value = self.graph.opaque(operands.clone(), shape);
            }
        }
        let shape = self.shapes.of(function.result.as_ref()?.ty);
        Some(self.graph.opaque(operands, shape))
    }

    fn run(
        &mut self,
        function: &'a naga::Function,
        info: &'a FunctionInfo,
        arguments: Vec<Slot>,
        call: Call,
    ) -> Option<Value> {
        self.steps_left =
            self.steps_left.saturating_sub(1 + function.expressions.len() + self.privates.len());
        let name = function.name.as_deref().and_then(|name| self.globals.get(name));
        let located = self.syntax.zip(name).and_then(|(syntax, &name)| syntax.function(name));
        self.trace.calls.push(Call { function: located, ..call });

        let pointed = arguments.iter().filter_map(|slot| {
            if let Slot::Pointer(pointer) = slot { Some(pointer.cell) } else { None }
        });
        let outer_cells = pointed.chain(self.privates.iter().copied()).collect();
        let mut frame = StackFrame {
            function,
            info,
            call: self.trace.calls.len() - 1,
            arguments,
            first_cell: self.cells.len(),
            slots: vec![None; function.expressions.len()],
            exits: vec![Exit::new(outer_cells, 0, false)],
            path: Vec::new(),
            results: Vec::new(),
            privates: HashMap::new(),
        };
        for (_, variable) in function.local_variables.iter() {
            let shape = self.shapes.of(variable.ty);
            let value = match variable.init {
                Some(init) => self.value(&mut frame, init),
                None => self.graph.zero(&shape),
            };
            let name = variable.name.as_deref();
            name.inspect(|name| variable.init.iter().for_each(|_| self.graph.label(value, name)));
            self.cells.push(Cell { value, name, local: None });
        }
        let lets = self.declare_locals(&mut frame);
        let falls_through = self.block(&mut frame, &function.body);
        self.leave(&mut frame, falls_through);
        self.name_values(&mut frame, &lets);
        self.cells.truncate(frame.first_cell);
        let result = self.first_to_hold(frame.results.into_iter());
        self.trace.calls[frame.call].result = result;
        result
    }

    /// A slot's value, through a pointer if it is one.
    pub fn read(&mut self, slot: &Slot) -> Value {
        let pointer = match slot {
            Slot::Value(value) => return *value,
            Slot::Pointer(pointer) => pointer,
        };
        let whole = self.cells[pointer.cell].value;
        pointer
            .path
            .iter()
            .fold(whole, |whole, (step, shape)| self.step(whole, *step, shape.clone()))
    }

    pub fn step(&mut self, whole: Value, step: Step, shape: Shape) -> Value {
        match step {
            Step::Fixed(index) => self.graph.part(whole, index, shape),
            Step::Indexed(index) => self.graph.add(Op::Index, vec![whole, index], shape),
        }
    }

    /// `whole` with `value` at the end of `path`.
    pub fn replaced(&mut self, whole: Value, path: &[(Step, Shape)], value: Value) -> Value {
        let [(step, shape), rest @ ..] = path else { return value };
        let part = self.step(whole, *step, shape.clone());
        let part = self.replaced(part, rest, value);
        match *step {
            Step::Fixed(index) => self.graph.with_part(whole, index, part),
            Step::Indexed(index) => {
                self.graph.opaque(vec![whole, part, index], self.graph[whole].shape.clone())
            }
        }
    }
}
