//! Multiplies each lit value out into a sum of products: ambient, diffuse and specular terms.

use std::collections::HashMap;
use std::rc::Rc;

use naga::BinaryOperator::{Add, Divide, Multiply, Subtract};
use naga::MathFunction as Math;

use super::cosines::{Cosine, Reading};
use super::facts::{Facts, Uses};
use crate::patch::analyse::flow::{Graph, Node, Op, Value};

/// These keep the work on each value constant.
const MAX_TERMS: usize = 48;
const MAX_FACTORS: usize = 16;

/// In the order in which terms are kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Lobe {
    /// Rises with this cosine.
    Diffuse(Value),
    /// Has no cosine.
    Ambient,
    Specular,
    /// Depends on a cosine in some other way, as a Fresnel term does.
    Other,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Term {
    pub lobe: Lobe,
    /// None of these depends on a cosine.
    pub factors: Vec<Value>,
    /// The `t` of `mix(this, highlight, t)`.
    pub complement: Option<Value>,
    /// Whether a branch chooses between this and other diffuse terms.
    pub is_alternative: bool,
}

#[derive(Clone)]
struct Sum {
    terms: Rc<[Term]>,
    /// The first shaded colour that it is, or comes from.
    color: Option<Value>,
    /// Whether a tone curve has been applied to that colour.
    is_curved: bool,
    /// The first diffuse cosine that it is made from.
    cosine: Option<Value>,
}

pub(super) struct Terms<'a> {
    graph: &'a Graph,
    sums: HashMap<Value, Sum>,
}

impl Lobe {
    pub fn cosine(self) -> Option<Value> {
        if let Self::Diffuse(cosine) = self { Some(cosine) } else { None }
    }
}

impl Term {
    fn new(lobe: Lobe, factors: Vec<Value>) -> Self {
        Self { lobe, factors, complement: None, is_alternative: false }
    }

    pub fn is_diffuse(&self) -> bool {
        matches!(self.lobe, Lobe::Diffuse(_))
    }

    fn times(&self, other: &Self) -> Self {
        let lobe = match (self.lobe, other.lobe) {
            (Lobe::Specular, _) | (_, Lobe::Specular) => Lobe::Specular,
            (Lobe::Other, _) | (_, Lobe::Other) => return Self::new(Lobe::Other, Vec::new()),
            (a, b) => a.min(b),
        };
        let factors =
            self.factors.iter().chain(&other.factors).copied().take(MAX_FACTORS).collect();
        Self {
            lobe,
            factors,
            complement: self.complement.or(other.complement),
            is_alternative: self.is_alternative || other.is_alternative,
        }
    }
}

impl<'a> Terms<'a> {
    pub fn new(graph: &'a Graph, facts: &Facts, reading: Reading) -> Self {
        let mut all = Self { graph, sums: HashMap::new() };
        for value in graph
            .values()
            .filter(|&value| graph.core(value) == value && facts.has(value, Uses::COSINE))
        {
            let mut terms = match facts.vectors.cosines.get(&value) {
                Some(Cosine::Diffuse { .. } | Cosine::Interpolated(_)) => {
                    vec![Term::new(Lobe::Diffuse(value), Vec::new())]
                }
                Some(Cosine::Glossy) => vec![Term::new(Lobe::Specular, Vec::new())],
                _ => all.expand(value),
            };
            let inputs = || all.inputs(value).filter_map(|input| all.sums.get(&input));
            let own = facts.vectors.light_of(value).map(|_| value);
            let cosine = own.or_else(|| inputs().find_map(|sum| sum.cosine));
            for term in terms
                .iter_mut()
                .filter(|term| reading == Reading::Highlight && term.lobe >= Lobe::Specular)
            {
                term.lobe = cosine.map_or(Lobe::Specular, Lobe::Diffuse);
            }
            terms.sort_unstable();
            terms.dedup();
            terms.truncate(MAX_TERMS);
            let is_diffuse = terms.first().is_some_and(Term::is_diffuse)
                && !facts.vectors.cosines.contains_key(&value);
            let is_vector = graph[value].shape.is_color()
                && !matches!(graph[value].op, Op::Splat | Op::Compose);
            let earlier = inputs().filter_map(|sum| sum.color).min();
            let color = earlier.or(is_vector.then_some(value)).filter(|_| is_diffuse);
            let is_curved =
                color.is_some() && (all.is_curve(value) || inputs().any(|sum| sum.is_curved));
            all.sums.insert(value, Sum { terms: terms.into(), color, is_curved, cosine });
        }
        all
    }

