//! Scales a slice to gobo's units, in which a white matte surface returns `lux * n·l / π`.

use std::collections::HashMap;
use std::f64::consts::PI;

use naga::BinaryOperator::{Add, Divide, Multiply, Subtract};
use naga::MathFunction as Math;

use super::builder::number;
use super::light::Taint;
use super::slicer::Slicer;
use crate::patch::analyse::flow::{Node, Op, Value};
use crate::patch::analyse::infer::Uses;
use crate::patch::analyse::infer::albedo::{Evidence, TONES};
use crate::patch::analyse::infer::cosines::Reading;
use crate::patch::analyse::infer::words::Words;

const MAX_DEPTH: usize = 64;

/// The constant factors of a diffuse term.
#[derive(Clone, Copy)]
struct Gain {
    /// The power of π in them.
    pi: i32,
    /// The product of the rest, and of those among them that scale the bare cosine.
    tone: f64,
    strength: f64,
}

/// Follows the diffuse term through a slice, and on into the material's own graph.
struct Reader<'a> {
    slicer: &'a Slicer<'a>,
    evidence: &'a Evidence<'a>,
    is_colored: bool,
    /// By whether the node is in the slice.
    known: HashMap<(bool, Value), Option<Gain>>,
}

/// The factor for the slice's `root`. `is_colored` tells whether the light's colour is in a binding.
pub(super) fn scale(
    slicer: &Slicer<'_>,
    evidence: &Evidence<'_>,
    root: Value,
    is_colored: bool,
) -> f64 {
    let gain = Reader { slicer, evidence, is_colored, known: HashMap::new() }.gain(true, root, 0);
    let Some(Gain { pi, tone, strength }) =
        gain.filter(|_| slicer.inference.reading != Reading::Highlight)
    else {
        // A highlight with π in it is normalized, and so is in gobo's units already.
        let mut numbers = slicer.slice.values().filter_map(|value| slicer.slice.as_number(value));
        return if numbers.any(|number| Gain::of(number).pi != 0) { 1.0 } else { 1.0 / PI };
    };
    // Beside a light's own colour, a modest constant is the surface's. Otherwise it is the light's strength.
    let is_the_surfaces = (is_colored || pi == -1) && TONES.contains(&(tone as f32));
    let divisor = match is_the_surfaces {
        true if slicer.is_matte(root) => strength,
        true => 1.0,
        false => tone,
    };
    PI.powi(-1 - pi) / if divisor.is_normal() { divisor.abs() } else { 1.0 }
}

/// Whether a constant is π or its inverse.
pub(in crate::patch::analyse::infer) fn is_power_of_pi(constant: f32) -> bool {
    Gain::of(constant.into()).pi != 0
}

impl Gain {
    const ONE: Self = Self { pi: 0, tone: 1.0, strength: 1.0 };

    fn of(constant: f64) -> Self {
        let power =
            [1, -1].into_iter().find(|&power| (constant / PI.powi(power) - 1.0).abs() < 2e-3);
        power.map_or(Self { tone: constant, ..Self::ONE }, |pi| Self { pi, ..Self::ONE })
    }

    fn times(self, other: Self, power: i32) -> Self {
        Self {
            pi: self.pi + power * other.pi,
            tone: self.tone * other.tone.powi(power),
            strength: self.strength * other.strength,
        }
    }

    fn toneless(self) -> Self {
        Self { pi: self.pi, ..Self::ONE }
    }
}

impl Reader<'_> {
    /// `None` if the node is zero, or all highlight.
    fn gain(&mut self, is_slice: bool, value: Value, depth: usize) -> Option<Gain> {
        if let Some(&known) = self.known.get(&(is_slice, value)) {
            return known;
        }
        let gain = if depth < MAX_DEPTH { self.read(is_slice, value, depth) } else { None };
        self.known.insert((is_slice, value), gain);
        gain
    }

    fn read(&mut self, is_slice: bool, value: Value, depth: usize) -> Option<Gain> {
        let Slicer { inference, slice, origins, peaks, light, .. } = self.slicer;
        let graph = if is_slice { slice } else { inference.graph };
        if let Some(constant) = number(graph, value) {
            let is_grey_albedo = !is_slice && light.has(value, Taint::SURFACE);
            return (constant != 0.0)
                .then(|| if is_grey_albedo { Gain::ONE } else { Gain::of(constant) });
        }
        let origin = |node: Value| {
            origins.get(&node).copied().filter(|&origin| is_slice && light.responds(origin))
        };
        let is_glossy = origin(value).is_some_and(|origin| inference.has(origin, Uses::GLOSS));
        let peak = peaks.get(&value).filter(|_| is_slice);
        let is_shared = !is_slice && self.evidence.ambient.contains(&graph.core(value));
        let Node { op, operands, .. } = &graph[value];
        let mut of = |operand: Value| self.gain(is_slice, operand, depth + 1);
        let gain = match op {
            _ if peak.is_some() => {
                peak.filter(|_| !is_glossy).map(|&tone| Gain { tone, ..Gain::ONE })
            }
            &Op::Input(input) => return self.gain(false, input, depth + 1).or(Some(Gain::ONE)),
            Op::Global(name) if Words::of(name).0 == ["pi"] => Some(Gain::of(PI)),
            Op::Binary(Multiply) => Some(of(operands[0])?.times(of(operands[1])?, 1)),
            Op::Binary(Divide) => Some(of(operands[0])?.times(of(operands[1])?, -1)),
            Op::Splat | Op::Cast | Op::Swizzle(_) | Op::Compose | Op::Carried(_)
                if graph.constant(value).is_none() =>
            {
                Some(of(*operands.first()?)?)
            }
            // A sum such as `0.5 + 0.5 * x` says nothing of its size, but a 1/π in it still counts.
            Op::Binary(Add | Subtract) | Op::Choice | Op::Math(Math::Mix | Math::Max) => {
                let is_shaded = |side: Value| {
                    origin(side).is_some_and(|origin| inference.terms.is_diffuse(origin))
                };
                let sides = &operands[..if *op == Op::Binary(Subtract) { 1 } else { 2 }];
                // The constant in `max(x, 0.001)` only guards a division.
                let counts =
                    |side: &&Value| *op != Op::Math(Math::Max) || number(graph, **side).is_none();
                let gains = sides.iter().filter(counts).filter_map(|&side| {
                    of(side).map(|gain| if is_shaded(side) { gain } else { gain.toneless() })
                });
                Some(gains.max_by(|a, b| b.pi.cmp(&a.pi).then(a.tone.total_cmp(&b.tone)))?)
            }
            _ => None,
        };
        let is_cosine = graph[value].shape.is_scalar() && origin(value).is_some();
        let gain =
            gain.map(|gain| if is_cosine { Gain { strength: gain.tone, ..gain } } else { gain });
        // With no colour to carry it, a light's strength may scale the ambient light too.
        let is_albedo = |gain: &Gain| is_shared && (self.is_colored || gain.tone <= 1.0);
        gain.map(|gain| if is_albedo(&gain) { gain.toneless() } else { gain })
            .or((!is_glossy).then_some(Gain::ONE))
    }
}
