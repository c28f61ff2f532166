//! A shader's values as one graph, in which equal expressions are one node (value numbering).

use std::collections::{HashMap, HashSet};
use std::ops::Index;

use naga::{BinaryOperator, DerivativeAxis, MathFunction};

use super::shape::Shape;

/// A node. Its operands are all less than it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::patch) struct Value(pub usize);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::patch) enum Op {
    /// An input of the vertex stage.
    Attribute(String),
    /// An input of the fragment stage. Its operand is the vertex stage's output, if that is known.
    Varying {
        name: String,
        is_smooth: bool,
    },
    /// The fragment's `@builtin(position)`.
    Coordinate,
    /// A binding or an override, by the path that the material would write.
    Global(String),
    /// The bits of an `f64`, whatever the node's type.
    Number(u64),
    /// The struct that an entry point is given.
    Inputs,
    Compose,
    Splat,
    Cast,
    /// Of a struct, an array or a matrix.
    Member(u32),
    Index,
    Swizzle(Vec<u8>),
    Negate,
    Not,
    Binary(BinaryOperator),
    Math(MathFunction),
    /// One of two operands, by `select` or by a branch (a phi node). The condition follows them.
    Choice,
    /// What a variable holds on any pass of a loop. Its operand is what it holds on the first.
    Carried(usize),
    /// The texture, the coordinates, and the built-in's other arguments in their order.
    Sample(Sampling),
    Derivative(DerivativeAxis),
    /// Another built-in, such as `all` or `textureDimensions`.
    Call(&'static str),
    /// In a slice, a value of the material's own graph.
    Input(Value),
    /// In a slice, the unit vector along gobo's light.
    ToLight,
    /// Anything else. It equals no other node.
    Opaque(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::patch) struct Sampling {
    pub lookup: Lookup,
    pub builtin: &'static str,
    pub has_offset: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::patch) enum Lookup {
    Flat,
    /// In a cube or a volume.
    Solid,
    Depth,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::patch) struct Node {
    pub op: Op,
    pub operands: Vec<Value>,
    pub shape: Shape,
}

#[derive(Default)]
pub(in crate::patch) struct Graph {
    nodes: Vec<Node>,
    known: HashMap<Node, Value>,
    cores: Vec<Value>,
    /// The first few names that the material gives each core.
    labels: HashMap<Value, Vec<String>>,
    /// The carried values that their loop turned out not to change.
    invariants: HashSet<Value>,
}

impl Op {
    /// Whether it needs uniform control flow.
    pub fn takes_derivatives(&self) -> bool {
        let implicit = ["textureSample", "textureSampleBias", "textureSampleCompare"];
        matches!(self, Self::Derivative(_))
            || matches!(self, Self::Sample(read) if implicit.contains(&read.builtin))
    }
}

impl Index<Value> for Graph {
    type Output = Node;

    fn index(&self, value: Value) -> &Node {
        &self.nodes[value.0]
    }
}

impl Graph {
    pub fn values(&self) -> impl DoubleEndedIterator<Item = Value> + ExactSizeIterator + use<> {
        (0..self.nodes.len()).map(Value)
    }

    /// The value whose first three components these are. `c`, `c.rgb` and `vec4(c.rgb, 1)` have one core.
    pub fn core(&self, value: Value) -> Value {
        self.cores[value.0]
    }

    /// The core of one of a node's operands.
    pub fn operand(&self, value: Value, index: usize) -> Value {
        self.core(self[value].operands[index])
    }

    /// The core that a value has on the first pass of any loop.
    pub fn first(&self, mut value: Value) -> Value {
        while matches!(self[self.core(value)].op, Op::Carried(_)) {
            value = self[self.core(value)].operands[0];
        }
        self.core(value)
    }

    /// What a carried value is before its loop, if the loop leaves it alone. Otherwise the value itself.
    pub fn outside_loops(&self, mut value: Value) -> Value {
        while self.invariants.contains(&value) {
            value = self[value].operands[0];
        }
        value
    }

    /// Whether it is a product with a matrix.
    pub fn is_transform(&self, value: Value) -> bool {
        self[value].op == Op::Binary(BinaryOperator::Multiply)
            && self[value].operands.iter().any(|&operand| self[operand].shape.is_matrix())
    }

    pub fn is_math(&self, value: Value, function: MathFunction) -> bool {
        self[value].op == Op::Math(function)
    }

    /// Whether it is a scalar, or one repeated.
    pub fn is_grey(&self, value: Value) -> bool {
        self[value].shape.is_scalar() || self[value].op == Op::Splat
    }

    /// Up to `limit` of the values that `root` comes from, through the operands that `follows` picks.
    pub fn search(
        &self,
        root: Value,
        limit: usize,
        follows: impl Fn(Value, Value) -> bool,
    ) -> Vec<Value> {
        let (mut found, mut seen) = (vec![root], HashSet::from([root]));
        for index in 0..limit {
            let Some(&value) = found.get(index) else { break };
            found.extend(
                self[value]
                    .operands
                    .iter()
                    .filter(|&&operand| follows(value, operand) && seen.insert(operand)),
            );
        }
        found
    }

    pub fn labels(&self, value: Value) -> &[String] {
        self.labels.get(&self.core(value)).map_or(&[], Vec::as_slice)
    }

    /// A number is not named, since the same one serves everywhere.
    pub fn label(&mut self, value: Value, name: &str) {
        if self.constant(value).is_some_and(|[r, g, b]| {
            self[value].shape.is_scalar() || [r, g, b] == [0.0; 3] || [r, g, b] == [1.0; 3]
        }) {
            return;
        }
        let labels = self.labels.entry(self.core(value)).or_default();
        if labels.len() < 3 && !labels.iter().any(|label| label == name) {
            labels.push(name.to_owned());
        }
    }

    pub fn as_number(&self, value: Value) -> Option<f64> {
        if let Op::Number(bits) = self[value].op { Some(f64::from_bits(bits)) } else { None }
    }

    /// The first three components of a constant.
    pub fn constant(&self, value: Value) -> Option<[f32; 3]> {
        let Node { op, operands, .. } = &self[self.core(value)];
        let number = |value: &Value| Some(self.as_number(*value)? as f32);
        match (op, &operands[..]) {
            (Op::Number(bits), _) => Some([f64::from_bits(*bits) as f32; 3]),
            (Op::Splat, [all]) => Some([number(all)?; 3]),
            (Op::Compose, [x, y, z, ..]) => Some([number(x)?, number(y)?, number(z)?]),
            _ => None,
        }
    }

    /// Whether each value feeds any of `roots`, by its index.
    pub fn ancestors(&self, roots: impl IntoIterator<Item = Value>) -> Vec<bool> {
        let mut feeds = vec![false; self.nodes.len()];
        roots.into_iter().for_each(|root| feeds[root.0] = true);
        for value in self.values().rev() {
            if feeds[value.0] {
                self[value].operands.iter().for_each(|operand| feeds[operand.0] = true);
            }
        }
        feeds
    }

    pub fn add(&mut self, op: Op, operands: Vec<Value>, shape: Shape) -> Value {
        let node = Node { op, operands, shape };
        if let Some(&value) = self.known.get(&node) {
            return value;
        }
        let value = Value(self.nodes.len());
        self.cores.push(self.wrapped(&node).map_or(value, |inner| self.core(inner)));
        self.known.insert(node.clone(), value);
        self.nodes.push(node);
        value
    }

    pub fn opaque(&mut self, operands: Vec<Value>, shape: Shape) -> Value {
        self.add(Op::Opaque(self.nodes.len()), operands, shape)
    }

    pub fn carried(&mut self, first: Value) -> Value {
        let shape = self[first].shape.clone();
        if shape.members().is_empty() {
            return self.add(Op::Carried(self.nodes.len()), vec![first], shape);
        }
        let member = |((_, shape), index): (&(String, Shape), u32)| {
            let member = self.part(first, index, shape.clone());
            self.carried(member)
        };
        let members = shape.members().iter().zip(0..).map(member).collect();
        self.add(Op::Compose, members, shape)
    }

    /// What a loop leaves in a variable: whatever it did not change is as it was before.
    pub fn settled(&mut self, last: Value, carried: Value) -> Value {
        let (after, before) = (self[last].clone(), self[carried].clone());
        match (after.op, before.op) {
            (Op::Carried(_), _) if last == carried => {
                self.invariants.insert(carried);
                after.operands[0]
            }
            (Op::Compose, Op::Compose) => {
                let pairs = after.operands.into_iter().zip(before.operands);
                let members = pairs.map(|(last, carried)| self.settled(last, carried)).collect();
                self.add(Op::Compose, members, after.shape)
            }
            _ => last,
        }
    }

    /// A scalar, or a vector with that number in each component.
    pub fn filled(&mut self, number: f64, shape: &Shape) -> Value {
        let scalar = self.add(Op::Number(number.to_bits()), Vec::new(), shape.with_size(1));
        if shape.is_scalar() { scalar } else { self.add(Op::Splat, vec![scalar], shape.clone()) }
    }

    pub fn zero(&mut self, shape: &Shape) -> Value {
        if let Shape::Scalar(_) | Shape::Vector { .. } = shape {
            return self.filled(0.0, shape);
        }
        let members = shape.members().iter().map(|(_, member)| self.zero(member)).collect();
        self.add(Op::Compose, members, shape.clone())
    }

    pub fn not(&mut self, condition: Value) -> Value {
        match self[condition].op {
            Op::Not => self[condition].operands[0],
            _ => self.add(Op::Not, vec![condition], self[condition].shape.clone()),
        }
    }

    /// The condition that all of these hold.
    pub fn all(&mut self, conditions: &[Value]) -> Value {
        let both = |a, b| self.add(Op::Binary(BinaryOperator::LogicalAnd), vec![a, b], Shape::BOOL);
        conditions.iter().copied().reduce(both).unwrap_or_else(|| self.filled(1.0, &Shape::BOOL))
    }

    /// A member, an element, a column or a component. `shape` is the result's.
    pub fn part(&mut self, whole: Value, index: u32, shape: Shape) -> Value {
        let Node { op, operands, shape: whole_shape } = &self[whole];
        match (op, whole_shape) {
            (_, Shape::Vector { .. }) => self.swizzle(whole, vec![index as u8]),
            (Op::Compose | Op::Inputs, Shape::Struct(_) | Shape::Array)
                if (index as usize) < operands.len() =>
            {
                operands[index as usize]
            }
            _ => self.add(Op::Member(index), vec![whole], shape),
        }
    }

    pub fn swizzle(&mut self, vector: Value, pattern: Vec<u8>) -> Value {
        let Node { op, operands, shape } = &self[vector];
        let shape = shape.with_size(pattern.len());
        match (op, &pattern[..]) {
            (Op::Swizzle(inner), _) => {
                let pattern = pattern.iter().map(|&index| inner[usize::from(index)]).collect();
                self.add(Op::Swizzle(pattern), vec![operands[0]], shape)
            }
            (Op::Splat, [_]) => operands[0],
            (Op::Compose, &[index]) if operands.len() == self[vector].shape.lanes() => {
                operands[usize::from(index)]
            }
            (Op::Compose, [3]) if self[operands[0]].shape.lanes() == 3 => operands[1],
            _ => self.add(Op::Swizzle(pattern), vec![vector], shape),
        }
    }

    /// `whole` with one part replaced.
    pub fn with_part(&mut self, whole: Value, index: u32, value: Value) -> Value {
        let shape = self[whole].shape.clone();
        let shapes: Vec<Shape> = match &shape {
            Shape::Vector { size: 4, .. } if index == 3 => {
                let rgb = self.swizzle(whole, vec![0, 1, 2]);
                return self.add(Op::Compose, vec![rgb, value], shape);
            }
            Shape::Vector { size, .. } => vec![shape.with_size(1); usize::from(*size)],
            Shape::Struct(members) => members.iter().map(|(_, member)| member.clone()).collect(),
            _ => return self.opaque(vec![whole, value], shape),
        };
        let part = |(shape, at)| if at == index { value } else { self.part(whole, at, shape) };
        let parts = shapes.into_iter().zip(0..).map(part).collect();
        self.add(Op::Compose, parts, shape)
    }

    /// Structs are chosen member by member, so that each member keeps a history of its own.
    pub fn choice(&mut self, [a, b]: [Value; 2], condition: Value) -> Value {
        let shape = self[a].shape.clone();
        let logic = |operator, other| (Op::Binary(operator), vec![condition, other]);
        match &shape {
            _ if a == b || self.as_number(condition) == Some(1.0) => a,
            _ if self.as_number(condition) == Some(0.0) => b,
            // naga turns `&&` and `||` into branches.
            &Shape::BOOL if self.as_number(b) == Some(0.0) || self.as_number(a) == Some(1.0) => {
                let (op, operands) = match self.as_number(b) == Some(0.0) {
                    true => logic(BinaryOperator::LogicalAnd, a),
                    false => logic(BinaryOperator::LogicalOr, b),
                };
                self.add(op, operands, shape)
            }
            &Shape::BOOL if self[condition].op == Op::Not => {
                self.choice([b, a], self[condition].operands[0])
            }
            Shape::Struct(members) => {
                let member = |((_, shape), index): (&(String, Shape), u32)| {
                    let both = [a, b].map(|whole| self.part(whole, index, shape.clone()));
                    self.choice(both, condition)
                };
                let members = members.iter().zip(0..).map(member).collect();
                self.add(Op::Compose, members, shape)
            }
            Shape::Vector { size: 4, .. } if self.core(a) == self.core(b) => {
                let alphas = [a, b].map(|color| self.swizzle(color, vec![3]));
                let alpha = self.choice(alphas, condition);
                self.with_part(a, 3, alpha)
            }
            _ => self.add(Op::Choice, vec![a, b, condition], shape),
        }
    }

    /// The operand that a node only repackages.
    fn wrapped(&self, node: &Node) -> Option<Value> {
        let first = *node.operands.first().filter(|_| node.shape.is_color())?;
        let source = |index: usize| {
            let Node { op, operands, .. } = &self[*node.operands.get(index)?];
            (*op == Op::Swizzle(vec![index as u8])).then(|| operands[0])
        };
        match &node.op {
            Op::Swizzle(pattern) if pattern.starts_with(&[0, 1, 2]) => Some(first),
            Op::Compose | Op::Cast if self[first].shape.is_color() => Some(first),
            Op::Compose => source(0).filter(|&vector| [1, 2].map(source) == [Some(vector); 2]),
            _ => None,
        }
    }
}