    pub fn of(&self, value: Value) -> Rc<[Term]> {
        let graph = self.graph;
        match self.sums.get(&graph.core(value)) {
            Some(sum) => sum.terms.clone(),
            None if graph.constant(graph.first(value)) == Some([0.0; 3]) => Rc::new([]),
            None => Rc::new([Term::new(Lobe::Ambient, vec![graph.first(value)])]),
        }
    }

    pub fn is_diffuse(&self, value: Value) -> bool {
        self.sum(value).is_some_and(|sum| sum.terms.first().is_some_and(Term::is_diffuse))
    }

    pub fn is_glossy(&self, value: Value) -> bool {
        self.sum(value).is_some_and(|sum| sum.terms.iter().any(|term| term.lobe == Lobe::Specular))
    }

    pub fn is_curved(&self, value: Value) -> bool {
        self.sum(value).is_some_and(|sum| sum.is_curved)
    }

    fn is_color(&self, value: Value) -> bool {
        self.sum(value).is_some_and(|sum| sum.color.is_some())
    }

    fn sum(&self, value: Value) -> Option<&Sum> {
        self.sums.get(&self.graph.core(value))
    }

    /// The cores of the operands that give a value its colour.
    pub fn inputs(&self, value: Value) -> impl Iterator<Item = Value> + use<'a> {
        color_inputs(self.graph, value)
    }

    /// Whether a node does to a shaded colour what light cannot simply be added after.
    pub fn is_curve(&self, value: Value) -> bool {
        let Node { op, operands, shape } = &self.graph[value];
        let is_color = |index: usize| self.is_color(operands[index]);
        match op {
            Op::Math(Math::Pow | Math::Sqrt) if shape.is_color() => self.is_diffuse(operands[0]),
            Op::Math(
                Math::Min
                | Math::Max
                | Math::Clamp
                | Math::Saturate
                | Math::Abs
                | Math::Mix
                | Math::Fma,
            ) => false,
            Op::Math(_) | Op::Sample(_) | Op::Swizzle(_) => {
                self.inputs(value).any(|input| self.is_color(input))
            }
            Op::Negate => is_color(0),
            Op::Binary(Subtract) => is_color(1) && !is_color(0),
            Op::Binary(Divide) => is_color(1),
            Op::Binary(Multiply) if self.graph.is_transform(value) => is_color(0) || is_color(1),
            // Two different colours may be the light that arrives, and a BRDF with a cosine in it.
            Op::Binary(Multiply) => {
                let [a, b] =
                    [0, 1].map(|index| self.sum(operands[index]).and_then(|sum| sum.color));
                a.is_some() && a == b
            }
            _ => false,
        }
    }

    fn expand(&self, value: Value) -> Vec<Term> {
        let Node { op, operands, .. } = &self.graph[value];
        let of = |index: usize| self.of(operands[index]);
        let is_lit = |index: usize| self.sum(operands[index]).is_some();
        if self.is_curve(value) {
            let shaded = self.inputs(value).find(|&input| self.is_diffuse(input));
            return shaded
                .map_or_else(|| self.summary(value, false), |input| self.of(input).to_vec());
        }
        match op {
            Op::Binary(Add) | Op::Math(Math::Max) => [of(0), of(1)].concat(),
            Op::Binary(Subtract) if self.is_color(operands[1]) => [of(0), of(1)].concat(),
            Op::Binary(Subtract) if !is_lit(1) && self.is_diffuse(operands[0]) => of(0).to_vec(),
            Op::Binary(Subtract) => [&of(0)[..], &self.summary(value, false)].concat(),
            Op::Binary(Multiply) => product(&of(0), &of(1)),
            Op::Binary(Divide) if is_lit(1) => self.summary(value, false),
            Op::Binary(Divide) => of(0).to_vec(),
            Op::Math(Math::Fma) => [&product(&of(0), &of(1))[..], &of(2)].concat(),
            Op::Math(Math::Mix) if is_lit(2) => [&of(0)[..], &product(&of(1), &of(2))].concat(),
            Op::Math(Math::Mix)
                if is_lit(1) && of(1).iter().all(|term| term.lobe >= Lobe::Specular) =>
            {
                let complement = Some(self.graph.first(operands[2]));
                let weighted = |term: &Term| Term { complement, ..term.clone() };
                of(0).iter().map(weighted).chain(of(1).iter().cloned()).collect()
            }
            Op::Math(Math::Mix) => [of(0), of(1)].concat(),
            Op::Math(Math::Clamp) => [of(0), of(1)].concat(),
            Op::Math(Math::Min) => of(usize::from(!is_lit(0))).to_vec(),
            Op::Math(Math::Pow) if is_lit(0) => self.power(value),
            Op::Math(Math::Saturate | Math::Abs)
            | Op::Splat
            | Op::Cast
            | Op::Carried(_)
            | Op::Negate => of(0).to_vec(),
            Op::Choice if is_lit(0) || is_lit(1) => self.alternatives(of(0), of(1)),
            Op::Choice => {
                product(&[of(0), of(1)].concat(), &self.summary(operands[operands.len() - 1], true))
            }
            Op::Compose => self.inputs(value).flat_map(|input| self.of(input).to_vec()).collect(),
            Op::Swizzle(pattern) if pattern[0] == 3 => self.summary(value, false),
            Op::Math(
                Math::Step | Math::SmoothStep | Math::Floor | Math::Ceil | Math::Round | Math::Sqrt,
            )
            | Op::Binary(_)
            | Op::Swizzle(_)
            | Op::Sample(_)
            | Op::Index => self.summary(value, true),
            _ => self.summary(value, false),
        }
    }

    /// One term that stands for a function of the operands. It stays diffuse if that function `rises`.
    fn summary(&self, value: Value, rises: bool) -> Vec<Term> {
        let sums = self.graph[value].operands.iter().filter_map(|&operand| self.sum(operand));
        let lobes: Vec<Lobe> =
            sums.flat_map(|sum| sum.terms.iter().map(|term| term.lobe)).collect();
        let lobe = match lobes.iter().min() {
            _ if lobes.contains(&Lobe::Specular) => Lobe::Specular,
            Some(&diffuse @ Lobe::Diffuse(_)) if rises => diffuse,
            _ => Lobe::Other,
        };
        vec![Term::new(lobe, Vec::new())]
    }

    /// Half-Lambert squares its cosine. A higher power makes a highlight.
    fn power(&self, value: Value) -> Vec<Term> {
        let [base, exponent] = [0, 1].map(|index| self.graph[value].operands[index]);
        match self.graph.constant(exponent) {
            Some([exponent, ..]) if exponent <= 2.0 => self.summary(value, true),
            _ if self.is_diffuse(base) => vec![Term::new(Lobe::Specular, Vec::new())],
            _ => self.summary(value, false),
        }
    }

    fn alternatives(&self, a: Rc<[Term]>, b: Rc<[Term]>) -> Vec<Term> {
        let has_own = |one: &[Term], other: &[Term]| {
            one.iter().any(|term| term.is_diffuse() && !other.contains(term))
        };
        let differ = has_own(&a, &b) && has_own(&b, &a);
        let mark = |term: &Term| Term {
            is_alternative: term.is_alternative || (differ && term.is_diffuse()),
            ..term.clone()
        };
        a.iter().chain(b.iter()).map(mark).collect()
    }
}

/// Leaves out a condition, an alpha and a sampler.
pub(super) fn color_inputs(graph: &Graph, value: Value) -> impl Iterator<Item = Value> {
    let Node { op, operands, .. } = &graph[value];
    let wanted = match op {
        Op::Choice => 0..2,
        Op::Sample(_) => 1..2,
        Op::Compose => 0..operands.len().min(3),
        Op::Swizzle(pattern) if pattern[..] == [3] => 0..0,
        Op::Varying { .. } => 0..0,
        _ => 0..operands.len(),
    };
    operands[wanted].iter().map(|&operand| graph.core(operand))
}

fn product(left: &[Term], right: &[Term]) -> Vec<Term> {
    left.iter().flat_map(|a| right.iter().map(|b| a.times(b))).collect()
}
