//! The surface that a linear colour shows: its albedo, its normal and its response to light.

use std::rc::Rc;

use naga::BinaryOperator::{Add, Subtract};
use naga::MathFunction as Math;

use super::albedo::{self, Albedo, Evidence, leaves};
use super::cosines::{Cosine, Reading};
use super::terms::Term;
use super::vectors::{Kind, bare};
use super::{Fault, Inference, Response, Uses};
use crate::patch::analyse::flow::{Op, Value};
use crate::patch::report::{Doubt, Space};

const MAX_SEARCH: usize = 256;

/// What the material lights.
#[derive(Clone, Default)]
pub(in crate::patch) struct Surface {
    /// `None` for the colour itself.
    pub albedo: Option<Albedo>,
    /// The ways to give the normal, best first. With none, it is the triangle's.
    pub normals: Vec<(Value, Space)>,
    /// Whether those point into the surface.
    pub is_inward: bool,
    /// `None` for Lambert's law.
    pub response: Option<Rc<Response>>,
    /// The space that the response works in. With none, gobo's normal must stand in for its own.
    pub space: Option<Space>,
    /// Whether the colour shows this surface without lighting it, as a debug view does.
    pub is_unlit: bool,
    pub doubts: Vec<Doubt>,
}

impl Surface {
    /// Whether Lambert's law in place of its response would lose something.
    pub fn needs_response(&self) -> bool {
        !self.is_unlit && self.response.as_ref().is_some_and(|response| !response.is_matte)
    }
}

