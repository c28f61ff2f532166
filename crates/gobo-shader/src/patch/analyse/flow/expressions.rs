//! Turns naga's expressions into nodes.

use naga::{
    Expression as E, Handle, ImageClass, ImageDimension, ImageQuery, Literal, RelationalFunction,
    SampleLevel, TypeInner, UnaryOperator,
};

use super::graph::{Lookup, Op, Sampling, Value};
use super::machine::{Machine, Pointer, Slot, StackFrame, Step};
use super::shape::Shape;
use super::trace::Occurrence;
use crate::compose::undecorate;

type Expression = Handle<naga::Expression>;

impl<'a> Machine<'a> {
    pub fn add_constants(&mut self) {
        let module = &self.built.module;
        for (handle, expression) in module.global_expressions.iter() {
            let shape = self.shapes.of_inner(self.built.info[handle].inner_with(&module.types));
            let known =
                |parts: &[Expression]| parts.iter().map(|part| self.constants[part]).collect();
            let value = match *expression {
                E::Compose { ref components, .. } => {
                    self.graph.add(Op::Compose, known(components), shape)
                }
                E::Splat { value, .. } => self.graph.add(Op::Splat, known(&[value]), shape),
                _ => self.leaf(expression, shape),
            };
            self.constants.insert(handle, value);
        }
    }

    /// An expression with no operands.
    fn leaf(&mut self, expression: &E, shape: Shape) -> Value {
        let module = &self.built.module;
        match *expression {
            E::Literal(literal) => self.graph.filled(number(literal), &shape),
            E::ZeroValue(_) => self.graph.zero(&shape),
            E::Constant(constant) => {
                let constant = &module.constants[constant];
                let value = self.constants[&constant.init];
                if let Some(name) = constant.name.as_ref().filter(|_| shape.is_color()) {
                    self.graph.label(value, &undecorate(name));
                }
                value
            }
            E::Override(handle) => {
                let name =
                    self.built.path(module.overrides[handle].name.as_deref().unwrap_or_default());
                self.graph.add(Op::Global(name), Vec::new(), shape)
            }
            _ => self.graph.opaque(Vec::new(), shape),
        }
    }

    pub fn value(&mut self, frame: &mut StackFrame<'a>, handle: Expression) -> Value {
        let slot = self.slot(frame, handle);
        self.read(&slot)
    }

    /// `Emit` asks for each expression after its operands, so this does not recurse far.
    pub fn slot(&mut self, frame: &mut StackFrame<'a>, handle: Expression) -> Slot {
        if let Some(slot) = &frame.slots[handle.index()] {
            return slot.clone();
        }
        let shape = match frame.info[handle].ty {
            naga::proc::TypeResolution::Handle(ty) => self.shapes.of(ty),
            naga::proc::TypeResolution::Value(ref ty) => self.shapes.of_inner(ty),
        };
        let whole = |cell: usize| Slot::Pointer(Pointer { cell, path: Vec::new() });
        let slot = match frame.function.expressions[handle] {
            E::FunctionArgument(index) => frame.arguments[index as usize].clone(),
            E::GlobalVariable(global) => whole(global.index()),
            E::LocalVariable(local) => whole(frame.first_cell + local.index()),
            E::AccessIndex { base, index } => {
                self.access(frame, [handle, base], Step::Fixed(index), shape)
            }
            E::Access { base, index } => {
                let step = Step::Indexed(self.value(frame, index));
                self.access(frame, [handle, base], step, shape)
            }
            E::Load { pointer } => Slot::Value(self.load(frame, [handle, pointer])),
            _ => Slot::Value(self.compute(frame, handle, shape)),
        };
        frame.slots[handle.index()] = Some(slot.clone());
        slot
    }

    fn access(
        &mut self,
        frame: &mut StackFrame<'a>,
        [handle, base]: [Expression; 2],
        step: Step,
        shape: Shape,
    ) -> Slot {
        match self.slot(frame, base) {
            Slot::Pointer(mut pointer) => {
                pointer.path.push((step, shape));
                Slot::Pointer(pointer)
            }
            Slot::Value(whole) => {
                let value = self.step(whole, step, shape);
                if self.graph[whole].op == Op::Inputs
                    || self.graph[value].operands.first() == Some(&whole)
                {
                    self.occur(frame, handle, value);
                }
                Slot::Value(value)
            }
        }
    }

    /// A load passes on what was stored, unless it reads a binding or takes something apart.
    fn load(&mut self, frame: &mut StackFrame<'a>, [handle, pointer]: [Expression; 2]) -> Value {
        let slot = self.slot(frame, pointer);
        let value = self.read(&slot);
        let Slot::Pointer(Pointer { cell, path }) = slot else { return value };
        let is_binding =
            cell < self.built.module.global_variables.len() && !self.privates.contains(&cell);
        let is_put_together = self.graph[self.cells[cell].value].op == Op::Compose;
        if is_binding || !(path.is_empty() || is_put_together) {
            self.occur(frame, handle, value);
        }
        value
    }

    fn compute(&mut self, frame: &mut StackFrame<'a>, handle: Expression, shape: Shape) -> Value {
        let expression = &frame.function.expressions[handle];
        let Some((op, operands)) = self.describe(frame, expression) else {
            let value = self.leaf(expression, shape);
            self.occur(frame, handle, value);
            return value;
        };
        let operands: Vec<Value> =
            operands.into_iter().map(|operand| self.value(frame, operand)).collect();
        let value = match op {
            Op::Swizzle(pattern) => self.graph.swizzle(operands[0], pattern),
            Op::Not => self.graph.not(operands[0]),
            Op::Opaque(_) => self.graph.opaque(operands, shape),
            op => self.graph.add(op, operands, shape),
        };
        self.occur(frame, handle, value);
        value
    }

