//! What each value depends on.

use bitflags::bitflags;
use naga::BinaryOperator::{Divide, Greater, GreaterEqual, Less, LessEqual, Multiply};
use naga::MathFunction as Math;

use super::cosines::Cosine;
use super::vectors::{Kind, Vectors};
use super::words;
use crate::patch::analyse::flow::{Flow, Graph, Lookup, Node, Op, Value};

bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(in crate::patch) struct Uses: u32 {
        /// Anything that differs between pixels.
        const VARYING = 1;
        /// A binding or an override.
        const BINDING = 1 << 1;
        const TEXTURE = 1 << 2;
        const UV = 1 << 3;
        const POSITION = 1 << 4;
        /// The way or the distance to a light or to the eye.
        const RAY = 1 << 5;
        const NORMAL = 1 << 6;
        const COSINE = 1 << 7;
        /// A cosine that the vertex stage took.
        const VERTEX_LIGHT = 1 << 8;
        /// A dot product that may be a cosine.
        const UNCLEAR = 1 << 9;
        /// A shadow map, or another texture that is projected.
        const SHADOW = 1 << 10;
        /// A texture that is looked up by direction.
        const ENVIRONMENT = 1 << 11;
        /// A binding that is read at a loop's index, as lights are.
        const LOOP = 1 << 12;
        const COUNTER = 1 << 13;
        /// A perspective divide, or the fragment's coordinate.
        const PROJECTION = 1 << 14;
        /// The fragment's depth.
        const DEPTH = 1 << 15;
        /// A cosine with a halfway or a reflected vector, or a high power of any cosine.
        const GLOSS = 1 << 16;
    }
}

impl Uses {
    /// Any sign that the material has lit a colour.
    pub const ANY_LIGHT: Self =
        Self::COSINE.union(Self::UNCLEAR).union(Self::ENVIRONMENT).union(Self::VERTEX_LIGHT);
}

pub(super) struct Facts {
    pub vectors: Vectors,
    uses: Vec<Uses>,
    /// Whether each is a normal, or a vector that one is made from.
    normals: Vec<bool>,
}

impl Facts {
    pub fn new(flow: &Flow, vectors: Vectors) -> Self {
        let graph = &flow.graph;
        let mut facts = Self { normals: normals(graph, &vectors), vectors, uses: Vec::new() };
        for value in graph.values() {
            let uses = facts.derive(graph, value);
            facts.uses.push(uses);
        }
        facts
    }

    pub fn of(&self, value: Value) -> Uses {
        self.uses[value.0]
    }

    pub fn has(&self, value: Value, any: Uses) -> bool {
        self.of(value).intersects(any)
    }

    fn derive(&self, graph: &Graph, value: Value) -> Uses {
        let Node { op, operands, shape } = &graph[value];
        let all = operands.iter().fold(Uses::empty(), |all, &operand| all | self.of(operand));
        let mut uses = match op {
            Op::Global(_) => Uses::BINDING,
            Op::Attribute(_) => Uses::VARYING,
            Op::Coordinate => Uses::VARYING | Uses::PROJECTION,
            Op::Varying { .. } => self.varying(value, all, shape.size()),
            Op::Swizzle(pattern) if graph[operands[0]].op == Op::Coordinate && pattern[0] > 1 => {
                all | Uses::DEPTH
            }
            Op::Carried(_) if shape.size() == 0 => all | Uses::COUNTER,
            Op::Index if self.has(operands[1], Uses::COUNTER) => all | Uses::LOOP,
            Op::Sample(sampling) => self.sample(graph, value, sampling.lookup),
            Op::Math(Math::Pow) if self.is_sharpened(graph, value) => all | Uses::GLOSS,
            Op::Derivative(_) => all - Uses::RAY,
            Op::Math(Math::Distance | Math::Length)
                if operands.iter().any(|&end| self.vectors.kind(end) == Kind::Point) =>
            {
                all | Uses::RAY
            }
            Op::Binary(Divide)
                if self.has(operands[1], Uses::POSITION) && !self.has(operands[1], Uses::RAY) =>
            {
                all | Uses::PROJECTION
            }
            Op::Binary(Less | LessEqual | Greater | GreaterEqual) | Op::Math(Math::Step)
                if !self.is_threshold(operands)
                    && (all.contains(Uses::SHADOW)
                        || self.is_biased_depth_test(graph, value, all)) =>
            {
                (all | Uses::SHADOW) - Uses::COSINE
            }
            // Which branch runs says little of what a value is, unless light or shadow decides it.
            Op::Choice => {
                self.of(operands[0])
                    | self.of(operands[1])
                    | (all & (Uses::VARYING | Uses::COSINE | Uses::SHADOW | Uses::UNCLEAR))
            }
            _ => all,
        };
        uses |= match self.vectors.kind(value) {
            Kind::Point => Uses::POSITION,
            Kind::Ray => Uses::RAY,
            _ => Uses::empty(),
        };
        match self.vectors.cosines.get(&value) {
            Some(Cosine::Unclear) => uses | Uses::UNCLEAR,
            Some(Cosine::Glossy) => uses | Uses::COSINE | Uses::GLOSS,
            Some(_) => uses | Uses::COSINE,
            None if self.normals[value.0] => {
                (uses | Uses::NORMAL)
                    - (Uses::COSINE
                        | Uses::RAY
                        | Uses::UNCLEAR
                        | Uses::UV
                        | Uses::VERTEX_LIGHT
                        | Uses::GLOSS)
            }
            // As in a reflection that is written out.
            None if *op == Op::Binary(Multiply)
                && operands.iter().any(|&operand| self.normals[graph.core(operand).0]) =>
            {
                uses - Uses::COSINE
            }
            None => uses,
        }
    }

