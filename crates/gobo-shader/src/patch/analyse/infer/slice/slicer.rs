//! Works out the part of a colour that one light adds, as a graph over the direction to that light.
//!
//! Sums, products and blends are taken apart down to the lobes: the nodes that are not linear in
//! the light, such as a clamped cosine or a ramp. [`super::copier`] copies those whole.

use std::collections::{BTreeSet, HashMap};

use naga::BinaryOperator::{Add, Divide, Equal, Multiply, Subtract};
use naga::MathFunction as Math;

use super::CONTRAST;
use super::builder::{folded, number, widened};
use super::copier::State;
use super::light::{Light, Taint};
use crate::patch::analyse::evaluate::{Pin, Pins, Run};
use crate::patch::analyse::flow::{Graph, Node, Op, Shape, Value};
use crate::patch::analyse::infer::albedo::leaves;
use crate::patch::analyse::infer::cosines::Reading;
use crate::patch::analyse::infer::terms::Lobe;
use crate::patch::analyse::infer::{Inference, Uses, words};

/// Nodes within one another. It bounds the stack.
const MAX_DEPTH: usize = 200;
const PROBES: u64 = 4;

pub(super) struct Slicer<'a> {
    pub inference: &'a Inference<'a>,
    pub light: &'a Light,
    /// 1 if the material is brightest with the light's vector along its normal, and otherwise -1.
    pub facing: f64,
    pub slice: Graph,
    /// The material's node that each node of the slice was first made from.
    pub origins: HashMap<Value, Value>,
    /// The strength of each scalar lobe of the slice.
    pub peaks: HashMap<Value, f64>,
    /// What was assumed of the material's own light, such as that it is white and unshadowed.
    pub pins: Pins,
    /// The terms that were left out although they depend on that light, such as a sky's tint.
    pub left_out: BTreeSet<Value>,
    /// Whether something was met that cannot be sliced.
    pub has_failed: bool,
    /// Whether the node in hand is taken away from the light.
    pub is_subtracted: bool,
    pub copies: HashMap<(Value, State), Value>,
    parts: HashMap<(Value, Taint), Value>,
    /// The light's own tests that were made to hold, such as for its type.
    types: Vec<Value>,
    probes: Vec<Run<'a>>,
    depth: usize,
}

impl<'a> Slicer<'a> {
    pub fn new(inference: &'a Inference<'a>, light: &'a Light, facing: f64) -> Self {
        Self {
            inference,
            light,
            facing,
            slice: Graph::default(),
            origins: HashMap::new(),
            peaks: HashMap::new(),
            pins: Pins::new(),
            left_out: BTreeSet::new(),
            has_failed: false,
            is_subtracted: false,
            copies: HashMap::new(),
            parts: HashMap::new(),
            types: Vec::new(),
            probes: (0..PROBES).map(|seed| light.head_on(inference, seed, Pins::new())).collect(),
            depth: 0,
        }
    }

    /// What a white light of unit strength adds to `value`.
    ///
    /// `outer` tells whether the light's colour or the surface's multiplies it further on.
    pub fn added(&mut self, value: Value, outer: Taint) -> Value {
        let light = self.light;
        // A term that follows the light and the eye alone is a glow in the air, unless it tints the surface.
        let is_tinted = light.has(value, Taint::SURFACE) || outer.contains(Taint::SURFACE);
        let is_glow = !light.has(value, Taint::SHADES)
            && (!is_tinted || self.inference.has(value, Uses::ENVIRONMENT));
        if !light.responds(value) || is_glow {
            self.left_out.extend(light.has(value, Taint::LIGHT).then_some(value));
            return self.filled(0.0, value);
        }
        if let Some(&part) = self.parts.get(&(value, outer)) {
            return part;
        }
        let part = self.nested(value, |this| {
            this.linear(value, outer).unwrap_or_else(|| this.lobe(value, outer))
        });
        self.parts.insert((value, outer), part);
        part
    }