    fn describe(&self, frame: &StackFrame<'a>, expression: &E) -> Option<(Op, Vec<Expression>)> {
        let given = |all: &[Option<Expression>]| all.iter().flatten().copied().collect();
        Some(match *expression {
            E::Compose { ref components, .. } => (Op::Compose, components.clone()),
            E::Splat { value, .. } => (Op::Splat, vec![value]),
            E::Swizzle { size, vector, pattern } => (
                Op::Swizzle(
                    pattern[..size as usize].iter().map(|&component| component as u8).collect(),
                ),
                vec![vector],
            ),
            E::As { expr, convert: Some(_), .. } => (Op::Cast, vec![expr]),
            E::Unary { op: UnaryOperator::Negate, expr } => (Op::Negate, vec![expr]),
            E::Binary { op, left, right } => (Op::Binary(op), vec![left, right]),
            E::Math { fun, arg, arg1, arg2, arg3 } => {
                (Op::Math(fun), given(&[Some(arg), arg1, arg2, arg3]))
            }
            E::Select { condition, accept, reject } => {
                (Op::Choice, vec![accept, reject, condition])
            }
            E::Derivative { axis, expr, .. } => (Op::Derivative(axis), vec![expr]),
            E::ImageSample { gather: None, clamp_to_edge: false, .. } | E::ImageLoad { .. } => {
                return self.describe_read(frame, expression);
            }
            E::ImageSample { image, coordinate, .. } => {
                let sampling = Sampling { lookup: Lookup::Depth, builtin: "", has_offset: false };
                (Op::Sample(sampling), vec![image, coordinate])
            }
            E::ImageQuery { image, query: ImageQuery::Size { level } } => {
                (Op::Call("textureDimensions"), given(&[Some(image), level]))
            }
            E::Unary { op: UnaryOperator::LogicalNot, expr } => (Op::Not, vec![expr]),
            E::Relational { fun: RelationalFunction::All, argument } => {
                (Op::Call("all"), vec![argument])
            }
            E::Relational { fun: RelationalFunction::Any, argument } => {
                (Op::Call("any"), vec![argument])
            }
            E::As { expr, .. } => (Op::Call("bitcast"), vec![expr]),
            E::Unary { expr, .. } | E::Relational { argument: expr, .. } => {
                (Op::Opaque(0), vec![expr])
            }
            _ => return None,
        })
    }

    /// A read of a texture.
    fn describe_read(&self, frame: &StackFrame<'a>, read: &E) -> Option<(Op, Vec<Expression>)> {
        let (image, builtin, offset, operands) = match *read {
            E::ImageLoad { image, coordinate, array_index, sample, level } => {
                (image, "textureLoad", None, vec![Some(coordinate), array_index, sample, level])
            }
            E::ImageSample {
                image,
                sampler,
                coordinate,
                array_index,
                offset,
                level,
                depth_ref,
                ..
            } => {
                let (builtin, [first, second]) = match (level, depth_ref) {
                    (SampleLevel::Auto, None) => ("textureSample", [None; 2]),
                    (SampleLevel::Auto, Some(_)) => ("textureSampleCompare", [depth_ref, None]),
                    (SampleLevel::Zero, _) => ("textureSampleCompareLevel", [depth_ref, None]),
                    (SampleLevel::Exact(level), _) => ("textureSampleLevel", [Some(level), None]),
                    (SampleLevel::Bias(bias), _) => ("textureSampleBias", [Some(bias), None]),
                    (SampleLevel::Gradient { x, y }, _) => {
                        ("textureSampleGrad", [Some(x), Some(y)])
                    }
                };
                (
                    image,
                    builtin,
                    offset,
                    vec![Some(coordinate), Some(sampler), array_index, first, second],
                )
            }
            _ => return None,
        };
        let lookup = match *frame.info[image].ty.inner_with(&self.built.module.types) {
            TypeInner::Image { class: ImageClass::Depth { .. }, .. } => Lookup::Depth,
            TypeInner::Image { dim: ImageDimension::Cube | ImageDimension::D3, .. } => {
                Lookup::Solid
            }
            _ => Lookup::Flat,
        };
        let operands = [Some(image)].into_iter().chain(operands).chain([offset]).flatten();
        Some((
            Op::Sample(Sampling { lookup, builtin, has_offset: offset.is_some() }),
            operands.collect(),
        ))
    }

    fn occur(&mut self, frame: &StackFrame<'a>, handle: Expression, value: Value) {
        if self.syntax.is_some() && self.graph.core(value) == value {
            let tokens = self.tokens(frame, frame.function.expressions.get_span(handle));
            self.trace
                .occur(self.graph, Occurrence { call: frame.call, tokens, value, is_call: false });
        }
    }
}

fn number(literal: Literal) -> f64 {
    match literal {
        Literal::F32(number) => number.into(),
        Literal::F16(number) => number.into(),
        Literal::F64(number) | Literal::AbstractFloat(number) => number,
        Literal::U16(number) => number.into(),
        Literal::I16(number) => number.into(),
        Literal::U32(number) => number.into(),
        Literal::I32(number) => number.into(),
        Literal::U64(number) => number as f64,
        Literal::I64(number) | Literal::AbstractInt(number) => number as f64,
        Literal::Bool(flag) => flag.into(),
    }
}
