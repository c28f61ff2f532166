//! Finds the space of a material's positions and of its normal.

use gobo_math::glam::DMat4;
use naga::BinaryOperator::Multiply;
use naga::MathFunction as Math;

use super::Inference;
use super::facts::Uses;
use super::matrices::{Chain, Coordinates, Purpose, factors};
use super::vectors::{Kind, bare};
use super::words::{self, is_named};
use crate::patch::Space;
use crate::patch::analyse::evaluate::{Pins, Run};
use crate::patch::analyse::flow::{Node, Op, Value};

const MAX_SEARCH: usize = 256;
const MAX_BRANCHES: usize = 4;
const SEEDS: u64 = 2;

/// The coordinates of a position, and whether it is surely the very point that is drawn.
type Placed = (Coordinates, bool);

impl Inference<'_> {
    /// A varying that is certain to be the position in `space`.
    pub fn position(&self, space: Space) -> Option<Value> {
        let coordinates = if space == Space::View { Coordinates::View } else { Coordinates::World };
        let is_certain = self.flow.vertex.as_ref()?.is_certain;
        self.flow
            .varyings
            .iter()
            .copied()
            .find(|&varying| is_certain && self.placed(varying) == Some((coordinates, true)))
    }

    fn placed(&self, varying: Value) -> Option<Placed> {
        let Node { op: Op::Varying { is_smooth: true, .. }, operands, shape } =
            &self.graph[varying]
        else {
            return None;
        };
        let source = *operands.first().filter(|_| shape.is_color())?;
        self.compare(self.flow.vertex.as_ref()?.clip, source, MAX_BRANCHES)
    }

    /// Places `point` by the matrices that lie between it and the clip position.
    fn compare(&self, clip: Value, point: Value, branches: usize) -> Option<Placed> {
        let graph = self.graph;
        let (mut to_clip, mut own) = (Chain::of(graph, clip), Chain::of(graph, point));
        if to_clip.base != own.base {
            let [a, b] = [clip, point].map(|value| &graph[graph.core(value)]);
            let is_one_branch =
                a.op == Op::Choice && b.op == Op::Choice && a.operands.get(2) == b.operands.get(2);
            let [first, second] = [0, 1].map(|side| {
                (is_one_branch && branches > 0)
                    .then(|| self.compare(a.operands[side], b.operands[side], branches - 1))?
            });
            return first.filter(|_| first == second);
        }
        let (outermost, depth) = (own.matrices.first().copied(), own.matrices.len());
        while own.matrices.last().is_some() && own.matrices.last() == to_clip.matrices.last() {
            own.matrices.pop();
            to_clip.matrices.pop();
        }
        // The point must be on the clip position's way, and not on a turning off it.
        let turns_off = own.matrices.iter().any(|matrix| to_clip.matrices.contains(matrix));
        if turns_off || (own.matrices.is_empty() && !self.projects(point, &to_clip.matrices, clip))
        {
            return None;
        }
        let reached = outermost.and_then(|matrix| Purpose::of(graph, matrix).to);
        let expected = to_clip.matrices.last().and_then(|&matrix| Purpose::of(graph, matrix).from);
        match (own.matrices.len(), to_clip.matrices.len(), reached, expected) {
            (_, 0, ..) | (.., Some(Coordinates::Clip | Coordinates::Object), _) => None,
            (0, _, Some(Coordinates::View), Some(Coordinates::World)) => None,
            (0, _, _, Some(Coordinates::World)) => Some((Coordinates::World, true)),
            (0, _, None, Some(Coordinates::View)) => Some((
                if depth > 0 && self.has_eye_at_origin() {
                    Coordinates::View
                } else {
                    Coordinates::World
                },
                false,
            )),
            (0, _, Some(Coordinates::World), Some(Coordinates::View)) => {
                Some((Coordinates::World, false))
            }
            (0, _, _, Some(coordinates)) => Some((coordinates, true)),
            (0, _, Some(coordinates), None) => Some((coordinates, true)),
            (0, 1, None, None) if self.has_eye_at_origin() || depth > 1 => {
                Some((Coordinates::View, false))
            }
            (0, _, None, None) => (depth > 0).then_some((Coordinates::World, false)),
            (_, _, Some(coordinates), _) => Some((coordinates, true)),
            (..) => (own.matrices.len() < depth || self.has_eye_at_origin())
                .then_some((Coordinates::View, false)),
        }
    }

    /// Whether those matrices take the point to the clip position, for seeded inputs.
    fn projects(&self, point: Value, matrices: &[Value], clip: Value) -> bool {
        (0..SEEDS).all(|seed| {
            let mut run = Run::new(self.graph, seed, Pins::new());
            let (point, clip) = (run.get(self.graph.core(point)), run.get(clip).xyz());
            let matrices: Option<Vec<DMat4>> =
                matrices.iter().map(|&matrix| run.get(matrix).matrix()).collect();
            // Some renderers multiply from the other side.
            let lands = |side: fn(&DMat4) -> DMat4| {
                let product: DMat4 = matrices.iter().flatten().map(side).product();
                // A seeded matrix need not be affine, and so may leave a point with any w.
                [1.0, point.lane(3)]
                    .iter()
                    .any(|&w| (product * point.xyz().extend(w)).truncate().abs_diff_eq(clip, 1e-6))
            };
            lands(|matrix| *matrix) || lands(DMat4::transpose)
        })
    }

    /// In view space, the way to the eye is the position itself, negated or normalized.
    fn has_eye_at_origin(&self) -> bool {
        *self.eye_at_origin.get_or_init(|| {
            self.graph.values().any(|value| {
                let Node { op, operands, shape } = &self.graph[value];
                matches!(op, Op::Negate | Op::Math(Math::Normalize))
                    && shape.is_color()
                    && self.facts.vectors.kind(operands[0]) == Kind::Point
                    && !self.facts.has(value, Uses::NORMAL)
                    && !words::is_normal(self.graph, value)
            })
        })
    }

    /// Whether the host seems to have folded the view into the model matrix.
    fn model_may_be_model_view(&self) -> bool {
        self.lacks_a_view_matrix() && self.has_eye_at_origin()
    }

    /// With no view matrix, only an eye that is not at the origin shows that a material is in world space.
    pub(super) fn is_space_a_guess(&self) -> bool {
        let is_eye = |value: Value| {
            self.graph[value].shape.is_color()
                && self.facts.vectors.ends_at_the_eye(self.graph, value)
                && self.facts.vectors.kind(value) == Kind::Ray
        };
        self.model_may_be_model_view()
            || (self.reuses && self.lacks_a_view_matrix() && !self.graph.values().any(is_eye))
    }

    /// Whether the clip position is `projection * model * p`.
    fn lacks_a_view_matrix(&self) -> bool {
        let Some(vertex) = &self.flow.vertex else { return false };
        let matrices = Chain::of(self.graph, vertex.clip).matrices;
        let purposes =
            Vec::from_iter(matrices.into_iter().map(|matrix| Purpose::of(self.graph, matrix)));
        matches!(
            purposes[..],
            [
                Purpose { from: Some(Coordinates::View), .. },
                Purpose { to: Some(Coordinates::World), .. },
                ..
            ]
        )
    }

    /// The ways to give a normal, best first.
    pub(super) fn normals(&self, normal: Value, space: Space) -> Vec<(Value, Space)> {
        let graph = self.graph;
        let mut ways = vec![(graph.first(normal), space), (bare(graph, normal), space)];
        // The world normal does not need the camera's view matrix to be a true one.
        let Chain { matrices, base } = Chain::of(graph, bare(graph, normal));
        if let [matrix] = matrices[..]
            && Purpose::of(graph, matrix).from == Some(Coordinates::World)
        {
            ways.splice(
                ..0,
                [(graph.first(base), Space::World), (bare(graph, base), Space::World)],
            );
        }
        ways
    }

    /// `None` for tangent space and object space.
    pub(super) fn space(&self, normal: Value, light: Option<Value>) -> Option<Space> {
        let graph = self.graph;
        let is_map = self.facts.vectors.kind(normal) == Kind::Map;
        if is_map && !light.is_some_and(|light| self.is_alike_on_every_triangle(light)) {
            return None;
        }
        let (matrices, varying) = self.history(normal);
        let reached = matrices.first().and_then(|&matrix| Purpose::of(graph, matrix).to);
        let sources = light
            .map(|light| graph.search(light, MAX_SEARCH, |_, operand| !graph.is_grey(operand)))
            .unwrap_or_default();
        let lit_in = sources
            .iter()
            .find_map(|&source| self.placed(source))
            .map(|(coordinates, _)| coordinates);
        let named = varying.and_then(|varying| {
            let name = words::path(graph, varying).pop()?;
            name.has("world ws")
                .then_some(Coordinates::World)
                .or(name.has("view eye vs").then_some(Coordinates::View))
        });
        let takes_light_to_view = |&matrix: &Value| {
            graph[matrix].shape.is_matrix()
                && (Purpose::of(graph, matrix).to == Some(Coordinates::View))
        };
        // A material that takes the world's origin for the eye is sloppy, but still in world space.
        let is_in_world =
            self.position(Space::World).is_some() && self.position(Space::View).is_none();
        let is_in_view =
            (self.has_eye_at_origin() && !is_in_world) || sources.iter().any(takes_light_to_view);
        let coordinates = match (reached, lit_in, named) {
            (Some(Coordinates::World), ..) if self.model_may_be_model_view() => Coordinates::View,
            (Some(coordinates @ (Coordinates::View | Coordinates::World)), ..)
            | (_, Some(coordinates), _)
            | (.., Some(coordinates)) => coordinates,
            _ if is_in_view => {
                self.coordinates_by_clip(&matrices, varying).and(Some(Coordinates::View))?
            }
            _ => self.coordinates_by_clip(&matrices, varying)?,
        };
        match coordinates {
            Coordinates::World => Some(Space::World),
            Coordinates::View => Some(Space::View),
            Coordinates::Object | Coordinates::Clip => None,
        }
    }

    /// Whether a light's direction owes nothing to a tangent basis. A normal map that is dotted
    /// with it then holds the normals themselves, as a terrain's does.
    fn is_alike_on_every_triangle(&self, light: Value) -> bool {
        let graph = self.graph;
        let is_varying = |value: Value| matches!(graph[value].op, Op::Varying { .. });
        let sources = graph.search(light, MAX_SEARCH, |value, _| !is_varying(value));
        sources.len() < MAX_SEARCH
            && sources.into_iter().all(|source| match graph[source].op {
                Op::Varying { .. } => self.placed(source) == Some((Coordinates::World, true)),
                Op::Derivative(_) => false,
                _ => true,
            })
    }

    /// With nothing else to go by, a normal is in world space unless the vertex stage speaks against it.
    fn coordinates_by_clip(
        &self,
        matrices: &[Value],
        varying: Option<Value>,
    ) -> Option<Coordinates> {
        let graph = self.graph;
        let Some(vertex) = &self.flow.vertex else {
            return varying
                .is_none_or(|varying| !is_named(graph, varying, "object local model"))
                .then_some(Coordinates::World);
        };
        let to_clip = Chain::of(graph, vertex.clip).matrices;
        let purposes = || to_clip.iter().map(|&matrix| Purpose::of(graph, matrix));
        let has_model_view = purposes().any(|purpose| {
            (purpose.from, purpose.to) == (Some(Coordinates::Object), Some(Coordinates::View))
        });
        match matrices.is_empty() {
            true => purposes()
                .all(|purpose| {
                    purpose.from != Some(Coordinates::Object)
                        && purpose.to != Some(Coordinates::World)
                })
                .then_some(Coordinates::World),
            false => Some(if has_model_view { Coordinates::View } else { Coordinates::World }),
        }
    }

    /// The matrices that a normal has been through, last first, and the varying that it came in.
    fn history(&self, mut vector: Value) -> (Vec<Value>, Option<Value>) {
        let (graph, kind) = (self.graph, |value| self.facts.vectors.kind(value));
        let (mut matrices, mut varying) = (Vec::new(), None);
        for _ in 0..MAX_SEARCH {
            let Node { op, operands, .. } = &graph[vector];
            let matrix = operands.iter().copied().find(|&operand| graph[operand].shape.is_matrix());
            let is_basis = varying.is_none()
                && matrix.is_some_and(|matrix| {
                    kind(matrix) >= Kind::Surface
                        && operands.iter().any(|&other| kind(other) == Kind::Map)
                });
            match (op, matrix) {
                (Op::Binary(Multiply), Some(basis)) if is_basis => {
                    vector = basis;
                    continue;
                }
                (Op::Binary(Multiply) | Op::Member(_), Some(matrix)) => {
                    matrices.extend(factors(graph, matrix))
                }
                (Op::Varying { .. }, _) => varying = Some(vector),
                (Op::Derivative(_), _) => {
                    matrices.extend(self.placed_matrices(graph.core(operands[0])))
                }
                _ => {}
            }
            let is_next = |&&operand: &&Value| {
                let is_vector = graph[operand].shape.is_color() && !graph.is_grey(operand);
                (is_vector || *op == Op::Math(Math::Transpose))
                    && (kind(operand) == Kind::Surface || operands.len() == 1)
            };
            match operands.iter().rev().find(is_next) {
                Some(&next) if !matches!(op, Op::Derivative(_)) => vector = next,
                _ => break,
            }
        }
        (matrices, varying)
    }

    fn placed_matrices(&self, varying: Value) -> Vec<Value> {
        let source = self.graph[varying]
            .operands
            .first()
            .filter(|_| matches!(self.graph[varying].op, Op::Varying { .. }));
        source.map(|&source| Chain::of(self.graph, source).matrices).unwrap_or_default()
    }
}