    /// Whether shaded light is compared with a fixed level, as for a toon's band.
    fn is_threshold(&self, sides: &[Value]) -> bool {
        sides.iter().any(|&side| !self.has(side, Uses::VARYING))
    }

    /// A position is compared with a texel, and a cosine has a say: a shadow map in a colour texture.
    fn is_biased_depth_test(&self, graph: &Graph, comparison: Value, all: Uses) -> bool {
        let is_lookup = |&part: &Value| {
            matches!(graph[part].op, Op::Sample(_))
                && self.of(graph[part].operands[1]) & (Uses::POSITION | Uses::UV) == Uses::POSITION
        };
        all.contains(Uses::COSINE | Uses::POSITION)
            && graph.search(comparison, 6, |_, _| true).iter().any(is_lookup)
    }

    /// Half-Lambert squares its cosine. A higher power makes a highlight.
    fn is_sharpened(&self, graph: &Graph, power: Value) -> bool {
        let [base, exponent] = [0, 1].map(|index| graph.operand(power, index));
        let is_clamped_cosine = graph
            .search(base, 1, |_, _| true)
            .iter()
            .any(|part| self.vectors.cosines.contains_key(part));
        is_clamped_cosine
            && self.has(base, Uses::COSINE)
            && !matches!(graph[base].op, Op::Binary(_))
            && graph.constant(exponent).is_none_or(|[exponent, ..]| exponent > 2.0)
    }

    fn varying(&self, value: Value, source: Uses, size: u8) -> Uses {
        let mut uses = source & (Uses::BINDING | Uses::POSITION | Uses::RAY | Uses::PROJECTION);
        uses.set(Uses::VARYING, self.vectors.kind(value) != Kind::Flat);
        uses.set(Uses::UV, size == 2 && !source.contains(Uses::PROJECTION));
        uses.set(
            Uses::VERTEX_LIGHT,
            source.contains(Uses::COSINE) && self.vectors.kind(value) < Kind::Point,
        );
        uses
    }

    /// A texel has little to do with how its coordinates came about, as under parallax mapping.
    fn sample(&self, graph: &Graph, value: Value, lookup: Lookup) -> Uses {
        let place = graph[value].operands[1];
        let coordinates = self.of(place);
        let is_level =
            |&axis: &Value| self.has(axis, Uses::COSINE) && !self.has(axis, Uses::PROJECTION);
        let is_ramp = graph[place].op == Op::Compose
            && graph[place].operands.iter().filter(|axis| is_level(axis)).count() == 1;
        let kind = match lookup {
            Lookup::Depth => Uses::SHADOW,
            _ if is_ramp => Uses::COSINE,
            _ if coordinates.contains(Uses::POSITION)
                && words::is_named(graph, value, "shadow") =>
            {
                Uses::SHADOW
            }
            _ if coordinates.contains(Uses::COSINE) && lookup == Lookup::Solid => Uses::COSINE,
            Lookup::Flat if coordinates.contains(Uses::UV) => Uses::TEXTURE,
            _ if coordinates.contains(Uses::COSINE) => Uses::COSINE,
            _ if coordinates.intersects(Uses::NORMAL | Uses::RAY) => Uses::ENVIRONMENT,
            _ if coordinates.contains(Uses::PROJECTION) => Uses::SHADOW,
            _ => Uses::TEXTURE,
        };
        kind | Uses::BINDING | (coordinates & Uses::VARYING)
    }
}

fn normals(graph: &Graph, vectors: &Vectors) -> Vec<bool> {
    let mut normals = vec![false; graph.values().count()];
    for cosine in vectors.cosines.values() {
        if let Cosine::Diffuse { normal, .. } = cosine {
            normals[normal.0] = true;
        }
    }
    for value in graph.values().rev() {
        if normals[value.0] && !matches!(graph[value].op, Op::Sample(_) | Op::Derivative(_)) {
            let is_part = |operand: &&Value| {
                (Kind::Flat..=Kind::Surface).contains(&vectors.kind(**operand))
                    && !graph.is_grey(**operand)
            };
            graph[value]
                .operands
                .iter()
                .filter(is_part)
                .for_each(|operand| normals[operand.0] = true);
        }
    }
    normals
}
