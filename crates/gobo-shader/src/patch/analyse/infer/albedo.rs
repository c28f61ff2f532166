//! Splits the factors of a diffuse term between the surface and the light.

use std::collections::{BTreeSet, HashSet};
use std::ops::Range;

use naga::BinaryOperator::{Add, Divide, Multiply, Subtract};
use naga::MathFunction as Math;

use super::Inference;
use super::facts::Uses;
use super::slice::is_power_of_pi;
use super::terms::{Lobe, Term};
use super::vectors::Kind;
use super::words::{self, Words};
use crate::patch::analyse::flow::{Graph, Node, Op, Value};

/// How far into a product, and into a sum, factors are looked for.
const MAX_DEPTH: usize = 12;
const MAX_SEARCH: usize = 128;
/// The constants that dim a surface. Above is a light's strength, and below is 1/π.
pub(super) const TONES: Range<f32> = 0.35..1.0;

/// The product of all these.
#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::patch) struct Albedo {
    pub colors: Vec<Value>,
    /// Scalars, such as `1 - metallic`.
    pub weights: Vec<Value>,
    /// A scalar whose complement is one more weight, as in `mix(diffuse, specular, metallic)`.
    pub complement: Option<Value>,
    /// Whether some factor could as well be the light's, or the surface's.
    pub is_guess: bool,
    /// Whether other branches have another albedo.
    pub is_partial: bool,
}

/// The factors of a material's terms, sorted by where they appear.
pub(super) struct Evidence<'a> {
    pub inference: &'a Inference<'a>,
    pub terms: &'a [Term],
    diffuse: Vec<(&'a Term, BTreeSet<Value>)>,
    /// Everything within these terms.
    pub ambient: HashSet<Value>,
    specular: HashSet<Value>,
    /// The structs from which a light's position or direction is read.
    lights: HashSet<Value>,
    /// The colours that only a binding or a constant gives.
    uniform: BTreeSet<Value>,
}

pub(super) fn find(evidence: &Evidence<'_>) -> Albedo {
    let (mut surface, is_guess) = evidence.surface_colors();
    let graph = evidence.inference.graph;
    let all = evidence.diffuse.iter().flat_map(|(_, leaves)| leaves);
    let weights: BTreeSet<Value> = all.copied().filter(|&leaf| evidence.is_weight(leaf)).collect();

    let own = |leaves: &BTreeSet<Value>| leaves.intersection(&surface).copied().collect::<Vec<_>>();
    let Some((term, leaves)) =
        evidence.diffuse.iter().rev().max_by_key(|(_, leaves)| own(leaves).len())
    else {
        return Albedo::default();
    };
    let is_partial = evidence.diffuse.iter().any(|(other, theirs)| match other.is_alternative {
        true => own(theirs) != own(leaves),
        false => own(theirs).iter().any(|leaf| !leaves.contains(leaf)),
    });
    surface.retain(|leaf| leaves.contains(leaf));
    let mut colors: Vec<Value> =
        term.factors.iter().flat_map(|&factor| evidence.kept(factor, &surface, 0)).collect();
    colors.retain(|&color| graph.constant(color) != Some([1.0; 3]));
    let weights = leaves.intersection(&weights).copied().collect();
    let complement = term.complement.filter(|&amount| evidence.is_of_the_surface(amount));
    Albedo { colors, weights, complement, is_guess, is_partial }
}

/// The factors of a product.
pub(super) fn leaves(graph: &Graph, product: Value) -> Vec<Value> {
    let (mut leaves, mut pending) = (Vec::new(), vec![(graph.first(product), 0)]);
    while let Some((value, depth)) = pending.pop() {
        match parts(graph, value).filter(|_| depth < MAX_DEPTH && leaves.len() < MAX_SEARCH) {
            Some(parts) => pending.extend(parts.into_iter().map(|part| (part, depth + 1))),
            None => leaves.push(value),
        }
    }
    leaves
}

/// Dividing by a scalar, such as π or a squared distance, is always the light's doing.
fn parts(graph: &Graph, value: Value) -> Option<Vec<Value>> {
    let Node { op, operands, .. } = &graph[value];
    let first = |index: usize| graph.first(operands[index]);
    match op {
        Op::Binary(Multiply)
            if operands.iter().all(|&operand| !graph[operand].shape.is_matrix()) =>
        {
            Some(vec![first(0), first(1)])
        }
        Op::Binary(Divide)
            if graph.is_grey(first(1)) && graph.constant(first(1)) != Some([255.0; 3]) =>
        {
            Some(vec![first(0)])
        }
        _ => None,
    }
}

