//! Tells normals from positions and light directions, and so finds each n·l.

use std::collections::{HashMap, HashSet};

use naga::BinaryOperator::{Add, Divide, Multiply, Subtract};
use naga::MathFunction as Math;

use super::words::{self, Words};
use crate::patch::analyse::flow::{Flow, Graph, Lookup, Node, Op, Sampling, Shape, Value};

const MAX_SEARCH: usize = 256;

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

pub(super) struct Vectors {
    kinds: Vec<Kind>,
    /// Whether each could be a direction, as a product of two colours could not.
    directions: Vec<bool>,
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
            let cosine = vectors.dot(graph, value).or_else(|| {
                vectors.implied_cosine(graph, value).filter(|_| reading == Reading::Implied)
            });
            vectors.cosines.extend(cosine.map(|cosine| (value, cosine)));
        }
        vectors.discount_the_eye(graph);
        vectors.discount_slopes(graph);
        vectors.discount_maps(graph);
        let more: Vec<(Value, Cosine)> = match reading {
            Reading::Highlight => graph
                .values()
                .filter_map(|value| Some((value, vectors.glint(graph, value)?)))
                .collect(),
            Reading::PerVertex => flow
                .varyings
                .iter()
                .filter_map(|&value| Some((value, vectors.vertex_light(flow, value)?)))
                .collect(),
            Reading::Direct | Reading::Implied => Vec::new(),
        };
        vectors.cosines.extend(more);
        vectors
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

    pub fn kind(&self, value: Value) -> Kind {
        self.kinds[value.0]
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

/// A vector without what only changes its length.
pub(super) fn bare(graph: &Graph, vector: Value) -> Value {
    let mut vector = graph.first(vector);
    while graph.is_math(vector, Math::Normalize) {
        vector = graph.first(graph[vector].operands[0]);
    }
    vector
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

/// Whether an index picks a vertex or an instance, rather than a light.
fn is_per_vertex(graph: &Graph, index: Value) -> bool {
    let sources =
        graph.search(index, 32, |value, _| !matches!(graph[value].op, Op::Varying { .. }));
    sources.iter().any(|&source| matches!(graph[source].op, Op::Attribute(_)))
}

fn is_axis(graph: &Graph, vector: Value) -> bool {
    graph.constant(vector).is_some_and(|axis| axis.iter().filter(|&&x| x == 0.0).count() == 2)
}

fn is_luma(weights: [f32; 3]) -> bool {
    weights.iter().all(|weight| *weight > 0.0) && (weights.iter().sum::<f32>() - 1.0).abs() < 0.02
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
