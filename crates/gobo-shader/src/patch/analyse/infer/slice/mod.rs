//! Slices the material's own lighting out of a colour, so that it can run for gobo's lights too.
//!
//! [`light`] finds the vectors to one of the material's lights and follows what depends on them.
//! [`ownership`] finds that light's colour, strength and switches. [`slicer`] cuts at all of those,
//! [`units`] scales the result, and [`check`] tests it against the material.

mod builder;
mod check;
mod copier;
mod light;
mod ownership;
mod slicer;
mod units;

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use naga::BinaryOperator::{Add, Multiply, Subtract};
use naga::MathFunction as Math;

use super::albedo::{Albedo, Evidence};
use super::cosines::Cosine;
use super::terms::{Lobe, Term};
use super::vectors::{Kind, bare};
use super::{Inference, Uses};
use crate::patch::analyse::flow::{Graph, Node, Op, Shape, Value};
pub(in crate::patch) use check::Fault;
use light::{Light, Taint, axis, root};
use ownership::Ownership;
use slicer::Slicer;
pub(super) use units::is_power_of_pi;

/// How many of a material's lights are compared, to find the one with the fullest model.
const MAX_LIGHTS: usize = 8;
/// How many colours of one material are sliced. Each takes time in proportion to the whole shader.
const MAX_SLICES: usize = 64;

/// How much brighter one side of a surface must be, to count as its lit side.
const CONTRAST: f64 = 3.0;

/// `None` if none of a colour's lights has a direction.
pub(super) type Slice = Option<Result<Rc<Response>, Fault>>;

/// The radiance that a material returns for one lux from a direction.
pub(in crate::patch) struct Response {
    /// Its leaves are [`Op::ToLight`], constants, and [`Op::Input`]s from the material's graph.
    pub graph: Graph,
    pub root: Value,
    /// The material's names for some of its nodes.
    pub labels: HashMap<Value, String>,
    /// The material's n·l, and the normal in it before that is normalized.
    pub cosine: Value,
    pub normal: Value,
    /// Whether [`Op::ToLight`] must be given the way that the light travels.
    pub is_reversed: bool,
    /// Whether `normal` points into the surface.
    pub is_inward: bool,
    /// Whether it does so although the material never negates it.
    pub is_inside_out: bool,
    /// Whether a light behind the surface adds nothing.
    pub is_opaque: bool,
    pub is_glossy: bool,
    /// The material's factors that were taken for its light's.
    pub cuts: HashSet<Value>,
    /// Whether Lambert's law would give the same.
    pub is_matte: bool,
}