impl<'a> Evidence<'a> {
    pub fn new(inference: &'a Inference<'a>, terms: &'a [Term]) -> Self {
        let graph = inference.graph;
        let within = |lobe: Lobe| -> HashSet<Value> {
            let factors =
                terms.iter().filter(|term| term.lobe == lobe).flat_map(|term| &term.factors);
            let follows = |value: Value, _| {
                graph.core(value) != value
                    || matches!(
                        graph[value].op,
                        Op::Binary(Add | Multiply | Divide)
                            | Op::Splat
                            | Op::Choice
                            | Op::Carried(_)
                            | Op::Math(Math::Mix)
                    )
            };
            factors.flat_map(|&factor| graph.search(factor, MAX_SEARCH, follows)).collect()
        };
        let flatten = |term: &'a Term| {
            (term, term.factors.iter().flat_map(|&factor| leaves(graph, factor)).collect())
        };
        let diffuse: Vec<(&Term, BTreeSet<Value>)> =
            terms.iter().filter(|term| term.is_diffuse()).map(flatten).collect();
        let sources = diffuse
            .iter()
            .filter_map(|(term, _)| term.lobe.cosine())
            .flat_map(|cosine| inference.light_sources(cosine));
        let lights = sources.filter_map(|source| owner(graph, source)).collect();
        let is_uniform = |leaf: &Value| {
            let is_color = graph[*leaf].shape.is_color()
                && graph
                    .constant(*leaf)
                    .is_none_or(|[r, g, b]| [g, b] != [r; 2] || (r != 1.0 && !is_power_of_pi(r)));
            is_color && (inference.facts.of(*leaf) - Uses::BINDING).is_empty()
        };
        let uniform =
            diffuse.iter().flat_map(|(_, leaves)| leaves).copied().filter(is_uniform).collect();
        Self {
            inference,
            terms,
            ambient: within(Lobe::Ambient),
            specular: within(Lobe::Specular),
            diffuse,
            lights,
            uniform,
        }
    }

    /// The colours that are the surface's, and whether that is a guess.
    fn surface_colors(&self) -> (BTreeSet<Value>, bool) {
        let Inference { graph, facts, reuses, .. } = self.inference;
        let all: BTreeSet<Value> = self
            .diffuse
            .iter()
            .flat_map(|(_, leaves)| leaves)
            .copied()
            .filter(|&leaf| graph[leaf].shape.is_color())
            .collect();
        let mut surface: BTreeSet<Value> =
            all.iter().copied().filter(|&leaf| self.is_painted_on(leaf)).collect();
        let scores: Vec<(i32, Value)> =
            self.uniform.iter().map(|&leaf| (self.score(leaf), leaf)).collect();
        surface.extend(scores.iter().filter(|(score, _)| *score > 0).map(|(_, leaf)| *leaf));

        let unnamed = || scores.iter().filter(|(_, leaf)| hint(graph, *leaf, 0) == 0);
        if surface.is_empty() {
            let likeliest = unnamed().filter(|(score, _)| *score > -4).max();
            surface.extend(likeliest.map(|(_, leaf)| *leaf));
            // A colour in the ambient light too may be the surface's, whatever it is called.
            let is_likely = |&leaf: &Value| {
                facts.has(leaf, Uses::TEXTURE)
                    || (*reuses && self.uniform.contains(&leaf) && self.ambient.contains(&leaf))
            };
            return (surface, likeliest.is_some() || all.iter().any(is_likely));
        }
        let is_guess = unnamed().any(|(score, _)| *score == 0)
            || unnamed().filter(|(score, _)| *score > 0).count() > 1;
        (surface, is_guess)
    }

    /// A texture, a vertex colour or a pattern.
    fn is_painted_on(&self, leaf: Value) -> bool {
        let Inference { graph, facts, .. } = self.inference;
        let uses = facts.of(leaf);
        match uses {
            _ if uses.intersects(Uses::SHADOW | Uses::ENVIRONMENT | Uses::VERTEX_LIGHT) => false,
            // A Fresnel term of one light.
            _ if uses.contains(Uses::UNCLEAR | Uses::LOOP | Uses::RAY) => false,
            _ if uses.intersects(Uses::RAY | Uses::LOOP) => {
                self.ambient.contains(&leaf) && hint(graph, leaf, 0) >= 0 && !graph.is_grey(leaf)
            }
            _ if uses.contains(Uses::NORMAL) && !uses.contains(Uses::TEXTURE) => {
                hint(graph, leaf, 0) >= 0 && self.is_in_all(leaf)
            }
            _ => {
                uses.intersects(Uses::TEXTURE | Uses::VARYING)
                    && (hint(graph, leaf, 0) >= 0 || self.ambient.contains(&leaf))
            }
        }
    }

    /// Positive for the surface's colour, and negative for a light's.
    fn score(&self, leaf: Value) -> i32 {
        let graph = self.inference.graph;
        let presence =
            |within: &HashSet<Value>, present: i32, absent: i32| match within.contains(&leaf) {
                true => present,
                false if within.iter().any(|&value| graph[value].shape.is_color()) => absent,
                false => 0,
            };
        let ambient = match presence(&self.ambient, 3, -2) {
            _ if self.has_folded_ambient(leaf) => 3,
            3 if self.is_bypassed(leaf) => 0,
            presence => presence,
        };
        let lobes: HashSet<_> = self
            .diffuse
            .iter()
            .filter(|(term, _)| !term.is_alternative)
            .map(|(term, _)| term.lobe)
            .collect();
        let lights = match lobes.len() {
            0 | 1 => 0,
            _ if self.is_bypassed(leaf) && self.is_in_all(leaf) => 0,
            _ if self.is_in_all(leaf) => 2,
            _ => -3,
        };
        let is_only_color = self.uniform.len() == 1 && words::is_named(graph, leaf, "color colour");
        6 * hint(graph, leaf, 0) + ambient + presence(&self.specular, -1, 0) + lights
            - 4 * i32::from(self.is_beside_light(leaf))
            + i32::from(is_only_color && ambient == 0)
    }

    /// Whether some ambient light reaches the surface's texture without this colour. Its place in
    /// another ambient term then shows nothing, since the floor of a ramp or a wrap counts as one.
    fn is_bypassed(&self, leaf: Value) -> bool {
        let graph = self.inference.graph;
        let is_texture = |other: &Value| {
            graph[*other].shape.is_color() && self.inference.has(*other, Uses::TEXTURE)
        };
        let bypasses = |term: &Term| {
            let factors: Vec<Value> =
                term.factors.iter().flat_map(|&factor| leaves(graph, factor)).collect();
            factors.iter().any(is_texture) && !factors.contains(&leaf)
        };
        self.inference.reuses
            && self.terms.iter().any(|term| term.lobe == Lobe::Ambient && bypasses(term))
    }

    fn is_in_all(&self, leaf: Value) -> bool {
        self.diffuse.iter().all(|(term, leaves)| term.is_alternative || leaves.contains(&leaf))
    }

    /// naga folds `COLOR * 0.1` into one constant.
    fn has_folded_ambient(&self, leaf: Value) -> bool {
        let graph = self.inference.graph;
        let mut factors = self.diffuse.iter().flat_map(|(_, leaves)| leaves);
        let is_sole = self.uniform.len() == 1
            && !factors.any(|&other| graph[other].shape.is_color() && self.is_painted_on(other));
        let Some([r, g, b]) = graph.constant(leaf).filter(|[r, g, b]| is_sole || r != g || g != b)
        else {
            return false;
        };
        let is_dimmed = |[x, y, z]: [f32; 3]| {
            x + y + z > 0.0
                && (r * y - g * x).abs() + (g * z - b * y).abs() + (b * x - r * z).abs() < 1e-5
        };
        let is_alone = self.ambient.iter().all(|&value| !self.uniform.contains(&value));
        is_alone
            && self
                .ambient
                .iter()
                .filter(|&&value| graph[value].shape.is_color())
                .filter_map(|&value| graph.constant(value))
                .any(is_dimmed)
    }

    /// Whether it lies in a struct that describes a light and little else.
    pub fn is_beside_light(&self, leaf: Value) -> bool {
        let graph = self.inference.graph;
        owner(graph, leaf).is_some_and(|whole| {
            self.lights.contains(&whole)
                && graph[whole].shape.members().iter().all(|(_, shape)| !shape.is_matrix())
                && self
                    .uniform
                    .iter()
                    .all(|&other| other == leaf || owner(graph, other) != Some(whole))
        })
    }

    fn is_weight(&self, leaf: Value) -> bool {
        let Inference { graph, facts, .. } = self.inference;
        let Node { op, operands, .. } = &graph[leaf];
        let is_dielectric = *op == Op::Binary(Subtract)
            && words::is_named(graph, graph.first(operands[1]), "metal");
        let is_shared = self.ambient.contains(&leaf)
            && facts.has(leaf, Uses::VARYING | Uses::BINDING)
            && self.is_in_all(leaf);
        let is_mapped =
            facts.has(leaf, Uses::TEXTURE | Uses::UV) && !facts.has(leaf, Uses::POSITION);
        let is_own = is_shared && (facts.has(leaf, Uses::VARYING) || hint(graph, leaf, 0) > 0);
        let is_coefficient = facts.has(leaf, Uses::BINDING)
            && words::path(graph, leaf).iter().any(|name| name.has("material mat kd albedo"))
            && self.is_in_all(leaf);
        self.is_of_the_surface(leaf) && (is_dielectric || is_own || is_mapped || is_coefficient)
    }

    /// Whether it is a scalar that owes nothing to any light.
    fn is_of_the_surface(&self, value: Value) -> bool {
        let Inference { graph, facts, .. } = self.inference;
        let local = Uses::BINDING | Uses::VARYING | Uses::TEXTURE | Uses::UV | Uses::POSITION;
        graph[value].shape.is_scalar()
            && local.contains(facts.of(value))
            && hint(graph, value, 0) >= 0
    }

    /// The largest parts of a product that are wholly the surface's.
    fn kept(&self, value: Value, surface: &BTreeSet<Value>, depth: usize) -> Vec<Value> {
        let graph = self.inference.graph;
        let Some(parts) = parts(graph, value).filter(|_| depth < MAX_DEPTH) else {
            return surface.get(&value).into_iter().copied().collect();
        };
        let kept: Vec<Value> =
            parts.iter().flat_map(|&part| self.kept(part, surface, depth + 1)).collect();
        // In `let base = texel * 0.8`, the constant is the surface's if the ambient light sees it too.
        let is_shared = self.ambient.contains(&value) && !kept.is_empty();
        let is_tone = |part: &Value| {
            graph
                .constant(*part)
                .is_some_and(|tone| tone == [1.0; 3] || (is_shared && TONES.contains(&tone[0])))
        };
        if parts.len() == 2
            && !kept.is_empty()
            && parts.iter().all(|part| kept.contains(part) || is_tone(part))
        {
            vec![value]
        } else {
            kept
        }
    }
}

