//! Works back from a material's output through its fog, exposure, tone mapping and gamma.
//!
//! A colour through which all the diffuse light passes is a post-dominator of it. The steps between
//! one and the next are taken off for as long as they are not part of the lighting.

use std::collections::BTreeSet;

use naga::BinaryOperator::{Add, Divide, Multiply, Subtract};
use naga::MathFunction as Math;

use super::Inference;
use super::albedo::{TONES, hint};
use super::cosines::Cosine;
use super::facts::Uses;
use super::terms::{Lobe, color_inputs};
use super::words::is_named;
use crate::patch::analyse::flow::{Graph, Node, Op, Value};

const MAX_STEPS: usize = 48;
const MAX_STEP_NODES: usize = 512;

/// The colours that light may be added to.
#[derive(Clone)]
pub(in crate::patch) struct Stages {
    /// Each gives the same picture. The last in the shader comes first.
    pub linear: Vec<Value>,
    /// Later ones, at which the light would miss only a scale, such as the exposure.
    pub scaled: Vec<Value>,
    /// Whether anything is done to the colour afterwards.
    pub is_graded: bool,
}

/// The nodes from one post-dominator down to the next.
struct Step {
    nodes: Vec<Value>,
    inner: Value,
}

/// What a step does. One that does several things counts as the last of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Effect {
    Add,
    /// By a scalar that is a tone curve's only if one follows.
    Constant,
    Scale,
    Clamp,
    Fog,
    /// By a colour that no texture gives.
    Tint,
    Lighting,
    Curve,
}

