//! Tells the light's factors and switches from the surface's, where the dataflow alone does not.
//!
//! What scales or switches all that a light adds, and nothing else, is the light's. What scales
//! only a part of it, such as the highlight, is the surface's.

use std::collections::{BTreeSet, HashMap, HashSet};

use naga::BinaryOperator::{Multiply, Subtract};

use super::builder::number;
use super::light::{Light, Taint, atoms};
use crate::patch::analyse::flow::{Node, Op, Value};
use crate::patch::analyse::infer::albedo::{Albedo, Evidence, hint, leaves};
use crate::patch::analyse::infer::terms::{Lobe, Term, color_inputs};
use crate::patch::analyse::infer::{Inference, Uses, words};

const MAX_SEARCH: usize = 256;

pub(super) struct Ownership<'a> {
    inference: &'a Inference<'a>,
    evidence: &'a Evidence<'a>,
    /// The factors of the albedo.
    surface: HashSet<Value>,
    /// The factors of this light's diffuse terms, but for those that bypass the albedo, as a rim does.
    diffuse: HashSet<Value>,
    /// The factors and switches that all of its terms share.
    common: BTreeSet<Value>,
    /// Everything that meets a part of the BRDF in a product, a sum or a branch.
    candidates: BTreeSet<Value>,
}

impl<'a> Ownership<'a> {
    pub fn new(evidence: &'a Evidence<'a>, light: &Light, albedo: &Albedo, color: Value) -> Self {
        let (inference, graph) = (evidence.inference, evidence.inference.graph);
        let flat = |&product: &Value| leaves(graph, product);
        let is_its =
            |term: &&Term| matches!(term.lobe, Lobe::Diffuse(cosine) if light.responds(cosine));
        let surface: HashSet<Value> = albedo.colors.iter().flat_map(flat).collect();
        let factors = |term: &Term| Vec::from_iter(term.factors.iter().flat_map(flat));
        let (tinted, bare): (Vec<Vec<Value>>, Vec<Vec<Value>>) =
            (evidence.terms.iter().filter(is_its).map(factors))
                .partition(|factors| factors.iter().any(|factor| surface.contains(factor)));
        let diffuse = if tinted.is_empty() { bare } else { tinted }.into_iter().flatten().collect();
        let (common, candidates) = Default::default();
        let mut ownership = Self { inference, evidence, surface, diffuse, common, candidates };
        ownership.gather(light, color);
        ownership
    }

    fn gather(&mut self, light: &Light, color: Value) {
        let graph = self.inference.graph;
        let feeds = graph.ancestors([color]);
        let mut common: HashMap<Value, BTreeSet<Value>> = HashMap::new();
        for value in graph.values().filter(|&value| feeds[value.0] && light.responds(value)) {
            let Node { op, operands, .. } = &graph[value];
            let (lit, others): (Vec<Value>, Vec<Value>) =
                color_inputs(graph, value).partition(|&input| light.responds(input));
            let factors: Vec<Value> =
                others.iter().flat_map(|&other| leaves(graph, other)).collect();
            let switches = if *op == Op::Choice { atoms(graph, operands[2]) } else { Vec::new() };
            let sets = lit.iter().filter_map(|input| common.get(input)).cloned();
            let shared = match op {
                Op::Binary(Multiply) => sets.flatten().chain(factors.iter().copied()).collect(),
                // A factor within a ramp, such as its number of steps, does not scale the light.
                _ if light.has(value, Taint::RAMPED) && matches!(op, Op::Math(_)) => {
                    BTreeSet::new()
                }
                Op::Choice if lit.len() == 1 => {
                    sets.flatten().chain(switches.iter().copied()).collect()
                }
                _ => sets.reduce(|a, b| &a & &b).unwrap_or_default(),
            };
            common.insert(value, shared);
            if !takes_directions(op)
                && !operands.iter().any(|operand| light.spellings.contains_key(operand))
            {
                self.candidates.extend(factors.into_iter().chain(switches));
            }
        }
        self.common = common.remove(&color).unwrap_or_default();
    }

    /// The taints that the dataflow cannot give.
    pub fn seeds(&self, light: &Light) -> HashMap<Value, Taint> {
        let graph = self.inference.graph;
        let undecided = self.candidates.iter().filter(|&&value| {
            !light.has(value, Taint::LIGHT | Taint::RESPONDS) && !self.surface.contains(&value)
        });
        let lights = undecided.filter_map(|&value| match &graph[value].shape {
            shape if !shape.is_float() => self.is_switch(value).then_some((value, Taint::PROPERTY)),
            _ if number(graph, value).is_some() => {
                (hint(graph, value, 0) < 0).then_some((value, Taint::PROPERTY | Taint::RADIANCE))
            }
            _ if graph.is_grey(value) => {
                self.is_strength(value).then_some((value, Taint::PROPERTY))
            }
            _ => self.is_radiance(value).then_some((value, Taint::PROPERTY | Taint::RADIANCE)),
        });
        let mut seeds: HashMap<Value, Taint> = lights.collect();
        let fills = self.fill_lights(light, |leaf| {
            seeds.contains_key(&leaf) || light.has(leaf, Taint::RADIANCE)
        });
        seeds.extend(fills.into_iter().map(|cosine| (cosine, Taint::PLACE)));
        seeds.extend(self.surface.iter().map(|&leaf| (leaf, Taint::SURFACE)));
        seeds
    }

