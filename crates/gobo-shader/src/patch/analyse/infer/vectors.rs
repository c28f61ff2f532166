//! Tells normals from positions and light directions.

use std::collections::{HashMap, HashSet};

use naga::BinaryOperator::{Add, Divide, Multiply, Subtract};
use naga::MathFunction as Math;

use super::cosines::{Cosine, Reading};
use super::words::{self, Words};
use crate::patch::analyse::flow::{Flow, Graph, Node, Op, Value};

/// What a vector is made from. Two combined are of the greater kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    /// Bindings and constants.
    Uniform,
    /// The same, handed on by the vertex stage.
    Flat,
    /// Texels.
    Map,
    /// Attributes other than the position.
    Surface,
    Point,
    /// From the point to a light or to the eye.
    Ray,
}

pub(super) struct Vectors {
    kinds: Vec<Kind>,
    /// Whether each could be a direction, as a product of two colours could not.
    pub directions: Vec<bool>,
    pub cosines: HashMap<Value, Cosine>,
}

impl Vectors {
    pub fn new(flow: &Flow, reading: Reading) -> Self {
        let (graph, points) = (&flow.graph, points(flow));
        let mut vectors =
            Self { kinds: Vec::new(), directions: Vec::new(), cosines: HashMap::new() };
        for value in graph.values() {
            let kind =
                if points.contains(&value) { Kind::Point } else { vectors.classify(graph, value) };
            vectors.kinds.push(kind);
            vectors.directions.push(vectors.is_direction(graph, value));
        }
        vectors.find_cosines(flow, reading);
        vectors
    }

    pub fn kind(&self, value: Value) -> Kind {
        self.kinds[value.0]
    }

    /// Whether it is the way to a light or to the eye, times a matrix of tangents and a normal.
    pub fn is_in_shading_frame(&self, graph: &Graph, vector: Value) -> bool {
        let is_basis = |&operand: &Value| {
            graph[operand].shape.is_matrix() && self.kind(operand) == Kind::Surface
        };
        self.kind(vector) == Kind::Ray
            && graph.is_transform(vector)
            && graph[vector].operands.iter().any(is_basis)
    }

    fn classify(&self, graph: &Graph, value: Value) -> Kind {
        let Node { op, operands, shape } = &graph[value];
        let kinds = || operands.iter().map(|&operand| self.kind(operand));
        // A scale or a weight says nothing of what a vector is.
        let vectors =
            operands.iter().filter(|&&operand| shape.size() == 0 || !graph.is_grey(operand));
        let greatest = vectors.map(|&operand| self.kind(operand)).max().unwrap_or(Kind::Uniform);
        match op {
            Op::Attribute(_) | Op::Coordinate | Op::Derivative(_) => Kind::Surface,
            Op::Varying { name, .. } => varying(&Words::of(name), kinds().next()),
            Op::Sample(_) => Kind::Map,
            Op::Compose => kinds().max().unwrap_or(Kind::Uniform),
            Op::Choice => kinds().take(2).max().unwrap_or(Kind::Uniform),
            Op::Index if is_per_vertex(graph, operands[1]) => Kind::Surface,
            Op::Index => self.kind(operands[0]),
            Op::Binary(Multiply) if graph[operands[0]].shape.is_matrix() => {
                self.transformed(graph, operands[0], operands[1])
            }
            Op::Binary(Multiply) if graph[operands[1]].shape.is_matrix() => {
                self.transformed(graph, operands[1], operands[0])
            }
            Op::Binary(Subtract) | Op::Negate | Op::Math(Math::Normalize)
                if greatest == Kind::Point && shape.is_color() =>
            {
                Kind::Ray
            }
            // Whatever a binding is measured from is a position.
            Op::Binary(Subtract)
                if greatest == Kind::Surface
                    && operands.iter().any(|&end| self.is_bound(graph, end)) =>
            {
                Kind::Ray
            }
            Op::Math(Math::Reflect | Math::Refract) => Kind::Ray,
            Op::Math(Math::FaceForward) => self.kind(operands[0]),
            Op::Math(Math::Cross) if greatest >= Kind::Point => Kind::Surface,
            Op::Math(Math::Dot | Math::Length | Math::Distance) => greatest.min(Kind::Surface),
            Op::Math(Math::Mix | Math::Normalize) => greatest,
            Op::Math(_) if greatest == Kind::Point => Kind::Surface,
            _ => greatest,
        }
    }

    fn is_bound(&self, graph: &Graph, vector: Value) -> bool {
        let vector = graph.core(vector);
        self.kind(vector) == Kind::Uniform
            && graph[vector].shape.is_color()
            && matches!(graph[vector].op, Op::Member(_) | Op::Global(_))
    }

    fn transformed(&self, graph: &Graph, matrix: Value, vector: Value) -> Kind {
        match (self.kind(matrix) >= Kind::Surface, self.kind(vector)) {
            (true, kind)
                if kind == Kind::Map
                    || graph.constant(vector).is_some()
                    || graph[vector].shape.is_matrix() =>
            {
                Kind::Surface
            }
            (true, Kind::Uniform | Kind::Flat) => Kind::Ray, // a light taken into tangent space
            (_, kind) => kind,
        }
    }