/// The struct that a value is a member of.
fn owner(graph: &Graph, value: Value) -> Option<Value> {
    let value = graph.first(value);
    matches!(graph[value].op, Op::Member(_)).then(|| graph[value].operands[0])
}

/// 1 if its names are a surface's, and -1 if they are a light's.
pub(super) fn hint(graph: &Graph, value: Value, depth: usize) -> i32 {
    let names = words::names(graph, value);
    let verdict = |name: &Words| match name.is_light() {
        true => Some(-1),
        false => name
            .has("albedo base tint material mat object surface paint kd mesh model metal rough")
            .then_some(1),
    };
    let inherited = || {
        let follows = depth < 3
            && matches!(graph[value].op, Op::Binary(_) | Op::Choice | Op::Math(_) | Op::Splat);
        let colors =
            || super::terms::color_inputs(graph, value).filter(|&input| !graph.is_grey(input));
        // A blend of constants is whoever's decides it, as a sunset's colour is the sun's.
        let counts_all = graph.is_grey(value)
            || (graph.is_math(value, Math::Mix)
                && colors().all(|color| graph.constant(color).is_some()));
        let inputs = super::terms::color_inputs(graph, value)
            .filter(|&input| follows && (counts_all || !graph.is_grey(input)));
        inputs.map(|input| hint(graph, input, depth + 1)).sum::<i32>().signum()
    };
    let is_diffuse =
        || words::path(graph, value).iter().any(|name| name.has("diffuse")).then_some(1);
    names.iter().find_map(verdict).or_else(is_diffuse).unwrap_or_else(inherited)
}

impl Inference<'_> {
    /// The vectors in bindings that give the direction of a cosine's light.
    pub(super) fn light_sources(&self, cosine: Value) -> Vec<Value> {
        let (graph, Some(light)) = (self.graph, self.facts.vectors.light_of(cosine)) else {
            return Vec::new();
        };
        let is_read =
            |value: Value| matches!(graph[value].op, Op::Member(_) | Op::Global(_) | Op::Index);
        let mut sources = graph.search(light, MAX_SEARCH, |value, operand| {
            !is_read(value)
                && graph[operand].shape.is_color()
                && self.facts.vectors.kind(operand) != Kind::Point
        });
        sources.retain(|&value| is_read(value));
        sources
    }
}