impl Inference<'_> {
    /// The surface of the whole material, whichever branch is taken.
    pub fn main_surface(&self, output: Value) -> Surface {
        let output = self.graph.core(output);
        let linear =
            if self.terms.is_diffuse(output) { self.lit_stages(output).linear[0] } else { output };
        self.surface(linear, &Surface::default())
    }

    /// `main` stands in where the colour shows that surface without lighting it.
    pub fn surface(&self, color: Value, main: &Surface) -> Surface {
        if !self.terms.is_diffuse(color) {
            return self.unlit_surface(color, main);
        }
        let terms = self.terms.of(color);
        let evidence = Evidence::new(self, &terms);
        let mut albedo = albedo::find(&evidence);
        if self.reading == Reading::PerVertex && albedo.colors.is_empty() {
            return self.unlit_surface(color, main);
        }
        let slice = self.reuses.then(|| self.slice(color, &evidence, &albedo)).flatten();
        let response = slice.clone().and_then(Result::ok);
        albedo.weights.retain(|weight| {
            response.as_ref().is_none_or(|response| !response.cuts.contains(weight))
        });
        let own = response.as_ref().and_then(|response| self.operands_of(response.cosine));
        let mut surface = match own.or_else(|| self.main_cosine(&terms)) {
            Some((normal, light)) => self.oriented(normal, light, response),
            None => Surface::default(),
        };
        surface.doubts.extend(
            surface.response.as_ref().filter(|own| own.is_inside_out).map(|_| Doubt::InsideOut),
        );
        surface.doubts.extend(match self.reading {
            Reading::Highlight => surface.response.is_none().then_some(Doubt::NoDiffuse),
            Reading::PerVertex => Some(Doubt::VertexLighting),
            Reading::Implied if self.may_hold_baked_light(&albedo) => Some(Doubt::BakedLight),
            Reading::Direct | Reading::Implied => albedo.is_guess.then_some(Doubt::GuessedAlbedo),
        });
        surface.doubts.extend(match (slice, &surface.response) {
            (Some(Err(fault)), _) => Some(Doubt::NotReused(fault)),
            (_, Some(response)) if response.is_glossy => None,
            _ => self.has_highlight(color).then_some(Doubt::LostHighlight),
        });
        Surface { albedo: Some(albedo).filter(|_| self.reading != Reading::Highlight), ..surface }
    }

    /// The normal and the light of the diffuse terms. A normal that is made from another, as by a
    /// normal map, comes later in the graph.
    fn main_cosine(&self, terms: &[Term]) -> Option<(Value, Option<Value>)> {
        let pairs = terms.iter().filter_map(|term| self.operands_of(term.lobe.cosine()?));
        pairs.rev().max_by_key(|&(normal, _)| bare(self.graph, normal))
    }

    pub(super) fn operands_of(&self, cosine: Value) -> Option<(Value, Option<Value>)> {
        match *self.facts.vectors.cosines.get(&cosine)? {
            Cosine::Diffuse { normal, light } => Some((normal, light)),
            Cosine::Interpolated(normal) => Some((normal?, None)),
            _ => None,
        }
    }

    /// A surface with no albedo yet.
    fn oriented(
        &self,
        written: Value,
        light: Option<Value>,
        response: Option<Rc<Response>>,
    ) -> Surface {
        let normal = self.unflipped(written);
        let (space, is_facet) = (self.space(normal, light), self.is_facet(normal));
        let doubt = match space {
            _ if is_facet => None,
            Some(_) => self.is_space_a_guess().then_some(Doubt::GuessedSpace),
            None if self.facts.vectors.kind(normal) == Kind::Map => Some(Doubt::TangentSpace),
            None => Some(Doubt::ObjectSpace),
        };
        Surface {
            albedo: None,
            normals: space
                .filter(|_| !is_facet)
                .map(|space| self.normals(normal, space))
                .unwrap_or_default(),
            is_inward: response
                .as_ref()
                .is_some_and(|response| response.is_inward == (normal == written)),
            // In tangent space the eye's direction is out of gobo's reach too.
            response: response.filter(|_| doubt != Some(Doubt::TangentSpace)),
            space,
            is_unlit: false,
            doubts: doubt.into_iter().collect(),
        }
    }

    /// Whether a highlight is in the colour, or joins it on its way to the output.
    fn has_highlight(&self, color: Value) -> bool {
        let only_return = self.output.filter(|_| self.flow.trace.returns.len() == 1);
        let whole = only_return
            .filter(|&output| self.lit_stages(self.graph.core(output)).linear[0] == color);
        self.reuses && self.has(whole.unwrap_or(color), Uses::GLOSS)
    }

    /// With no true light in the material, a vertex colour beside a texture is often its lighting.
    fn may_hold_baked_light(&self, albedo: &Albedo) -> bool {
        let factors = || albedo.colors.iter().flat_map(|&color| leaves(self.graph, color));
        let is_per_vertex = |leaf: Value| {
            self.has(leaf, Uses::VARYING) && !self.has(leaf, Uses::TEXTURE | Uses::UV)
        };
        self.output.is_some_and(|output| !self.has(output, Uses::ENVIRONMENT))
            && factors().any(|leaf| self.has(leaf, Uses::TEXTURE))
            && factors().any(|leaf| self.graph[leaf].shape.is_color() && is_per_vertex(leaf))
    }

    /// Whether the material lights a point along the eye's ray, as an impostor does.
    pub fn lights_a_traced_point(&self, output: Value) -> bool {
        let graph = self.graph;
        let is_traced = |&end: &Value| {
            graph[graph.core(end)].op == Op::Binary(Add)
                && self.facts.vectors.kind(end) == Kind::Ray
        };
        let is_measured_from_one = |&side: &Value| {
            let vector = &graph[bare(graph, side)];
            vector.op == Op::Binary(Subtract) && vector.operands.iter().any(is_traced)
        };
        let feeds = graph.ancestors([output]);
        let mut cosines = self.facts.vectors.cosines.keys().filter(|cosine| feeds[cosine.0]);
        cosines.any(|&cosine| graph[cosine].operands.iter().any(is_measured_from_one))
    }

    fn unlit_surface(&self, color: Value, main: &Surface) -> Surface {
        let within = self.graph.search(color, MAX_SEARCH, |_, _| true);
        let shows = |albedo: &Albedo| {
            let leaves = albedo.colors.iter().flat_map(|&color| leaves(self.graph, color));
            !albedo.colors.is_empty()
                && leaves
                    .filter(|&leaf| !self.graph.is_grey(leaf))
                    .all(|leaf| within.contains(&leaf))
        };
        let doubt = match self.facts.of(color) {
            _ if main.albedo.as_ref().is_some_and(shows) => {
                return Surface { is_unlit: true, ..main.clone() };
            }
            uses if uses.contains(Uses::VERTEX_LIGHT) => Some(Doubt::VertexLighting),
            uses => uses.intersects(Uses::ANY_LIGHT).then_some(Doubt::NoDiffuse),
        };
        let is_lost = self.reuses && self.has(color, Uses::COSINE);
        let doubts = doubt.into_iter().chain(is_lost.then_some(Doubt::NotReused(Fault::Opaque)));
        Surface { doubts: doubts.collect(), ..Surface::default() }
    }

    /// `dot(-n, direction)` lights the side that `n` points from.
    fn unflipped(&self, normal: Value) -> Value {
        let inner = bare(self.graph, normal);
        if self.graph[inner].op == Op::Negate { self.graph.operand(inner, 0) } else { normal }
    }

    /// Whether it is the triangle's own, which the patch has anyway.
    fn is_facet(&self, normal: Value) -> bool {
        let (graph, normal) = (self.graph, bare(self.graph, normal));
        let is_derivative = |&side: &Value| {
            matches!(graph[bare(graph, self.unflipped(side))].op, Op::Derivative(_))
        };
        graph.is_math(normal, Math::Cross) && graph[normal].operands.iter().all(is_derivative)
    }
}