    /// The cosines of other lights that shine from the opposite side. Light that comes through a
    /// leaf does that too, but has the same colour.
    fn fill_lights(&self, light: &Light, is_the_lights: impl Fn(Value) -> bool) -> Vec<Value> {
        let Inference { graph, facts, .. } = self.inference;
        let colors = |term: &Term| -> Vec<Value> {
            let factors = term.factors.iter().flat_map(|&factor| leaves(graph, factor));
            factors.filter(|&leaf| !graph.is_grey(leaf) && is_the_lights(leaf)).collect()
        };
        let key = self.evidence.terms.iter().find(|term| term.lobe == Lobe::Diffuse(light.cosine));
        let key = key.map(colors).unwrap_or_default();
        let is_fill = |term: &&Term| {
            let vector = term.lobe.cosine().and_then(|cosine| facts.vectors.light_of(cosine));
            let is_opposite = vector.and_then(|vector| light.spellings.get(&vector)) == Some(&-1.0);
            is_opposite && !colors(term).iter().any(|color| key.contains(color))
        };
        self.evidence.terms.iter().filter(is_fill).filter_map(|term| term.lobe.cosine()).collect()
    }

    fn is_radiance(&self, color: Value) -> bool {
        let Inference { graph, facts, .. } = self.inference;
        let is_tinted = || {
            graph
                .search(color, MAX_SEARCH, |_, _| true)
                .iter()
                .any(|part| self.surface.contains(part))
        };
        let is_in_material =
            || words::path(graph, color).iter().skip(1).any(|whole| whole.has("material mat"));
        let is_named = || {
            hint(graph, color, 0) < 0
                && (self.common.contains(&color)
                    || self.diffuse.contains(&color)
                    || !is_in_material())
        };
        match facts.of(color) {
            _ if !graph[color].shape.is_color() || is_tinted() => false,
            uses if uses.intersects(Uses::RAY | Uses::NORMAL) => {
                is_named() && !uses.contains(Uses::UNCLEAR)
            }
            uses if uses.contains(Uses::TEXTURE) => is_named(),
            // What the diffuse term has and the albedo has not.
            _ if self.diffuse.contains(&color) => is_named() || !self.is_second_albedo(color),
            uses => {
                !uses.contains(Uses::VARYING)
                    && (is_named() || self.evidence.is_beside_light(color))
            }
        }
    }

    /// Whether a colour that tints only some diffuse terms is the surface's, as for scattering in skin.
    fn is_second_albedo(&self, color: Value) -> bool {
        let graph = self.inference.graph;
        let is_light = |other: &Value| !graph.is_grey(*other) && hint(graph, *other, 0) < 0;
        !self.common.contains(&color)
            && !self.evidence.is_beside_light(color)
            && (self.evidence.ambient.contains(&color) || self.common.iter().any(is_light))
    }

    fn is_strength(&self, scalar: Value) -> bool {
        let Inference { graph, facts, .. } = self.inference;
        // `1 - metallic` is the surface's, and `1 - ambient` the light's.
        let is_complement = graph[scalar].op == Op::Binary(Subtract)
            && graph.constant(graph[scalar].operands[0]) == Some([1.0; 3])
            && !self.evidence.ambient.contains(&graph.operand(scalar, 1));
        let is_common = self.common.contains(&scalar);
        match (facts.of(scalar), hint(graph, scalar, 0)) {
            (uses, _) if uses.is_empty() || words::is_named(graph, scalar, "exposure") => false,
            (_, -1) if is_common => true,
            (_, hint) if !is_common => hint < 0 && self.diffuse.contains(&scalar) && !is_complement,
            (_, 1) => false,
            _ if self.evidence.ambient.contains(&scalar) && !self.is_mask(scalar) => false,
            (Uses::BINDING, _) => !is_complement,
            (uses, _) => !is_complement && !uses.contains(Uses::UNCLEAR) && self.is_mask(scalar),
        }
    }

    /// Whether some ambient light reaches the same albedo without this factor.
    fn is_mask(&self, scalar: Value) -> bool {
        let graph = self.inference.graph;
        let lacks_it = |term: &Term| {
            let factors: Vec<Value> =
                term.factors.iter().flat_map(|&factor| leaves(graph, factor)).collect();
            factors.iter().any(|factor| self.surface.contains(factor)) && !factors.contains(&scalar)
        };
        self.evidence.terms.iter().any(|term| term.lobe == Lobe::Ambient && lacks_it(term))
    }

    fn is_switch(&self, atom: Value) -> bool {
        let Inference { graph, facts, .. } = self.inference;
        let reads = || graph.search(atom, 8, |value, _| !matches!(graph[value].op, Op::Member(_)));
        match self.common.contains(&atom) {
            true if facts.has(atom, Uses::COUNTER) || !facts.has(atom, Uses::VARYING) => true,
            // Where a pixel lies picks the lights of its cluster, and says nothing of its surface.
            true if facts.has(atom, Uses::POSITION | Uses::PROJECTION)
                && !facts.has(atom, Uses::TEXTURE | Uses::UV) =>
            {
                true
            }
            true => reads().into_iter().any(|read| hint(graph, read, 0) < 0),
            false => reads().into_iter().any(|read| {
                self.evidence.is_beside_light(read) && words::is_named(graph, read, "type kind")
            }),
        }
    }
}

/// Whether a node's operands are directions, and so cannot be a light's colour.
fn takes_directions(op: &Op) -> bool {
    use naga::MathFunction::{Cross, Dot, Reflect, Refract};
    matches!(op, Op::Math(Dot | Reflect | Refract | Cross))
}