impl Inference<'_> {
    /// How `color` responds to the fullest of its lights.
    pub(super) fn slice(&self, color: Value, evidence: &Evidence<'_>, albedo: &Albedo) -> Slice {
        let key = (self.without_ambient(color), albedo.colors.clone());
        if !self.slices.borrow().contains_key(&key) {
            let has_room = self.slices.borrow().len() < MAX_SLICES;
            let slice = if has_room {
                self.slice_anew(key.0, evidence, albedo)
            } else {
                Some(Err(Fault::Opaque))
            };
            self.slices.borrow_mut().insert(key.clone(), slice);
        }
        self.slices.borrow()[&key].clone()
    }

    /// A colour before the last terms that are added to it and have no cosine.
    fn without_ambient(&self, mut color: Value) -> Value {
        while self.graph[color].op == Op::Binary(Add) {
            let mut lit = self
                .terms
                .inputs(color)
                .filter(|&input| self.has(input, Uses::COSINE | Uses::UNCLEAR));
            match (lit.next(), lit.next()) {
                (Some(only), None) if self.graph[only].shape.is_color() => color = only,
                _ => break,
            }
        }
        color
    }

    fn slice_anew(&self, color: Value, evidence: &Evidence<'_>, albedo: &Albedo) -> Slice {
        let lights = self.lights(color, evidence.terms);
        let (light, others) = lights.split_first()?;
        let seeds = Ownership::new(evidence, light, albedo, color).seeds(light);
        let light = light.clone().traced(self, &seeds);
        let others = others.iter().filter(|other| !light.is_an_eye(self.graph, other.vector));
        let others: Vec<Value> = others.flat_map(|other| other.sources.iter().copied()).collect();
        Some(self.respond(color, evidence, &light, &others).map(Rc::new))
    }

    /// The lights of the diffuse terms, with the one that has most cosines and most work first.
    fn lights(&self, color: Value, terms: &[Term]) -> Vec<Light> {
        let mut axes = HashSet::new();
        let cosines = terms.iter().filter_map(|term| match term.lobe {
            Lobe::Diffuse(cosine) => Some((cosine, self.facts.vectors.light_of(cosine)?)),
            _ => None,
        });
        // Light that comes through a leaf has the same axis, and a normal that is negated.
        let mut cosines = Vec::from_iter(cosines);
        cosines.sort_by_key(|&(cosine, _)| {
            self.operands_of(cosine).is_some_and(|(normal, _)| self.sign_of_normal(normal) < 0.0)
        });
        let distinct =
            cosines.into_iter().filter(|&(_, vector)| axes.insert(axis(self.graph, vector).0));
        let mut lights: Vec<Light> =
            distinct.take(MAX_LIGHTS).filter_map(|(cosine, _)| Light::new(self, cosine)).collect();
        let feeds = self.graph.ancestors([color]);
        let fullness = |light: &Light| {
            let shading =
                || self.graph.values().filter(|&value| feeds[value.0] && light.responds(value));
            let is_cosine = |value: &Value| self.facts.vectors.cosines.contains_key(value);
            let is_curve =
                |value: &Value| matches!(self.graph[*value].op, Op::Math(_) | Op::Sample(_));
            let is_glossy = shading().filter(is_cosine).any(|cosine| self.has(cosine, Uses::GLOSS));
            // A blend of two colours by a raw cosine is the sky and the ground.
            let is_hemisphere = |value: Value| {
                let Node { op, operands, shape } = &self.graph[value];
                *op == Op::Math(Math::Mix) && shape.is_color() && light.has(operands[2], Taint::RAW)
            };
            (
                is_glossy,
                !shading().any(is_hemisphere),
                shading().filter(is_cosine).count(),
                !light.sources.is_empty(),
                shading().filter(is_curve).count(),
            )
        };
        lights.sort_by_cached_key(|light| Reverse(fullness(light)));
        lights
    }

    fn respond(
        &self,
        color: Value,
        evidence: &Evidence<'_>,
        light: &Light,
        others: &[Value],
    ) -> Result<Response, Fault> {
        let slice = |facing: f64| {
            let mut slicer = Slicer::new(self, light, facing);
            let root = slicer.added(color, Taint::empty());
            let [front, back] = [1.0, -1.0].map(|side| slicer.brightness(root, side));
            (slicer, root, front, back)
        };
        let (mut slicer, mut root, front, back) = slice(1.0);
        if back > CONTRAST * front && !slicer.reads_a_ramp(root) {
            (slicer, root, ..) = slice(-1.0);
        }
        if slicer.has_failed {
            return Err(Fault::Opaque);
        }
        slicer.check(root, color, others)?;

        let is_colored = slicer
            .pins
            .keys()
            .any(|&value| light.has(value, Taint::RADIANCE) && self.has(value, Uses::BINDING));
        let scale = units::scale(&slicer, evidence, root, is_colored);
        let toward = self.geometry(light.vector);
        let outward = match toward {
            Some(toward)
                if front.max(back) > CONTRAST * front.min(back) || slicer.reads_a_ramp(root) =>
            {
                toward * slicer.facing
            }
            _ => self.sign_of_normal(light.normal),
        };
        let origins = || slicer.origins.iter();
        Ok(Response {
            cuts: slicer.pins.keys().copied().collect(),
            is_matte: slicer.is_matte(root),
            is_opaque: slicer.is_opaque(root),
            is_glossy: slicer
                .slice
                .search(root, usize::MAX, |_, _| true)
                .iter()
                .filter_map(|node| slicer.origins.get(node))
                .any(|&origin| self.has(origin, Uses::GLOSS) && light.responds(origin)),
            is_reversed: toward.unwrap_or(outward * slicer.facing) < 0.0,
            is_inward: outward < 0.0,
            is_inside_out: outward != self.sign_of_normal(light.normal) && outward < 0.0,
            labels: origins()
                .filter_map(|(&node, &origin)| {
                    Some((node, self.graph.labels(origin).first()?.clone()))
                })
                .collect(),
            root: as_color(&mut slicer.slice, root, scale),
            graph: slicer.slice,
            normal: bare(self.graph, light.normal),
            cosine: light.cosine,
        })
    }

    /// For a vector between the surface and a light or the eye: 1 if it leaves the surface, and otherwise -1.
    fn geometry(&self, vector: Value) -> Option<f64> {
        let (graph, (root, sign)) = (self.graph, root(self.graph, vector));
        match (&graph[root].op, &graph[root].operands[..]) {
            (Op::Varying { .. }, &[source]) => self.geometry(source).map(|own| own * sign),
            // In view space, the eye is at the origin.
            _ if self.facts.vectors.kind(root) == Kind::Point
                && graph[root].op != Op::Binary(Subtract) =>
            {
                Some(-sign)
            }
            (Op::Binary(Subtract), &[to, from]) => {
                let is_fixed = |end: Value| self.facts.vectors.kind(end) <= Kind::Flat;
                (is_fixed(to) != is_fixed(from)).then_some(if is_fixed(to) { sign } else { -sign })
            }
            _ => None,
        }
    }

    /// -1 if the material has negated its normal, in either stage.
    fn sign_of_normal(&self, normal: Value) -> f64 {
        let (root, sign) = root(self.graph, normal);
        match (&self.graph[root].op, &self.graph[root].operands[..]) {
            (Op::Varying { .. }, &[source]) => sign * self.sign_of_normal(source),
            _ => sign,
        }
    }

    /// Whether a value is the diffuse light of another of the material's lights.
    fn is_another_light(&self, light: &Light, value: Value) -> bool {
        let is_other = |term: &Term| match term
            .lobe
            .cosine()
            .and_then(|cosine| self.facts.vectors.cosines.get(&cosine))
        {
            Some(&Cosine::Diffuse { light: Some(vector), normal }) => {
                bare(self.graph, normal) == bare(self.graph, light.normal)
                    && !light.is_an_eye(self.graph, vector)
            }
            _ => false,
        };
        self.terms.of(value).iter().any(is_other)
    }
}

/// A colour's first three components as a `vec3f`, times `scale`.
fn as_color(graph: &mut Graph, color: Value, scale: f64) -> Value {
    let mut color = builder::without_alpha(graph, color, 8);
    if graph[color].shape != Shape::VEC3 {
        color = graph.add(Op::Cast, vec![color], Shape::VEC3);
    }
    let scale = graph.filled(if (scale - 1.0).abs() < 1e-6 { 1.0 } else { scale }, &Shape::FLOAT);
    builder::folded(graph, Op::Binary(Multiply), vec![color, scale], &Shape::VEC3)
}