    fn is_direction(&self, graph: &Graph, value: Value) -> bool {
        let Node { op, operands, shape } = &graph[value];
        let any = || operands.iter().any(|operand| self.directions[operand.0]);
        match op {
            _ if !shape.is_color() => false,
            Op::Attribute(name) | Op::Varying { name, .. } => {
                !Words::of(name).has("color colour albedo tint")
            }
            Op::Math(Math::Normalize | Math::Cross | Math::FaceForward) | Op::Index => true,
            Op::Member(_) => self.kind(value) != Kind::Uniform,
            Op::Binary(Subtract) if self.kind(value) == Kind::Map => {
                graph.constant(operands[1]).is_some()
            }
            Op::Binary(Multiply | Divide) => {
                let has = |shape: fn(&Graph, Value) -> bool| {
                    operands.iter().any(|&operand| shape(graph, operand))
                };
                has(|graph, operand| graph[operand].shape.is_matrix())
                    || (any()
                        && has(|graph, operand| {
                            graph.is_grey(operand) || graph.constant(operand).is_some()
                        }))
            }
            _ => any(),
        }
    }
}

/// A vector without what only changes its length.
pub(super) fn bare(graph: &Graph, vector: Value) -> Value {
    let mut vector = graph.first(vector);
    while graph.is_math(vector, Math::Normalize) {
        vector = graph.first(graph[vector].operands[0]);
    }
    vector
}

/// Whether an index picks a vertex or an instance, rather than a light.
fn is_per_vertex(graph: &Graph, index: Value) -> bool {
    let sources =
        graph.search(index, 32, |value, _| !matches!(graph[value].op, Op::Varying { .. }));
    sources.iter().any(|&source| matches!(graph[source].op, Op::Attribute(_)))
}

fn varying(name: &Words, source: Option<Kind>) -> Kind {
    match source {
        _ if name.has("normal") && name.is_normal() => Kind::Surface,
        Some(Kind::Uniform) => Kind::Flat,
        Some(Kind::Map) => Kind::Surface,
        Some(kind) => kind,
        None if name.is_light() || name.has("camera") => Kind::Ray,
        None if name.has("pos position vpos wpos") => Kind::Point,
        None if name.has("view eye") => Kind::Ray,
        None => Kind::Surface,
    }
}

/// What the clip position is made from. With no vertex stage, the varyings that a uniform is measured from.
fn points(flow: &Flow) -> HashSet<Value> {
    let graph = &flow.graph;
    let Some(vertex) = &flow.vertex else {
        let differences = graph.values().filter(|&value| {
            graph[value].op == Op::Binary(Subtract) && graph[value].shape.is_color()
        });
        let pairs = differences.flat_map(|value| {
            [[0, 1], [1, 0]].map(|order| order.map(|index| graph.operand(value, index)))
        });
        let is_point = |[point, other]: &[Value; 2]| {
            matches!(graph[*point].op, Op::Varying { .. })
                && matches!(graph[*other].op, Op::Member(_) | Op::Global(_) | Op::Compose)
        };
        return pairs.filter(is_point).map(|[point, _]| point).collect();
    };
    let is_scaled = |value: Value| {
        let Node { op, operands, .. } = &graph[graph.core(value)];
        *op == Op::Binary(Multiply) && operands.iter().any(|&operand| graph.is_grey(operand))
    };
    let follows = |value: Value, operand: Value| {
        let Node { op, operands, .. } = &graph[value];
        // In `position + normal * height`, the second term is no position.
        let is_offset = *op == Op::Binary(Add)
            && is_scaled(operand)
            && !operands.iter().all(|&other| is_scaled(other));
        let is_part =
            matches!(op, Op::Compose | Op::Swizzle(_)) && graph[operand].shape.is_scalar();
        !is_offset
            && !matches!(op, Op::Sample(_) | Op::Index)
            && (is_part || (graph[operand].shape.size() > 0 && !graph.is_grey(operand)))
    };
    let is_source = |&value: &Value| match &graph[value].op {
        Op::Attribute(name) => {
            graph[value].shape.size() > 0 && !Words::of(name).has("normal uv tex color weight")
        }
        Op::Index | Op::Member(_) => {
            words::path(graph, value).first().is_some_and(|name| name.has("pos position vertices"))
                && is_indexed(graph, value)
        }
        _ => false,
    };
    graph.search(vertex.clip, 4096, follows).into_iter().filter(is_source).collect()
}

/// Whether a binding is read at an index that is not fixed.
pub(super) fn is_indexed(graph: &Graph, value: Value) -> bool {
    let mut wholes = std::iter::successors(Some(value), |&part| {
        matches!(graph[part].op, Op::Member(_)).then(|| graph[part].operands[0])
    });
    wholes.any(|whole| graph[whole].op == Op::Index)
}