    /// `None` if the node is not linear in the light.
    fn linear(&mut self, value: Value, outer: Taint) -> Option<Value> {
        let (graph, light) = (self.inference.graph, self.light);
        let Node { op, operands, .. } = &graph[value];
        let lit: Vec<usize> =
            (0..operands.len()).filter(|&at| light.responds(operands[at])).collect();
        let parts: Vec<Value> = match (op, &lit[..]) {
            _ if self.shapes_a_cosine(value, &lit) || graph.is_transform(value) => return None,
            (Op::Binary(Subtract), [1]) => return None,
            (Op::Binary(Add), &[at]) if self.is_fresnel_weight(value, operands[at]) => return None,
            (Op::Binary(Subtract), _) => {
                vec![
                    self.added(operands[0], outer),
                    self.subtracted(|this| this.added(operands[1], outer)),
                ]
            }
            (Op::Binary(Add), _) => {
                [0, 1].map(|side| self.term([operands[side], operands[1 - side]], outer)).into()
            }
            (Op::Binary(Multiply), _) | (Op::Binary(Divide), [0] | [0, 1]) => {
                self.factors(operands, &lit, op, outer)
            }
            (Op::Math(Math::Fma), _) => {
                let factors = match &lit[..] {
                    [2] => vec![self.added(operands[0], outer), self.added(operands[1], outer)],
                    lit => self.factors(
                        &operands[..2],
                        lit.strip_suffix(&[2]).unwrap_or(lit),
                        op,
                        outer,
                    ),
                };
                [factors, vec![self.added(operands[2], outer)]].concat()
            }
            (Op::Splat | Op::Compose | Op::Swizzle(_) | Op::Cast | Op::Negate, _) => {
                operands.iter().map(|&operand| self.added(operand, outer)).collect()
            }
            // The floor in `max(n·l, 0.1)` is ambient light.
            (Op::Math(Math::Max | Math::Clamp), &[at @ ..2]) if self.is_cosine(operands[at]) => {
                self.pins.insert(value, Pin::Positive(at));
                let mut parts: Vec<Value> =
                    operands.iter().map(|&operand| self.copy(operand, State::On)).collect();
                parts[1 - at] = self.filled(0.0, value);
                let clamped = self.like(value, parts);
                return Some(self.ramp(clamped));
            }
            (Op::Carried(_), _) => return Some(self.added(operands[0], outer)),
            (Op::Math(Math::Min | Math::Max | Math::Clamp | Math::Saturate), &[at])
                if self.is_sum(operands[at]) =>
            {
                self.pins.insert(value, Pin::Operand(at));
                return Some(self.added(operands[at], outer));
            }
            (Op::Math(Math::Mix), [2])
                if !outer.contains(Taint::RADIANCE) && self.fades_in(operands) =>
            {
                self.assume(operands[0], 0.0);
                let product = self.factors(&operands[1..], &[1], op, outer);
                return Some(folded(
                    &mut self.slice,
                    Op::Binary(Multiply),
                    product,
                    &graph[value].shape,
                ));
            }
            (Op::Choice | Op::Math(Math::Mix), _) if self.blends_terms(value, &lit) => {
                let sides = [0, 1].map(|side| self.added(operands[side], outer));
                return Some(self.blend(value, sides, State::On));
            }
            _ => return None,
        };
        Some(self.like(value, parts))
    }

    /// One term of a sum. Beside a coloured one, a term that shows only on the dark side is emission.
    fn term(&mut self, [value, sibling]: [Value; 2], outer: Taint) -> Value {
        let part = self.added(value, outer);
        let is_plain = !outer.contains(Taint::RADIANCE) && !self.light.has(value, Taint::RADIANCE);
        let is_beside_color =
            self.light.responds(sibling) && self.light.has(sibling, Taint::RADIANCE);
        let may_glow = is_plain && is_beside_color && !self.inference.has(value, Uses::GLOSS);
        if may_glow && self.brightness(part, -1.0) > CONTRAST * self.brightness(part, 1.0) {
            self.left_out.insert(value);
            return self.filled(0.0, value);
        }
        part
    }

