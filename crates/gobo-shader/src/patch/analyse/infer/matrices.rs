//! The matrices that a vector has been through, and what each is for.

use naga::BinaryOperator::{Divide, Multiply};
use naga::MathFunction as Math;

use super::words::{self, Words};
use crate::patch::analyse::flow::{Graph, Node, Op, Value};

const MAX_MATRICES: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Coordinates {
    Object,
    World,
    View,
    Clip,
}

/// The coordinates that a matrix's name says it takes a vector from and to.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Purpose {
    pub from: Option<Coordinates>,
    pub to: Option<Coordinates>,
}

/// A vector as `matrices[0] * matrices[1] * … * base`.
pub(super) struct Chain {
    pub matrices: Vec<Value>,
    pub base: Value,
}

impl Chain {
    pub fn of(graph: &Graph, vector: Value) -> Self {
        let (mut matrices, mut base) = (Vec::new(), graph.core(vector));
        loop {
            let Node { op, operands, .. } = &graph[base];
            let is_matrix = |index: usize| graph[operands[index]].shape.is_matrix();
            let side = match op {
                Op::Binary(Multiply) if is_matrix(0) || is_matrix(1) => usize::from(is_matrix(0)),
                Op::Binary(Divide) if is_own_w(graph, base) => {
                    base = graph.operand(base, 0);
                    continue;
                }
                _ => return Self { matrices, base },
            };
            let mut factors = factors(graph, operands[1 - side]);
            if side == 0 {
                factors.reverse();
            }
            matrices.extend(factors);
            base = graph.operand(base, side);
        }
    }
}

fn is_own_w(graph: &Graph, quotient: Value) -> bool {
    let divisor = graph.operand(quotient, 1);
    let w = if graph[divisor].op == Op::Splat { graph.operand(divisor, 0) } else { divisor };
    graph[w].op == Op::Swizzle(vec![3]) && graph.operand(w, 0) == graph.operand(quotient, 0)
}

/// A product's matrices from left to right. The upper left of one counts as the whole.
pub(super) fn factors(graph: &Graph, matrix: Value) -> Vec<Value> {
    let (mut factors, mut pending) = (Vec::new(), vec![matrix]);
    while let Some(matrix) = pending.pop().filter(|_| factors.len() < MAX_MATRICES) {
        let Node { op, operands, .. } = &graph[matrix];
        let whole = |&column: &Value| {
            Some(graph.core(column))
                .filter(|&column| matches!(graph[column].op, Op::Member(_)))
                .map(|column| graph[column].operands[0])
        };
        let common = operands.first().and_then(whole).filter(|&first| {
            graph[first].shape.is_matrix()
                && operands.iter().all(|column| whole(column) == Some(first))
        });
        match (op, common) {
            (Op::Binary(Multiply), _) => pending
                .extend(operands.iter().rev().filter(|&&operand| graph[operand].shape.is_matrix())),
            (Op::Compose, Some(whole)) => pending.push(whole),
            _ => factors.push(matrix),
        }
    }
    factors
}

impl Purpose {
    pub fn of(graph: &Graph, matrix: Value) -> Self {
        if graph.is_math(matrix, Math::Transpose) {
            let inner = factors(graph, graph[matrix].operands[0])
                .first()
                .map(|&inner| Self::of(graph, inner))
                .unwrap_or_default();
            return Self { from: inner.to, to: inner.from };
        }
        let names = words::names(graph, matrix);
        let own = names.iter().map(Self::named).find(|purpose| purpose.to.is_some());
        let is_normal_matrix =
            names.first().is_some_and(|name| name.has("normal") && Self::named(name).to.is_none());
        let is_camera = names.iter().any(|name| name.has("camera cam"));
        match own {
            _ if is_normal_matrix => Self::default(),
            _ if names.first().is_some_and(Words::is_light) => {
                Self { from: None, to: Some(Coordinates::Clip) }
            }
            Some(purpose) => purpose,
            None if is_camera => Self { from: Some(Coordinates::World), to: None },
            None => Self::default(),
        }
    }

    fn named(name: &Words) -> Self {
        if let Some(at) = name.0.iter().position(|word| word == "from" || word == "to") {
            let [left, right] =
                [&name.0[..at], &name.0[at + 1..]].map(|side| coordinates(&Words(side.to_vec())));
            return if name.0[at] == "from" {
                Self { from: right, to: left }
            } else {
                Self { from: left, to: right }
            };
        }
        let is_model = name.has("model world object mvp pvm wvp mv");
        let is_inverse = name.has("inv inverse") && !name.has("transpose normal");
        let (from, to) = match (name.has("proj clip vp pv mvp pvm wvp"), name.has("view vp pv mv"))
        {
            (true, _) if is_model => (Coordinates::Object, Coordinates::Clip),
            (true, true) => (Coordinates::World, Coordinates::Clip),
            (true, false) => (Coordinates::View, Coordinates::Clip),
            (false, true) if is_model => (Coordinates::Object, Coordinates::View),
            (false, true) => (Coordinates::World, Coordinates::View),
            _ if is_model || name.has("instance skin joint bone rotation") => {
                (Coordinates::Object, Coordinates::World)
            }
            _ => return Self::default(),
        };
        let (from, to) = if is_inverse { (to, from) } else { (from, to) };
        Self { from: Some(from), to: Some(to) }
    }
}

fn coordinates(name: &Words) -> Option<Coordinates> {
    let known = [
        ("clip proj ndc screen", Coordinates::Clip),
        ("view eye camera", Coordinates::View),
        ("world", Coordinates::World),
        ("model object local", Coordinates::Object),
    ];
    known.into_iter().find(|(words, _)| name.has(words)).map(|(_, coordinates)| coordinates)
}