impl Inference<'_> {
    /// The stages of a colour that has a diffuse term.
    pub(super) fn lit_stages(&self, color: Value) -> Stages {
        let steps = steps(self.graph, color, |value| self.terms.is_diffuse(value));
        let effects: Vec<Effect> = steps.iter().map(|step| self.effect(step)).collect();
        // How many steps lie after the lighting.
        let mut graded = 0;
        for (index, (&effect, step)) in effects.iter().zip(&steps).enumerate() {
            match effect {
                Effect::Curve | Effect::Fog | Effect::Scale => graded = index + 1,
                Effect::Clamp if graded == index => graded = index + 1,
                Effect::Constant
                    if graded == index && effects[..index].contains(&Effect::Curve) =>
                {
                    graded = index + 1
                }
                Effect::Add | Effect::Clamp | Effect::Constant => {}
                Effect::Tint | Effect::Lighting
                    if self.terms.is_curved(step.inner) && !self.is_textured(step) => {}
                Effect::Tint | Effect::Lighting => break,
            }
        }
        let cut = |index: usize| index.checked_sub(1).map_or(color, |above| steps[above].inner);
        let sums = effects[graded..].iter().take_while(|effect| **effect == Effect::Add).count();
        let scales =
            effects[..graded].iter().rev().take_while(|effect| **effect <= Effect::Scale).count();
        Stages {
            linear: (graded..=graded + sums).map(cut).collect(),
            scaled: (graded - scales..graded).rev().map(cut).collect(),
            is_graded: graded > 0,
        }
    }

    /// With no lighting to go by, only what is plainly a tone curve, gamma or fog is taken off.
    pub(super) fn unlit_stages(&self, color: Value) -> Stages {
        let graph = self.graph;
        let (mut linear, mut value) = (color, color);
        for _ in 0..MAX_STEPS {
            if let Some(inner) = self.under_fog(value).or_else(|| under_exponential(graph, value)) {
                (linear, value) = (inner, inner);
                continue;
            }
            let carries = |input: Value| {
                let is_component =
                    matches!(graph[input].op, Op::Swizzle(_)) || graph[input].shape.is_color();
                is_component && graph[input].op != Op::Splat && graph.constant(input).is_none()
            };
            let Some(step) = step(graph, value, carries) else { break };
            let is_neutral = |&node: &Value| {
                matches!(
                    graph[node].op,
                    Op::Math(Math::Saturate | Math::Clamp | Math::Min | Math::Max)
                )
            };
            // Nothing decodes a colour that is already lit.
            let is_lit = self.facts.has(step.inner, Uses::ANY_LIGHT);
            let is_gamma = |node: Value| {
                is_lit
                    && graph.is_math(node, Math::Pow)
                    && self.is_uniform_gamma(graph.operand(node, 1))
            };
            if step.nodes.iter().any(|&node| encodes(graph, node, carries) || is_gamma(node)) {
                linear = step.inner;
            } else if !step.nodes.iter().all(is_neutral) {
                break;
            }
            value = step.inner;
        }
        Stages { linear: vec![linear], scaled: Vec::new(), is_graded: linear != color }
    }

    fn is_uniform_gamma(&self, exponent: Value) -> bool {
        self.facts.of(exponent) == Uses::BINDING
    }

    /// The colour under a fog, which a branch may switch off.
    fn under_fog(&self, value: Value) -> Option<Value> {
        if self.graph[value].op != Op::Choice {
            return self.under_fog_mix(value);
        }
        let [a, b] = [0, 1].map(|index| self.graph.operand(value, index));
        [(a, b), (b, a)]
            .into_iter()
            .find_map(|(fogged, clear)| self.under_fog_mix(fogged).filter(|&inner| inner == clear))
    }

    fn under_fog_mix(&self, value: Value) -> Option<Value> {
        let graph = self.graph;
        let [a, b, amount] = graph
            .is_math(value, Math::Mix)
            .then(|| [0, 1, 2].map(|index| graph.operand(value, index)))?;
        let is_fog = |side: Value| is_named(graph, side, "fog haze");
        match (is_fog(a), is_fog(b) || is_fog(amount) || self.facts.has(amount, Uses::DEPTH)) {
            (true, _) => Some(b),
            (_, true) => Some(a),
            _ => None,
        }
    }

    fn effect(&self, step: &Step) -> Effect {
        let effects = step.nodes.iter().map(|&node| self.effect_of(node, step.inner));
        match effects.max().unwrap_or(Effect::Add) {
            Effect::Constant | Effect::Scale | Effect::Tint if self.is_shadow_test(step) => {
                Effect::Lighting
            }
            Effect::Tint if self.is_optional_tint(step) => Effect::Fog,
            effect => effect,
        }
    }

    /// Whether the material's own light decides if the step applies: `if shadowed { color *= 0.5; }`.
    fn is_shadow_test(&self, step: &Step) -> bool {
        step.nodes.iter().any(|&node| self.is_decided_by_light(node))
    }

    pub(super) fn is_decided_by_light(&self, choice: Value) -> bool {
        let Node { op, operands, .. } = &self.graph[choice];
        let is_lit = |&condition: &Value| self.facts.has(condition, Uses::SHADOW | Uses::COSINE);
        *op == Op::Choice && operands.get(2).is_some_and(is_lit)
    }

    /// A tint that a branch or a `mix` can bypass is no factor of the albedo. Light goes through it, as through fog.
    fn is_optional_tint(&self, step: &Step) -> bool {
        let bypasses = |&node: &Value| {
            matches!(self.graph[node].op, Op::Choice | Op::Math(Math::Mix))
                && self.terms.inputs(node).any(|input| input == step.inner)
        };
        let mut inputs = step.nodes.iter().flat_map(|&node| self.terms.inputs(node));
        step.nodes.iter().any(bypasses)
            && inputs
                .all(|input| self.terms.is_diffuse(input) || !self.is_the_lights(input, step.inner))
    }

    fn effect_of(&self, node: Value, inner: Value) -> Effect {
        let (graph, op) = (self.graph, &self.graph[node].op);
        let (shaded, others): (Vec<Value>, Vec<Value>) =
            self.terms.inputs(node).partition(|&input| self.terms.is_diffuse(input));
        match (op, &others[..]) {
            _ if self.terms.is_curve(node) => Effect::Curve,
            // The highlight must be in the colour that is sliced.
            _ if self.reuses && others.iter().any(|&other| self.brings_highlight(other, inner)) => {
                Effect::Lighting
            }
            (Op::Binary(Add | Subtract), [_]) | (Op::Choice, []) | (Op::Carried(_), _) => {
                Effect::Add
            }
            (Op::Binary(Multiply | Divide), &[factor]) if graph.is_grey(factor) => {
                self.scale(factor, inner)
            }
            (Op::Binary(Multiply | Divide), [_]) => Effect::Tint,
            (Op::Math(Math::Max), &[floor]) if graph.constant(floor) == Some([0.0; 3]) => {
                Effect::Add
            }
            (Op::Math(Math::Min | Math::Clamp | Math::Saturate), _) => Effect::Clamp,
            (Op::Math(Math::Mix), _) => {
                let amount = graph.operand(node, 2);
                let is_fog = others.iter().any(|&other| is_named(graph, other, "fog haze"));
                if shaded.contains(&amount) || (!is_fog && self.is_the_lights(amount, inner)) {
                    Effect::Lighting
                } else {
                    Effect::Fog
                }
            }
            // A constant where the colour is not drawn takes nothing from the light.
            (Op::Choice, &[other])
                if self.terms.is_curved(shaded[0]) && graph.constant(other).is_some() =>
            {
                Effect::Add
            }
            _ => Effect::Lighting,
        }
    }

    /// Whether a value has a highlight that the colour lacks.
    fn brings_highlight(&self, value: Value, color: Value) -> bool {
        let is_new = || {
            let [own, known] = [value, color].map(|root| self.graph.ancestors([root]));
            let mut cosines = self.facts.vectors.cosines.iter();
            cosines
                .any(|(at, cosine)| matches!(cosine, Cosine::Glossy) && own[at.0] && !known[at.0])
        };
        self.terms.is_glossy(value) && (!self.terms.is_glossy(color) || is_new())
    }

    fn scale(&self, factor: Value, inner: Value) -> Effect {
        let has_ambient = self.terms.of(inner).iter().any(|term| term.lobe == Lobe::Ambient);
        let factor = self.graph.first(factor);
        match self.graph.constant(factor) {
            _ if self.terms.is_curved(inner) || is_named(self.graph, factor, "exposure") => {
                Effect::Scale
            }
            _ if self.is_the_lights(factor, inner) => Effect::Lighting,
            Some([tone, ..]) if has_ambient && TONES.contains(&tone) => Effect::Scale,
            Some(_) if has_ambient => Effect::Constant,
            None if has_ambient || self.facts.has(factor, Uses::RAY | Uses::DEPTH) => Effect::Scale,
            _ => Effect::Lighting,
        }
    }

    /// Whether a scalar is the shadow, the falloff or the strength of the material's own light.
    fn is_the_lights(&self, factor: Value, lit: Value) -> bool {
        let graph = self.graph;
        if graph
            .search(factor, 8, |_, _| true)
            .into_iter()
            .any(|part| is_named(graph, part, "fog haze"))
        {
            return false;
        }
        let shares_source = || {
            let sources: BTreeSet<Value> = self
                .terms
                .of(lit)
                .iter()
                .filter_map(|term| term.lobe.cosine())
                .flat_map(|cosine| self.light_sources(cosine))
                .collect();
            graph
                .search(factor, MAX_STEP_NODES, |_, _| true)
                .iter()
                .any(|value| sources.contains(value))
        };
        self.facts.has(factor, Uses::SHADOW | Uses::COSINE | Uses::LOOP | Uses::VERTEX_LIGHT)
            || hint(graph, factor, 0) < 0
            || (self.facts.has(factor, Uses::RAY) && shares_source())
    }

    fn is_textured(&self, step: &Step) -> bool {
        let mut inputs = step.nodes.iter().flat_map(|&node| self.terms.inputs(node));
        inputs.any(|input| {
            !self.terms.is_diffuse(input)
                && !self.graph.is_grey(input)
                && self.facts.has(input, Uses::TEXTURE)
        })
    }
}