    pub fn subtracted(&mut self, make: impl FnOnce(&mut Self) -> Value) -> Value {
        self.is_subtracted ^= true;
        let made = make(self);
        self.is_subtracted ^= true;
        made
    }

    /// Whether it wraps a cosine round the surface, or moves the levels of a ramp.
    fn shapes_a_cosine(&self, value: Value, lit: &[usize]) -> bool {
        let Node { op, operands, shape } = &self.inference.graph[value];
        let is_bare = |cosine: Value| {
            self.light.has(cosine, Taint::RAW | Taint::RAMPED)
                && !self.light.has(cosine, Taint::PROPERTY | Taint::SHADOW)
        };
        let is_affine = matches!(op, Op::Binary(Add | Subtract | Divide) | Op::Math(Math::Fma));
        shape.is_scalar() && is_affine && matches!(*lit, [at] if is_bare(operands[at]))
    }

    /// Whether a sum is like Burley's `1 + k * (1 - n·l)⁵`, whose constant is no ambient light.
    fn is_fresnel_weight(&mut self, sum: Value, lit: Value) -> bool {
        let Inference { graph, terms, reading, .. } = self.inference;
        let is_diffuse = *reading != Reading::Highlight && terms.is_diffuse(lit);
        graph[sum].shape.is_scalar() && !is_diffuse && {
            let lobe = self.copy(lit, State::On);
            self.brightness(lobe, 1.0).abs() < 1e-6 && self.brightness(lobe, -1.0) != 0.0
        }
    }

    /// Whether it is a diffuse cosine, as it comes or held to be positive.
    fn is_cosine(&self, value: Value) -> bool {
        let Node { op, operands, .. } = &self.inference.graph[value];
        let is_dot = |value: Value| self.inference.facts.vectors.light_of(value).is_some();
        is_dot(value)
            || (matches!(op, Op::Math(Math::Max | Math::Saturate))
                && operands.iter().any(|&operand| is_dot(operand)))
    }

    /// Whether a clamp on it only keeps a sum of light in range, and is no part of the BRDF.
    fn is_sum(&self, value: Value) -> bool {
        let has_ambient =
            || self.inference.terms.of(value).iter().any(|term| term.lobe == Lobe::Ambient);
        let is_colored = self.light.has(value, Taint::PROPERTY | Taint::SHADOW | Taint::SURFACE);
        !self.light.has(value, Taint::RAW | Taint::RAMPED) && (is_colored || has_ambient())
    }

    /// Whether the operands of a `mix` go from an ambient colour to a lit one as the cosine rises.
    fn fades_in(&mut self, operands: &[Value]) -> bool {
        let (graph, amount) = (self.inference.graph, self.copy(operands[2], State::On));
        let is_apart = !graph.ancestors(operands[1..].iter().copied())[operands[0].0];
        is_apart
            && !self.light.has(operands[0], Taint::RADIANCE)
            && self.brightness(amount, 1.0) > self.brightness(amount, -1.0)
    }

    /// Whether a branch or a `mix` is between terms of the light, and not between the levels of a ramp.
    fn blends_terms(&self, value: Value, lit: &[usize]) -> bool {
        let graph = self.inference.graph;
        let Node { op, operands, .. } = &graph[value];
        match *lit {
            [2] => false,
            [side, 2] => {
                let other = graph.core(operands[1 - side]);
                let adds = |sum: Value, _| {
                    graph.core(sum) != sum
                        || matches!(
                            graph[sum].op,
                            Op::Binary(Add) | Op::Math(Math::Fma) | Op::Choice
                        )
                };
                let is_before = || graph.search(operands[side], 64, adds).contains(&other);
                *op == Op::Choice && (graph.constant(other) == Some([0.0; 3]) || is_before())
            }
            _ => true,
        }
    }

