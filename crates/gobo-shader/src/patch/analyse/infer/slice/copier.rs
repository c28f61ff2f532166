//! Copies a value into a slice whole, with gobo's light in place of the material's own.

use naga::BinaryOperator::{Add, Divide, LogicalAnd, LogicalOr, Multiply, Subtract};
use naga::MathFunction as Math;

use super::builder::{folded, number};
use super::light::Taint;
use super::slicer::Slicer;
use crate::patch::analyse::evaluate::Pin;
use crate::patch::analyse::flow::{Node, Op, Sampling, Shape, Value};
use crate::patch::analyse::infer::albedo::leaves;

/// Stands in for the change of a cosine from one pixel to the next, which softens a toon's bands.
/// A derivative cannot be taken in the loop over lights.
const COSINE_PER_PIXEL: f64 = 1.0 / 128.0;

/// The light that a copy is made for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum State {
    On,
    /// Black.
    Off,
    /// Straight behind the surface.
    Behind,
}

impl Slicer<'_> {
    pub fn copy(&mut self, value: Value, state: State) -> Value {
        let value = self.inference.graph.outside_loops(value);
        if let Some(&copy) = self.copies.get(&(value, state)) {
            return copy;
        }
        let copy = self.nested(value, |this| match this.light.spellings.get(&value) {
            Some(&sign) => this.direction(sign, value, state),
            None if this.light.responds(value) || this.is_tinted(value) => {
                this.rebuild(value, state)
            }
            None if this.light.belongs_to_it(value) => this.factor(value, state),
            None => this.input(value),
        });
        self.copies.insert((value, state), copy);
        copy
    }

    /// A copy of one factor of a product, in which whatever is the light's becomes 1.
    pub fn factor(&mut self, value: Value, state: State) -> Value {
        let (graph, light) = (self.inference.graph, self.light);
        let value = graph.outside_loops(value);
        let Node { op, operands, .. } = &graph[value];
        let is_direction = light.spellings.contains_key(&value);
        if !light.belongs_to_it(value) || is_direction || self.is_tinted(value) {
            return self.copy(value, state);
        }
        // The surface's own factors may be in a product with the light's.
        let is_product =
            matches!(op, Op::Binary(Multiply) | Op::Splat) && !graph.is_transform(value);
        let is_quotient =
            *op == Op::Binary(Divide) && !light.has(operands[0], Taint::PLACE | Taint::SHADOW);
        let has_direction = operands.iter().any(|operand| light.spellings.contains_key(operand));
        if (is_product || is_quotient)
            && !has_direction
            && operands.iter().any(|&operand| light.belongs_to_it(operand))
        {
            return self.nested(value, |this| this.rebuild(value, state));
        }
        // What is taken away from the light is the depth of a shadow, not its visibility.
        if self.is_subtracted && light.has(value, Taint::SHADOW) {
            return self.zero(value);
        }
        let is_off = state == State::Off && light.has(value, Taint::RADIANCE);
        self.assume(value, 1.0);
        self.filled(f64::from(!is_off), value)
    }

    /// Whether it is a colour or a roughness of the surface that the light has a say in.
    fn is_tinted(&self, value: Value) -> bool {
        let is_read = matches!(
            self.inference.graph[value].op,
            Op::Member(_) | Op::Index | Op::Sample(_) | Op::Varying { .. } | Op::Global(_)
        );
        self.light.belongs_to_it(value)
            && self.light.has(value, Taint::SURFACE | Taint::ROUGHNESS)
            && !is_read
    }

    /// A copy of one term of a sum, which leaves out the other lights.
    fn summand(&mut self, value: Value, state: State) -> Value {
        let (graph, light) = (self.inference.graph, self.light);
        let is_offset = graph[value].shape.is_scalar()
            && light.has(value, Taint::PLACE)
            && !self.is_tinted(value);
        match graph[value].op {
            Op::Carried(_) if graph.outside_loops(value) == value => {
                self.summand(graph[value].operands[0], state)
            }
            _ if light.responds(value) || light.spellings.contains_key(&value) => {
                self.copy(value, state)
            }
            _ if is_offset || self.inference.is_another_light(light, value) => self.zero(value),
            _ => self.factor(value, state),
        }
    }

    fn rebuild(&mut self, value: Value, state: State) -> Value {
        let (Node { op, operands, .. }, light) = (&self.inference.graph[value], self.light);
        let mut each = |copy: fn(&mut Self, Value, State) -> Value| -> Vec<Value> {
            operands.iter().map(|&operand| copy(self, operand, state)).collect()
        };
        let operands = match op {
            Op::Binary(Multiply | Divide) | Op::Splat => each(Self::factor),
            Op::Binary(Add) | Op::Math(Math::Max) => each(Self::summand),
            Op::Binary(Subtract) => {
                vec![
                    self.summand(operands[0], state),
                    self.subtracted(|this| this.summand(operands[1], state)),
                ]
            }
            Op::Choice | Op::Math(Math::Mix) => {
                let ambient = self.ambient_side(value);
                let sides = [0, 1].map(|side| match ambient == Some(side) {
                    true => self.zero(operands[side]),
                    false => self.side(operands[side], state),
                });
                return self.blend(value, sides, state);
            }
            Op::Derivative(_) => {
                self.assume(value, COSINE_PER_PIXEL);
                return self.filled(COSINE_PER_PIXEL, value);
            }
            &Op::Sample(sampling) => {
                let operands = each(Self::copy);
                return self.sample(value, sampling, operands);
            }
            // An exponent that differs from light to light has no value for gobo's.
            Op::Math(Math::Pow)
                if light.belongs_to_it(operands[1])
                    && !light.has(operands[1], Taint::ROUGHNESS) =>
            {
                self.has_failed = true;
                return self.filled(0.0, value);
            }
            Op::Carried(_) | Op::Opaque(_) => {
                self.has_failed = true;
                return self.filled(0.0, value);
            }
            _ => each(Self::copy),
        };
        self.like(value, operands)
    }

    /// The dark end of a ramp, if that has a light's colour which the bright end lacks.
    fn ambient_side(&mut self, value: Value) -> Option<usize> {
        let (graph, light) = (self.inference.graph, self.light);
        let Node { op, operands, .. } = &graph[value];
        if !light.responds(operands[2]) || operands[..2].iter().any(|&side| light.responds(side)) {
            return None;
        }
        let selector = self.copy(operands[2], State::On);
        let rises = self.brightness(selector, 1.0) > self.brightness(selector, -1.0);
        let dark = usize::from(rises == (*op == Op::Choice));
        let [own, bright] = [dark, 1 - dark].map(|side| leaves(graph, operands[side]));
        own.iter()
            .any(|leaf| light.has(*leaf, Taint::RADIANCE) && !bright.contains(leaf))
            .then_some(dark)
    }

    fn zero(&mut self, value: Value) -> Value {
        self.assume(value, 0.0);
        self.filled(0.0, value)
    }

    /// One side of a branch. On the side that skips a light, a sum is as the loop found it.
    fn side(&mut self, value: Value, state: State) -> Value {
        match self.inference.graph[value].op {
            Op::Carried(_) => self.summand(value, state),
            _ => self.copy(value, state),
        }
    }

    /// A read of a texture, at the top level if it would need derivatives.
    fn sample(&mut self, value: Value, sampling: Sampling, mut operands: Vec<Value>) -> Value {
        let offset = operands.split_off(operands.len() - usize::from(sampling.has_offset));
        let builtin = match sampling.builtin {
            "textureSample" | "textureSampleBias" => {
                operands
                    .truncate(operands.len() - usize::from(sampling.builtin != "textureSample"));
                operands.push(self.slice.filled(0.0, &Shape::FLOAT));
                "textureSampleLevel"
            }
            builtin => builtin,
        };
        let shape = self.inference.graph[value].shape.clone();
        self.slice.add(
            Op::Sample(Sampling { builtin, ..sampling }),
            [operands, offset].concat(),
            shape,
        )
    }

    /// A condition, in which each test that is the light's gives `wanted`. Those tests go in `fixed`.
    pub fn condition(
        &mut self,
        value: Value,
        wanted: bool,
        state: State,
        fixed: &mut Vec<(Value, bool)>,
    ) -> Value {
        let Node { op, operands, .. } = &self.inference.graph[value];
        self.nested(value, |this| match op {
            Op::Not | Op::Binary(LogicalAnd | LogicalOr) => {
                let wanted = wanted != (*op == Op::Not);
                let parts = operands
                    .iter()
                    .map(|&operand| this.condition(operand, wanted, state, fixed))
                    .collect();
                this.like(value, parts)
            }
            _ if this.light.belongs_to_it(value) => {
                fixed.push((value, wanted));
                this.filled(f64::from(wanted), value)
            }
            _ => this.copy(value, state),
        })
    }

    /// Notes a value for a node of the material, unless it has one.
    pub fn assume(&mut self, value: Value, number: f64) {
        self.pins.entry(value).or_insert(Pin::To(number.into()));
    }

    fn input(&mut self, value: Value) -> Value {
        let graph = self.inference.graph;
        let Node { op, operands, shape } = &graph[value];
        let is_constant = shape.is_scalar() && self.inference.facts.of(value).is_empty();
        match number(graph, value) {
            Some(number) if !self.light.has(value, Taint::SURFACE) => self.filled(number, value),
            // naga leaves arithmetic on a `let` for the GPU's compiler to fold, but units need its result.
            _ if is_constant && matches!(op, Op::Binary(_) | Op::Math(Math::Pow)) => {
                let operands =
                    operands.iter().map(|&operand| self.copy(operand, State::On)).collect();
                self.like(value, operands)
            }
            _ => self.slice.add(Op::Input(value), Vec::new(), shape.clone()),
        }
    }

    /// One spelling of the light's vector, of the type of the material's `value`.
    fn direction(&mut self, sign: f64, value: Value, state: State) -> Value {
        let shape = &self.inference.graph[value].shape;
        let (mut vector, mut sign) = (self.slice.add(Op::ToLight, Vec::new(), Shape::VEC3), sign);
        if state == State::Behind {
            let normal = self.input(self.light.normal);
            let normal = self.slice.swizzle(normal, vec![0, 1, 2]);
            vector = self.slice.add(
                Op::Math(Math::Normalize),
                vec![normal],
                self.slice[normal].shape.clone(),
            );
            sign *= -self.facing;
        }
        if self.slice[vector].shape != shape.with_size(3) {
            vector = self.slice.add(Op::Cast, vec![vector], shape.with_size(3));
        }
        if sign < 0.0 {
            vector = folded(&mut self.slice, Op::Negate, vec![vector], &shape.with_size(3));
        }
        let w = self.slice.filled(0.0, &shape.with_size(1));
        if shape.size() == 4 {
            self.slice.add(Op::Compose, vec![vector, w], shape.clone())
        } else {
            vector
        }
    }
}
