//! Reads a material's lighting from its dataflow.
//!
//! [`cosines`] finds each n·l, and [`terms`] multiplies the colour out round them. [`grading`] finds
//! the last colour that is still linear light, and [`overlap`] sees that no path is lit twice. The
//! [`surface`] of that colour is its [`albedo`], its normal in one of the [`spaces`], and a [`slice`]
//! of its lighting.

mod albedo;
mod cosines;
mod facts;
mod grading;
mod matrices;
mod overlap;
mod slice;
mod spaces;
mod surface;
mod terms;
mod vectors;
mod words;

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;

use naga::BinaryOperator::Multiply;

use super::flow::{Flow, Graph, Op, Value};
use crate::patch::Patch;
use crate::patch::report::Doubt;
pub(in crate::patch) use albedo::Albedo;
use cosines::Reading;
use facts::Facts;
pub(in crate::patch) use facts::Uses;
pub(in crate::patch) use grading::Stages;
use slice::Slice;
pub(in crate::patch) use slice::{Fault, Response};
pub(in crate::patch) use surface::Surface;
use terms::Terms;
use vectors::Vectors;

/// How many branches within one another may each get light of their own.
const MAX_SPLITS: usize = 5;
const MAX_TINTS: usize = 4;

pub(in crate::patch) struct Inference<'a> {
    flow: &'a Flow,
    graph: &'a Graph,
    /// The colour that the entry point returns.
    output: Option<Value>,
    /// Whether the material's own lighting is wanted.
    reuses: bool,
    reading: Reading,
    facts: Facts,
    terms: Terms<'a>,
    eye_at_origin: OnceCell<bool>,
    /// By the colour and its albedo.
    slices: RefCell<HashMap<(Value, Vec<Value>), Slice>>,
}

/// One colour that needs light.
#[derive(Clone)]
pub(in crate::patch) struct Shading {
    pub stages: Stages,
    pub surface: Surface,
}

impl<'a> Inference<'a> {
    pub fn new(flow: &'a Flow, output: Option<Value>, patch: &Patch) -> Self {
        let reuses = patch.reuses_lighting();
        let read = |reading: Reading| {
            let facts = Facts::new(flow, Vectors::new(flow, reading));
            let (graph, terms) = (&flow.graph, Terms::new(&flow.graph, &facts, reading));
            let (eye_at_origin, slices) = Default::default();
            Self { flow, graph, output, reuses, reading, facts, terms, eye_at_origin, slices }
        };
        let is_lit =
            |inference: &Self| output.is_some_and(|output| inference.terms.is_diffuse(output));
        let direct = read(Reading::Direct);
        let others = [(Reading::Highlight, Uses::GLOSS), (Reading::PerVertex, Uses::VERTEX_LIGHT)];
        let others = others.map(|(reading, sign)| {
            output
                .is_some_and(|output| !patch.lambert && direct.has(output, sign))
                .then_some(reading)
        });
        let mut inferences = std::iter::once(direct).chain(others.into_iter().flatten().map(read));
        inferences.find(is_lit).unwrap_or_else(|| read(Reading::Implied))
    }

    pub fn has(&self, value: Value, uses: Uses) -> bool {
        self.facts.has(value, uses)
    }

    /// Where a colour needs light: in one place, or in each of its branches.
    ///
    /// `main` is the whole material's surface, for a branch that shows it without lighting it.
    pub fn shadings(&self, color: Value, main: &Surface) -> Vec<Shading> {
        let mut shadings = self.split(self.graph.core(color), main, MAX_SPLITS);
        // Where the light picks the `return`, each one holds only a part of the response.
        if main.response.is_some() && self.light_picks_a_return() {
            let ungraded = shadings.iter_mut().filter(|shading| !shading.stages.is_graded);
            ungraded.for_each(|shading| shading.surface = main.clone());
        }
        shadings
    }

    fn light_picks_a_return(&self) -> bool {
        self.flow
            .trace
            .return_conditions
            .iter()
            .any(|&condition| self.has(condition, Uses::SHADOW | Uses::COSINE))
    }

    fn split(&self, color: Value, main: &Surface, splits: usize) -> Vec<Shading> {
        let stages = if self.terms.is_diffuse(color) {
            self.lit_stages(color)
        } else {
            self.unlit_stages(color)
        };
        let mut surface = self.surface(stages.linear[0], main);
        let is_partial = surface.albedo.as_ref().is_some_and(|albedo| albedo.is_partial);
        let choice = stages
            .linear
            .iter()
            .find(|&&value| self.graph[value].op == Op::Choice && self.terms.is_diffuse(value));
        if let Some(&choice) = choice.filter(|_| splits > 0) {
            let is_drawn =
                |branch: &Value| self.graph.constant(self.graph.first(*branch)).is_none();
            let branches = self.terms.inputs(choice).filter(is_drawn);
            let mut parts: Vec<Shading> =
                branches.flat_map(|branch| self.split(branch, main, splits - 1)).collect();
            let is_curved = self.terms.is_curved(choice);
            let is_graded = parts.len() > 1 && parts.iter().any(|part| part.stages.is_graded);
            let is_ramp = self.is_decided_by_light(choice);
            if is_curved
                || (is_partial && !(is_ramp && surface.response.is_some()))
                || (is_graded && !is_ramp)
            {
                parts.iter_mut().for_each(|part| part.stages.is_graded = true);
                return parts;
            }
        }
        surface.doubts.extend(is_partial.then_some(Doubt::SeveralAlbedos));
        surface
            .doubts
            .extend(self.terms.is_curved(stages.linear[0]).then_some(Doubt::NoLinearColor));
        vec![Shading { stages, surface }]
    }

    /// The same colour before each of its last factors that is the surface's, such as a vertex
    /// colour. Light that joins there goes through the factor, and so needs no word of it.
    pub fn untinted(&self, shading: &Shading) -> Vec<Shading> {
        let graph = self.graph;
        let is_glossy =
            |surface: &Surface| surface.response.as_ref().map(|response| response.is_glossy);
        let peel = |Shading { stages, surface }: &Shading| {
            let color =
                *stages.linear.last().filter(|&&color| graph[color].op == Op::Binary(Multiply))?;
            let Albedo { colors, weights, .. } = surface.albedo.as_ref()?;
            let own: Vec<Value> = colors
                .iter()
                .chain(weights)
                .flat_map(|&part| albedo::leaves(graph, part))
                .collect();
            let is_own = |factor: &Value| {
                let is_kept = |leaf: &Value| own.contains(leaf) || graph.constant(*leaf).is_some();
                albedo::leaves(graph, *factor).iter().all(is_kept)
            };
            let (inner, factors): (Vec<Value>, Vec<Value>) =
                self.terms.inputs(color).partition(|&input| self.terms.is_diffuse(input));
            let [inner] = inner[..] else { return None };
            let stages = self.lit_stages(inner);
            let rest = self.surface(stages.linear[0], surface);
            (factors.iter().all(is_own)
                && rest.doubts == surface.doubts
                && is_glossy(&rest) == is_glossy(surface))
            .then_some(Shading { stages, surface: rest })
        };
        std::iter::successors(peel(shading), peel).take(MAX_TINTS).collect()
    }
}
