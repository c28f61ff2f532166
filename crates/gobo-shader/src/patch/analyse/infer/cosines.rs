//! Finds each n·l and each highlight's cosine among a material's dot products.

use std::collections::HashSet;

use naga::BinaryOperator::{Add, Divide, Subtract};
use naga::MathFunction as Math;

use super::vectors::{Kind, Vectors, bare};
use super::words::{self, Words};
use crate::patch::analyse::flow::{Flow, Graph, Lookup, Node, Op, Sampling, Shape, Value};

const MAX_SEARCH: usize = 256;

/// A dot product that shades.
#[derive(Clone, Copy)]
pub(super) enum Cosine {
    /// `light` is absent where the product is only implied.
    Diffuse { normal: Value, light: Option<Value> },
    /// With a halfway or a reflected vector.
    Glossy,
    /// A varying that holds the light which the vertex stage worked out, and another that holds its normal.
    Interpolated(Option<Value>),
    /// With the way to the eye, or of two vectors of which either might be the normal.
    Unclear,
}

/// What counts as the material's diffuse light. Each is tried if those before it find none.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reading {
    Direct,
    /// A highlight, where the material has nothing else.
    Highlight,
    /// The light of the vertex stage.
    PerVertex,
    /// The likes of `n.y`, and of an irradiance map.
    Implied,
}

impl Vectors {
    pub fn find_cosines(&mut self, flow: &Flow, reading: Reading) {
        let graph = &flow.graph;
        for value in graph.values() {
            let implied =
                || self.implied_cosine(graph, value).filter(|_| reading == Reading::Implied);
            self.cosines
                .extend(self.dot(graph, value).or_else(implied).map(|cosine| (value, cosine)));
        }
        self.discount_the_eye(graph);
        self.discount_slopes(graph);
        self.discount_maps(graph);
        let more: Vec<(Value, Cosine)> = match reading {
            Reading::Highlight => graph
                .values()
                .filter_map(|value| Some((value, self.glint(graph, value)?)))
                .collect(),
            Reading::PerVertex => flow
                .varyings
                .iter()
                .filter_map(|&value| Some((value, self.vertex_light(flow, value)?)))
                .collect(),
            Reading::Direct | Reading::Implied => Vec::new(),
        };
        self.cosines.extend(more);
        if reading == Reading::Highlight {
            self.discount_the_eye(graph);
        }
    }

    /// The direction of a diffuse cosine's light.
    pub fn light_of(&self, cosine: Value) -> Option<Value> {
        if let Cosine::Diffuse { light, .. } = self.cosines.get(&cosine)? { *light } else { None }
    }

    /// A highlight's cosine, with the normal and the light that it is made from.
    fn glint(&self, graph: &Graph, value: Value) -> Option<Cosine> {
        let Cosine::Glossy = self.cosines.get(&value)? else { return None };
        let [a, b] = [0, 1].map(|index| graph.first(graph[value].operands[index]));
        let (normal, rays) = [(a, b), (b, a)].into_iter().find_map(|(made, other)| {
            let Node { op, operands, .. } = &graph[bare(graph, made)];
            match op {
                Op::Math(Math::Reflect) => Some((graph.first(operands[1]), [operands[0], other])),
                _ => self.is_halfway(graph, made).then(|| (other, [operands[0], operands[1]])),
            }
        })?;
        let light =
            rays.into_iter().find(|&side| !self.ends_at_the_eye(graph, ray(graph, side)))?;
        Some(Cosine::Diffuse { normal, light: Some(light) })
    }

    fn vertex_light(&self, flow: &Flow, varying: Value) -> Option<Cosine> {
        let graph = &flow.graph;
        let sources = graph.search(varying, MAX_SEARCH, |_, _| self.kind(varying) < Kind::Point);
        let normal = sources.iter().find_map(|source| match self.cosines.get(source)? {
            Cosine::Diffuse { normal, .. } => Some(bare(graph, *normal)),
            _ => None,
        })?;
        let holds_it = |other: &&Value| {
            graph[**other].operands.iter().any(|&source| bare(graph, source) == normal)
        };
        Some(Cosine::Interpolated(flow.varyings.iter().find(holds_it).copied()))
    }