fn steps(graph: &Graph, color: Value, carries: impl Fn(Value) -> bool + Copy) -> Vec<Step> {
    std::iter::successors(step(graph, color, carries), |last| step(graph, last.inner, carries))
        .take(MAX_STEPS)
        .collect()
}

/// Follows every path down from `outer`, latest node first, until they all meet in one colour.
fn step(graph: &Graph, outer: Value, carries: impl Fn(Value) -> bool) -> Option<Step> {
    let (mut frontier, mut nodes) = (BTreeSet::from([outer]), Vec::new());
    while nodes.len() < MAX_STEP_NODES {
        let value = frontier.pop_last()?;
        if value != outer && frontier.is_empty() && graph[value].shape.is_color() {
            return Some(Step { nodes, inner: value });
        }
        let mut inputs = color_inputs(graph, value).filter(|&input| carries(input)).peekable();
        inputs.peek()?;
        frontier.extend(inputs);
        nodes.push(value);
    }
    None
}

/// Whether a node is part of a tone curve or of gamma encoding. Decoding raises to a power above 1.
fn encodes(graph: &Graph, node: Value, carries: impl Fn(Value) -> bool) -> bool {
    let Node { op, operands, .. } = &graph[node];
    match op {
        Op::Math(Math::Pow) => graph
            .constant(operands[1])
            .map_or_else(|| is_reciprocal(graph, operands[1]), |[exponent, ..]| exponent < 1.0),
        Op::Math(Math::Sqrt) => true,
        Op::Binary(Divide) => operands.iter().all(|&operand| carries(graph.core(operand))),
        _ => false,
    }
}

/// The `x` of `1 - exp(-x)`, with or without an exposure.
fn under_exponential(graph: &Graph, value: Value) -> Option<Value> {
    let power = (graph[value].op == Op::Binary(Subtract)).then(|| graph.operand(value, 1))?;
    let exponent = graph.is_math(power, Math::Exp).then(|| graph.operand(power, 0))?;
    let mut parts =
        graph.search(exponent, 2, |_, operand| graph[operand].shape.is_color()).into_iter();
    parts.find(|&part| graph[part].op == Op::Negate).map(|negated| graph.operand(negated, 0))
}

fn is_reciprocal(graph: &Graph, exponent: Value) -> bool {
    let exponent =
        if graph[exponent].op == Op::Splat { graph.operand(exponent, 0) } else { exponent };
    graph[exponent].op == Op::Binary(Divide)
        && graph.constant(graph[exponent].operands[0]) == Some([1.0; 3])
}
