//! One of the material's own lights, and what each value owes to it.

use std::collections::HashMap;

use bitflags::bitflags;
use gobo_math::glam::{DVec3, Vec3};
use naga::BinaryOperator::{Add, Divide, Multiply, Subtract};
use naga::MathFunction as Math;

use crate::patch::analyse::evaluate::{Pin, Pins, Run};
use crate::patch::analyse::flow::{Graph, Node, Op, Shape, Value};
use crate::patch::analyse::infer::cosines::Cosine;
use crate::patch::analyse::infer::vectors::{Kind, bare};
use crate::patch::analyse::infer::{Inference, Uses, words};

bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub(super) struct Taint: u16 {
        /// The light's direction or its place.
        const PLACE = 1;
        /// Another property of the light, such as its colour or its index.
        const PROPERTY = 1 << 1;
        const SHADOW = 1 << 2;
        /// The light's direction together with the normal.
        const SHADES = 1 << 3;
        /// The light's direction together with the eye's.
        const VIEWS = 1 << 4;
        /// A cosine that has not been clamped, as in wrapped lighting.
        const RAW = 1 << 5;
        /// A cosine that has been through a ramp.
        const RAMPED = 1 << 6;
        /// The light's colour.
        const RADIANCE = 1 << 7;
        /// The surface's colour.
        const SURFACE = 1 << 8;
        /// A roughness that has been widened for the size of the light.
        const ROUGHNESS = 1 << 9;
    }
}

impl Taint {
    /// What makes a value part of the BRDF.
    pub const RESPONDS: Self = Self::SHADES.union(Self::VIEWS);
    /// What gobo's light must not inherit.
    pub const LIGHT: Self = Self::PLACE.union(Self::PROPERTY).union(Self::SHADOW);
}

/// The line that a vector lies along, however it is spelled.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Axis {
    Of(Value),
    /// From the second point to the first.
    Between(Value, Value),
    Constant([i32; 3]),
}

#[derive(Clone)]
pub(super) struct Light {
    /// Its n·l, and the two operands of that.
    pub cosine: Value,
    pub normal: Value,
    pub vector: Value,
    /// The vectors that lie along `vector`, with -1 for those that point the other way.
    pub spellings: HashMap<Value, f64>,
    /// The reads of bindings that place it.
    pub sources: Vec<Value>,
    /// The directions that meet its own in a highlight.
    pub eyes: Vec<Value>,
    taints: Vec<Taint>,
}

/// The vector that a node only scales or negates, and the sign of that.
fn unscaled(graph: &Graph, value: Value) -> Option<(Value, f64)> {
    let Node { op, operands, shape } = &graph[value];
    let sign = |scale: Value| graph.constant(scale).map_or(1.0, |[x, ..]| f64::from(x.signum()));
    match (op, &operands[..]) {
        _ if !shape.is_color() => None,
        _ if graph.core(value) != value => Some((graph.core(value), 1.0)),
        _ if graph.outside_loops(value) != value => Some((graph.outside_loops(value), 1.0)),
        (Op::Math(Math::Normalize), &[inner]) => Some((inner, 1.0)),
        (Op::Negate, &[inner]) => Some((inner, -1.0)),
        (Op::Binary(Subtract), &[zero, inner]) if graph.constant(zero) == Some([0.0; 3]) => {
            Some((inner, -1.0))
        }
        (Op::Binary(Multiply | Divide), &[inner, scale]) if graph.is_grey(scale) => {
            Some((inner, sign(scale)))
        }
        (Op::Binary(Multiply), &[scale, inner]) if graph.is_grey(scale) => {
            Some((inner, sign(scale)))
        }
        _ => None,
    }
}

/// The vector under every such node, and its sign.
pub(super) fn root(graph: &Graph, vector: Value) -> (Value, f64) {
    let inner = |&(vector, sign): &(Value, f64)| {
        unscaled(graph, vector).map(|(inner, own)| (inner, sign * own))
    };
    std::iter::successors(Some((vector, 1.0)), inner).last().unwrap_or((vector, 1.0))
}