    /// n·v drives Fresnel terms and reflections. It lights only a material that has no other light.
    fn discount_the_eye(&mut self, graph: &Graph) {
        let mirrored = mirrored_rays(graph);
        let (facing, lighting): (Vec<_>, Vec<_>) = self.light_rays(graph).partition(|(_, ray)| {
            ray.is_some_and(|ray| mirrored.contains(&ray) || self.ends_at_the_eye(graph, ray))
        });
        if !lighting.is_empty() || !mirrored.is_empty() {
            self.cosines.extend(facing.into_iter().map(|(value, _)| (value, Cosine::Unclear)));
        }
    }

    /// Beside a true light, a cosine with an axis that picks between colours is a slope, as on terrain.
    fn discount_slopes(&mut self, graph: &Graph) {
        let (axial, lighting): (Vec<_>, Vec<_>) =
            self.light_rays(graph).partition(|(_, ray)| ray.is_some_and(|ray| is_axis(graph, ray)));
        if !axial.is_empty() && !lighting.is_empty() {
            let selectors = color_selectors(graph);
            for (slope, _) in axial.iter().filter(|(value, _)| selectors.contains(value)) {
                self.cosines.remove(slope);
            }
        }
    }

    /// Beside a true light, a cosine with a texture's vector compares two normals.
    fn discount_maps(&mut self, graph: &Graph) {
        let (mapped, lighting): (Vec<_>, Vec<_>) = self
            .light_rays(graph)
            .partition(|(_, ray)| ray.is_some_and(|ray| self.kind(ray) == Kind::Map));
        if !lighting.is_empty() {
            mapped.iter().for_each(|(cosine, _)| _ = self.cosines.remove(cosine));
        }
    }

    /// Each diffuse cosine, with the direction of its light.
    fn light_rays(&self, graph: &Graph) -> impl Iterator<Item = (Value, Option<Value>)> {
        self.cosines.iter().filter_map(move |(&value, cosine)| match *cosine {
            Cosine::Diffuse { light, .. } => Some((value, light.map(|light| ray(graph, light)))),
            _ => None,
        })
    }

    pub fn ends_at_the_eye(&self, graph: &Graph, ray: Value) -> bool {
        let is_eye = |value: Value| {
            let path = words::path(graph, graph.first(value));
            path.iter().any(|name| name.has("camera cam eye view"))
                && !path.iter().any(Words::is_light)
        };
        let Node { op, operands, .. } = &graph[ray];
        match (op, self.kind(ray)) {
            (_, Kind::Point) => true,
            (Op::Binary(Subtract), Kind::Ray) => {
                operands.iter().any(|&end| self.kind(end) <= Kind::Flat && is_eye(end))
            }
            (Op::Varying { .. }, Kind::Ray) => is_eye(ray),
            _ => false,
        }
    }

    /// How likely a vector is to be a normal.
    fn rank(&self, value: Value) -> u8 {
        match self.kind(value) {
            _ if !self.directions[value.0] => 0,
            Kind::Surface => 3,
            Kind::Map => 2,
            Kind::Flat => 1,
            _ => 0,
        }
    }

    fn dot(&self, graph: &Graph, value: Value) -> Option<Cosine> {
        let [a, b] = [0, 1].map(|index| {
            graph.is_math(value, Math::Dot).then(|| graph.first(graph[value].operands[index]))
        });
        let (a, b) = a.zip(b).filter(|(a, b)| a != b && graph[*a].shape.is_color())?;
        let is_named =
            |side| [side, bare(graph, side)].iter().any(|&value| words::is_normal(graph, value));
        // A sphere's normal is its position, normalized.
        let is_radial = |side: Value| {
            graph.is_math(side, Math::Normalize)
                && self.kind(bare(graph, side)) == Kind::Point
                && is_named(side)
        };
        let [first, second] =
            [a, b].map(|side| (if is_radial(side) { 3 } else { self.rank(side) }, is_named(side)));
        let (normal, light) = if first >= second { (a, b) } else { (b, a) };
        if [a, b].iter().any(|&side| graph.is_math(bare(graph, side), Math::Reflect)) {
            Some(Cosine::Glossy)
        } else if first.0.max(second.0) == 0 {
            let is_hash = self.kind(a).min(self.kind(b)) == Kind::Uniform
                && self.kind(a).max(self.kind(b)) != Kind::Ray;
            (!is_hash).then_some(Cosine::Unclear)
        } else if graph.constant(light).is_some_and(is_luma) {
            None
        } else if first == second {
            Some(Cosine::Unclear)
        } else if self.is_halfway(graph, light) {
            Some(Cosine::Glossy)
        } else {
            Some(Cosine::Diffuse { normal, light: Some(light) })
        }
    }