    /// The two operands of a product or a quotient. Only one of them may lose its ambient part.
    fn factors(&mut self, operands: &[Value], lit: &[usize], op: &Op, outer: Taint) -> Vec<Value> {
        let carrier = match *lit {
            [only] => only,
            _ if *op == Op::Binary(Divide) => 0,
            _ => {
                let wholes = [0, 1].map(|at| self.factor(operands[at], State::On));
                if wholes.iter().any(|&whole| self.brightness(whole, -1.0) == 0.0) {
                    return wholes.into();
                }
                let terms = &self.inference.terms;
                let rank = |at: usize| {
                    (terms.is_diffuse(operands[at]), self.light.has(operands[at], Taint::RADIANCE))
                };
                usize::from(rank(1) >= rank(0))
            }
        };
        let other = operands[1 - carrier];
        // Ambient light and reflections may be weighed by a cosine, and are still no part of the response.
        let is_ambient = |leaf: Value| {
            let graph = self.inference.graph;
            !graph.is_grey(leaf)
                && self.light.has(leaf, Taint::RADIANCE)
                && words::path(graph, leaf).first().is_some_and(|name| name.has("ambient"))
        };
        let is_reflection = self.inference.has(other, Uses::ENVIRONMENT)
            && !self.inference.terms.is_diffuse(operands[carrier])
            && !outer.contains(Taint::RADIANCE)
            && !self.light.has(operands[carrier], Taint::RADIANCE);
        if is_reflection || leaves(self.inference.graph, other).into_iter().any(is_ambient) {
            self.left_out.insert(operands[carrier]);
            return operands.iter().map(|&operand| self.filled(0.0, operand)).collect();
        }
        let colors = [Taint::RADIANCE, Taint::SURFACE]
            .into_iter()
            .filter(|&color| self.light.has(other, color));
        let mut parts = vec![self.factor(other, State::On)];
        parts.insert(carrier, self.added(operands[carrier], colors.fold(outer, Taint::union)));
        parts
    }

    /// A lobe with the light on, less the same with it off.
    fn lobe(&mut self, value: Value, outer: Taint) -> Value {
        self.has_failed |= self.inference.terms.is_curved(value);
        let on = self.copy(value, State::On);
        let off = if self.light.has(value, Taint::RADIANCE) {
            self.copy(value, State::Off)
        } else if outer.contains(Taint::RADIANCE) {
            return self.ramp(on);
        } else {
            // With no colour to switch off, the ambient part is what a light behind the surface leaves.
            let [front, back] = [1.0, -1.0].map(|side| self.brightness(on, side));
            let lights_the_back = back > 0.999 * front && !self.reads_a_ramp(on);
            if lights_the_back || back <= 1e-3 * front.abs() {
                return self.ramp(on);
            }
            self.copy(value, State::Behind)
        };
        let shape = &self.inference.graph[value].shape;
        let difference = folded(&mut self.slice, Op::Binary(Subtract), vec![on, off], shape);
        self.ramp(difference)
    }

    /// Notes how strong a lobe is for a light along the normal, or NaN if the inputs have a say.
    fn ramp(&mut self, lobe: Value) -> Value {
        if self.slice[lobe].shape.is_scalar() {
            // A cosine that is rounded down would miss the top step of a ramp.
            let peaks = self.probe(lobe, 1.0 + 1e-9);
            let is_fixed = peaks.iter().all(|peak| (peak - peaks[0]).abs() < 1e-6);
            self.peaks.insert(lobe, if is_fixed { peaks[0] } else { f64::NAN });
        }
        lobe
    }

    /// A measure of a node of the slice, under a light in front of the surface (1) or behind it (-1).
    pub fn brightness(&mut self, value: Value, side: f64) -> f64 {
        self.probe(value, side).into_iter().sum()
    }