pub(super) fn axis(graph: &Graph, vector: Value) -> (Axis, f64) {
    let (root, sign) = root(graph, vector);
    let (axis, own) = match (graph.constant(root), &graph[root].op) {
        // naga folds `-SUN` and `normalize(SUN)` into constants of their own.
        (Some(xyz), Op::Compose) => {
            let first = xyz.into_iter().find(|&x| x != 0.0).unwrap_or(1.0);
            (Axis::Constant(xyz.map(|x| (x / first * 1e3).round() as i32)), first.signum().into())
        }
        (_, Op::Binary(Subtract)) => {
            let [a, b] =
                [0, 1].map(|end| graph.core(graph.outside_loops(graph[root].operands[end])));
            (Axis::Between(a.min(b), a.max(b)), if a < b { 1.0 } else { -1.0 })
        }
        _ => (Axis::Of(root), 1.0),
    };
    (axis, sign * own)
}

impl Light {
    /// The light of a diffuse cosine, if it has a direction.
    pub fn new(inference: &Inference<'_>, cosine: Value) -> Option<Self> {
        let &Cosine::Diffuse { normal, light: Some(vector) } =
            inference.facts.vectors.cosines.get(&cosine)?
        else {
            return None;
        };
        let sources = inference.light_sources(cosine);
        let (spellings, eyes, taints) = Default::default();
        let light = Self { cosine, normal, vector, spellings, sources, eyes, taints };
        Some(light.traced(inference, &HashMap::new()))
    }

    /// The same light, with the taint of each value worked out from its vectors and from `seeds`.
    pub fn traced(mut self, inference: &Inference<'_>, seeds: &HashMap<Value, Taint>) -> Self {
        let graph = inference.graph;
        let own_root = root(graph, self.vector).0;
        let (own_axis, own_sign) = axis(graph, self.vector);
        let length = |vector: Value| graph.constant(vector).map(|xyz| Vec3::from(xyz).length());
        // A grey lies along the same line as a light at (1, 1, 1).
        let is_a_color = |value: Value| {
            let lengths = [Some(1.0), length(own_root)];
            length(value).is_some_and(|own| {
                lengths.iter().flatten().all(|length| (own - length).abs() > 1e-3)
            })
        };
        let placing = graph.ancestors(self.sources.iter().copied());
        self.taints.clear();
        self.eyes.clear();
        for value in graph.values() {
            let sign = match unscaled(graph, value) {
                _ if graph[value].operands.iter().any(|&operand| self.responds(operand)) => None,
                Some((inner, sign)) => self.spellings.get(&inner).map(|own| own * sign),
                None if !graph[value].shape.is_color() || is_a_color(value) => None,
                None => Some(axis(graph, value))
                    .filter(|(axis, _)| *axis == own_axis)
                    .map(|(_, sign)| sign * own_sign),
            };
            self.spellings.extend(sign.map(|sign| (value, sign)));
            let is_counter = placing[value.0]
                && matches!(graph[value].op, Op::Carried(_))
                && graph.outside_loops(value) == value;
            let taint = match seeds.get(&value) {
                _ if sign.is_some() || self.sources.contains(&value) => Taint::PLACE,
                Some(&Taint::PLACE) => Taint::PLACE,
                // A test that switches the light off may choose the albedo too.
                Some(&Taint::SURFACE) => {
                    (self.derive(inference, value) - Taint::PROPERTY) | Taint::SURFACE
                }
                _ if is_counter => Taint::PROPERTY,
                _ if [self.normal, bare(graph, self.normal)].contains(&value) => Taint::empty(),
                seed => self.derive(inference, value) | seed.copied().unwrap_or(Taint::empty()),
            };
            self.taints.push(taint);
        }
        self
    }

    pub fn is_an_eye(&self, graph: &Graph, vector: Value) -> bool {
        self.eyes.iter().any(|&eye| axis(graph, eye).0 == axis(graph, vector).0)
    }