    fn is_halfway(&self, graph: &Graph, vector: Value) -> bool {
        let Node { op, operands, .. } = &graph[bare(graph, vector)];
        let is_unit_ray = |&side: &Value| {
            let side = graph.first(side);
            let side = if graph[side].op == Op::Negate { graph.operand(side, 0) } else { side };
            self.kind(side) == Kind::Ray
                && (graph.is_math(side, Math::Normalize)
                    || matches!(graph[side].op, Op::Choice | Op::Binary(Divide)))
        };
        matches!(op, Op::Binary(Add | Subtract)) && operands.iter().any(is_unit_ray)
    }

    /// One component of a normal, or a cube map that is looked up by one.
    fn implied_cosine(&self, graph: &Graph, value: Value) -> Option<Cosine> {
        let Node { op, operands, shape } = &graph[value];
        let (normal, is_normal) = match (op, shape) {
            (Op::Swizzle(_), Shape::Scalar(_))
                if self.is_in_shading_frame(graph, bare(graph, operands[0])) =>
            {
                return Some(Cosine::Unclear);
            }
            (Op::Swizzle(_), Shape::Scalar(_)) => {
                let normal = graph.first(operands[0]);
                let is_named = words::path(graph, normal).first().is_some_and(Words::is_normal);
                (normal, is_named || graph.is_math(normal, Math::Normalize))
            }
            // Grass is often lit as if it all faced up.
            (Op::Math(Math::Dot), _) => {
                let [a, b] = [0, 1].map(|index| graph.first(operands[index]));
                let (up, light) = if graph.constant(a).is_some() { (a, b) } else { (b, a) };
                let is_lit = is_axis(graph, up)
                    && words::names(graph, bare(graph, light)).iter().any(Words::is_light);
                // Two unit vectors are a sign of lighting, even where neither is known for a normal.
                let is_unit = [a, b].iter().all(|&side| graph.is_math(side, Math::Normalize));
                let grass = is_lit.then_some(Cosine::Diffuse { normal: up, light: None });
                return grass.or(is_unit.then_some(Cosine::Unclear));
            }
            // A sky box is looked up by a unit vector too.
            (Op::Sample(Sampling { lookup: Lookup::Solid, .. }), _) => {
                let normal = graph.first(operands[1]);
                (normal, [normal, bare(graph, normal)].iter().any(|&n| words::is_normal(graph, n)))
            }
            _ => return None,
        };
        (is_normal && self.rank(normal) == 3).then_some(Cosine::Diffuse { normal, light: None })
    }
}

/// A direction without what only changes its length or its sign.
fn ray(graph: &Graph, direction: Value) -> Value {
    let mut ray = bare(graph, direction);
    while graph[ray].op == Op::Negate {
        ray = bare(graph, graph[ray].operands[0]);
    }
    ray
}

/// The directions whose reflection looks up a texture, as the eye's does an environment map.
fn mirrored_rays(graph: &Graph) -> HashSet<Value> {
    let samples = graph.values().filter(|&value| matches!(graph[value].op, Op::Sample(_)));
    let is_vector = |_, operand: Value| graph[operand].shape.is_color();
    samples
        .flat_map(|sample| graph.search(graph[sample].operands[1], 8, is_vector))
        .filter(|&source| graph.is_math(source, Math::Reflect))
        .map(|reflection| ray(graph, graph[reflection].operands[0]))
        .collect()
}

/// The scalars that decide how two colours are mixed, or which is taken.
fn color_selectors(graph: &Graph) -> HashSet<Value> {
    let picks = |&value: &Value| {
        let Node { op, shape, .. } = &graph[value];
        matches!(op, Op::Math(Math::Mix) | Op::Choice) && shape.is_color()
    };
    let amounts = graph.values().filter(picks).filter_map(|pick| graph[pick].operands.get(2));
    let is_scalar = |_, operand: Value| !graph[operand].shape.is_color() || graph.is_grey(operand);
    amounts.flat_map(|&amount| graph.search(amount, 24, is_scalar)).collect()
}

fn is_axis(graph: &Graph, vector: Value) -> bool {
    graph.constant(vector).is_some_and(|axis| axis.iter().filter(|&&x| x == 0.0).count() == 2)
}

fn is_luma(weights: [f32; 3]) -> bool {
    weights.iter().all(|weight| *weight > 0.0) && (weights.iter().sum::<f32>() - 1.0).abs() < 0.02
}