    /// The mean of its components in each probe.
    fn probe(&mut self, value: Value, side: f64) -> Vec<f64> {
        let mean = |run: &mut Run<'_>| {
            let direction =
                run.get(self.light.normal).xyz().normalize_or_zero() * side * self.facing;
            run.slice(&self.slice, value, direction.into()).xyz().element_sum() / 3.0
        };
        self.probes.iter_mut().map(mean).collect()
    }

    /// Whether a node of the slice reads a table, of whose brightness seeded inputs tell nothing.
    pub fn reads_a_ramp(&self, value: Value) -> bool {
        let parts = self.slice.search(value, usize::MAX, |_, _| true);
        parts.iter().any(|&part| matches!(self.slice[part].op, Op::Sample(_) | Op::Index))
    }

    /// The material's node, with operands from the slice.
    pub fn like(&mut self, value: Value, operands: Vec<Value>) -> Value {
        let Node { op, shape, .. } = &self.inference.graph[value];
        folded(&mut self.slice, op.clone(), operands, shape)
    }

    /// A constant of the type of the material's `value`.
    pub fn filled(&mut self, constant: f64, value: Value) -> Value {
        let shape = &self.inference.graph[value].shape;
        self.has_failed |= shape.lanes() == 0 || shape.is_matrix();
        self.slice.filled(constant, shape)
    }

    /// Picks the side of a branch or a `mix` that lets most light through, if the light decides it.
    pub fn blend(&mut self, value: Value, sides @ [a, b]: [Value; 2], state: State) -> Value {
        let Node { op, operands, shape } = &self.inference.graph[value];
        let (selector, mut fixed) = (operands[2], Vec::new());
        let responds = [0, 1].map(|side| self.light.responds(operands[side]));
        let takes_first = match sides.map(|side| number(&self.slice, side) == Some(0.0)) {
            [false, false] if responds[0] != responds[1] => responds[0],
            [false, false] if self.light.has(selector, Taint::LIGHT) => {
                !self.is_another_type(selector)
                    && self.brightness(a, 1.0) >= self.brightness(b, 1.0)
            }
            [is_dark, _] => !is_dark,
        };
        let selector = match op {
            Op::Choice => self.condition(selector, takes_first, state, &mut fixed),
            _ if self.light.belongs_to_it(selector) => {
                self.slice.filled(f64::from(takes_first), &Shape::BOOL)
            }
            _ => self.copy(selector, state),
        };
        self.types.extend(fixed.iter().filter(|(_, holds)| *holds).map(|(test, _)| *test));
        match number(&self.slice, selector).filter(|_| !self.slice[selector].shape.is_float()) {
            Some(truth) => {
                let side = usize::from(truth == 0.0);
                self.pins.entry(value).or_insert(Pin::Operand(side));
                widened(&mut self.slice, sides[side], shape)
            }
            None => {
                fixed.into_iter().for_each(|(test, holds)| self.assume(test, f64::from(holds)));
                self.like(value, vec![a, b, selector])
            }
        }
    }

    /// Whether a test is for one type of light, when another type has been let through already.
    fn is_another_type(&self, test: Value) -> bool {
        let graph = self.inference.graph;
        let subject =
            |test: Value| (graph[test].op == Op::Binary(Equal)).then(|| graph[test].operands[0]);
        subject(test).is_some()
            && self.types.iter().any(|&other| other != test && subject(other) == subject(test))
    }

    /// Runs one level of the recursion, and notes where its result came from.
    pub fn nested(&mut self, value: Value, make: impl FnOnce(&mut Self) -> Value) -> Value {
        self.has_failed |= self.depth == MAX_DEPTH;
        if self.has_failed {
            return self.filled(0.0, value);
        }
        self.depth += 1;
        let made = make(self);
        self.depth -= 1;
        self.origins.entry(made).or_insert(value);
        made
    }
}