    /// The normal, as the material writes it, of a surface that faces the eye in this run.
    pub fn facing_the_eye(&self, inference: &Inference<'_>, run: &mut Run<'_>) -> Option<DVec3> {
        let (eye, sign) =
            self.eyes.iter().find_map(|&eye| Some((eye, inference.geometry(eye)?)))?;
        (run.get(eye).xyz() * sign * inference.sign_of_normal(self.normal)).try_normalize()
    }

    /// A run in which the eye looks straight at the surface, so that a highlight can show.
    pub fn head_on<'a>(&self, inference: &Inference<'a>, seed: u64, pins: Pins) -> Run<'a> {
        let normal =
            self.facing_the_eye(inference, &mut Run::new(inference.graph, seed, Pins::new()));
        let pin = normal.map(|normal| (bare(inference.graph, self.normal), Pin::To(normal.into())));
        Run::new(inference.graph, seed, pins.into_iter().chain(pin).collect())
    }

    pub fn has(&self, value: Value, any: Taint) -> bool {
        self.taints[value.0].intersects(any)
    }

    pub fn responds(&self, value: Value) -> bool {
        self.has(value, Taint::RESPONDS)
    }

    /// Whether it depends on the light, but is no part of the BRDF: a falloff, a cone or a shadow.
    pub fn belongs_to_it(&self, value: Value) -> bool {
        self.has(value, Taint::LIGHT) && !self.responds(value)
    }

    fn derive(&mut self, inference: &Inference<'_>, value: Value) -> Taint {
        let Inference { graph, facts, .. } = inference;
        let Node { op, operands, shape } = &graph[value];
        let mut all =
            operands.iter().fold(Taint::empty(), |all, operand| all | self.taints[operand.0]);
        if !shape.is_color() {
            all -= Taint::RADIANCE | Taint::SURFACE;
        }
        let is_comparison = *shape == Shape::BOOL || *op == Op::Math(Math::Step);
        let is_point = |&operand: &Value| facts.vectors.kind(operand) == Kind::Point;
        let is_roughness = |&operand: &Value| {
            !self.has(operand, Taint::LIGHT) && words::is_named(graph, operand, "rough alpha")
        };
        if *op == Op::Binary(Add)
            && all.intersects(Taint::LIGHT)
            && operands.iter().any(is_roughness)
        {
            all |= Taint::ROUGHNESS;
        }
        match op {
            // A shadow's bias and offset follow the cosine, but do not shade.
            Op::Sample(_) if facts.has(value, Uses::SHADOW) => Taint::SHADOW,
            _ if is_comparison
                && facts.of(value) & (Uses::SHADOW | Uses::COSINE) == Uses::SHADOW
                && !is_logic(op) =>
            {
                Taint::SHADOW
            }
            Op::Binary(Add | Subtract)
                if shape.is_color()
                    && operands.iter().any(is_point)
                    && !facts.has(value, Uses::COSINE)
                    && all.intersects(Taint::LIGHT) =>
            {
                Taint::PLACE
            }
            Op::Sample(_)
                if facts.has(value, Uses::TEXTURE)
                    && !all.intersects(Taint::PLACE | Taint::PROPERTY) =>
            {
                Taint::SURFACE
            }
            // The fourth component beside a light's vector or colour may hold anything.
            Op::Swizzle(pattern)
                if pattern[..] == [3]
                    && !facts.has(value, Uses::LOOP)
                    && !all.intersects(Taint::RESPONDS | Taint::SHADOW) =>
            {
                Taint::empty()
            }
            Op::Member(_) if shape.is_color() && all == Taint::PROPERTY => all | Taint::RADIANCE,
            Op::Varying { .. } => all & (Taint::LIGHT | Taint::RADIANCE),
            _ if !all.intersects(Taint::PLACE) => all,
            _ => self.meeting(inference, value) | self.shaped(graph, value, all),
        }
    }

    /// What comes of the light's direction meeting another vector.
    fn meeting(&mut self, inference: &Inference<'_>, value: Value) -> Taint {
        let Inference { graph, facts, .. } = inference;
        let Node { op, operands, .. } = &graph[value];
        let mut taint = Taint::empty();
        // A shading frame holds the normal.
        if facts.vectors.is_in_shading_frame(graph, value)
            && operands.iter().any(|operand| self.spellings.contains_key(operand))
        {
            return Taint::SHADES;
        }
        if !matches!(
            op,
            Op::Math(Math::Dot | Math::Reflect | Math::Refract | Math::Cross)
                | Op::Binary(Add | Subtract)
        ) {
            return taint;
        }
        let is_direction = |&operand: &Value| {
            graph[operand].shape.is_color()
                && (self.spellings.contains_key(&operand) || self.responds(operand))
        };
        let is_colored =
            |&operand: &Value| facts.has(operand, Uses::COSINE) && matches!(op, Op::Binary(_));
        if !operands.iter().any(is_direction) || operands.iter().any(is_colored) {
            return taint;
        }
        // A step along the light's ray, as a march toward it takes.
        let is_scaled = |&operand: &Value| {
            self.spellings.contains_key(&operand) && graph[operand].op == Op::Binary(Multiply)
        };
        let is_step = matches!(op, Op::Binary(_)) && operands.iter().any(is_scaled);
        for &other in
            operands.iter().filter(|&&operand| !self.taints[operand.0].intersects(Taint::LIGHT))
        {
            match facts.vectors.kind(other) {
                _ if bare(graph, other) == bare(graph, self.normal)
                    || facts.has(other, Uses::NORMAL) =>
                {
                    taint |= Taint::SHADES
                }
                _ if *op == Op::Math(Math::Reflect) => taint |= Taint::SHADES,
                Kind::Map | Kind::Surface if is_step => {}
                Kind::Map | Kind::Surface => taint |= Taint::SHADES,
                Kind::Ray => {
                    self.eyes.push(other);
                    taint |= Taint::VIEWS;
                }
                // A halfway vector, for an eye that is far away.
                _ if matches!(op, Op::Binary(_)) => taint |= Taint::VIEWS,
                _ => {}
            }
        }
        taint.set(Taint::RAW, taint.contains(Taint::SHADES) && *op == Op::Math(Math::Dot));
        taint
    }

    /// Keeps track of whether a cosine is still raw, or has been through a ramp.
    fn shaped(&self, graph: &Graph, value: Value, all: Taint) -> Taint {
        let Node { op, operands, .. } = &graph[value];
        let responding = operands.iter().filter(|&&operand| self.responds(operand)).count();
        let plain = all - Taint::RAW - Taint::RAMPED;
        let is_level = |&side: &Value| !self.responds(side) || self.has(side, Taint::RAMPED);
        match op {
            Op::Math(Math::Floor | Math::Ceil | Math::Round | Math::Step | Math::SmoothStep)
            | Op::Sample(_)
            | Op::Index
                if responding > 0 =>
            {
                plain | Taint::RAMPED
            }
            Op::Choice if self.responds(operands[2]) && operands[..2].iter().all(is_level) => {
                plain | Taint::RAMPED
            }
            _ if responding != 1 => plain,
            Op::Binary(Add | Subtract | Multiply | Divide)
            | Op::Math(Math::Fma)
            | Op::Negate
            | Op::Splat
            | Op::Cast => all,
            _ => all - Taint::RAW,
        }
    }
}

fn is_logic(op: &Op) -> bool {
    use naga::BinaryOperator::{LogicalAnd, LogicalOr};
    matches!(op, Op::Not | Op::Binary(LogicalAnd | LogicalOr))
}

/// The comparisons and flags that a condition is made of.
pub(super) fn atoms(graph: &Graph, condition: Value) -> Vec<Value> {
    let mut atoms = graph.search(condition, 64, |value, _| is_logic(&graph[value].op));
    atoms.retain(|&atom| !is_logic(&graph[atom].op));
    atoms
}
