//! Tests a slice against the material that it came from, by evaluating both with seeded inputs.

use gobo_math::glam::DVec3;
use naga::BinaryOperator::{Add, Subtract};
use naga::MathFunction as Math;

use super::builder::number;
use super::light::Taint;
use super::slicer::Slicer;
use crate::patch::analyse::evaluate::{Numbers, Pin, Pins, Run, hash};
use crate::patch::analyse::flow::{Node, Op, Shape, Value};
use crate::patch::analyse::infer::Uses;
use crate::patch::analyse::infer::vectors::bare;

const SEEDS: u64 = 8;
const TOLERANCE: f64 = 1e-3;

/// Why a slice is not used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::patch) enum Fault {
    /// The material responds to its own light in another way.
    Differs,
    /// The slice changes with the material's own lights.
    Depends,
    /// No input gave any light.
    Dark,
    /// It has a loop or an operation that cannot be copied, or is too deep.
    Opaque,
}

/// One set of inputs, with the material's own light in two places.
struct Trial<'a> {
    slicer: &'a Slicer<'a>,
    seed: u64,
    /// For each place, the light's vector and what puts the light there.
    places: [(DVec3, Pins); 2],
    /// Faces both, so that there is light to compare.
    normal: DVec3,
}

impl Slicer<'_> {
    /// Whether `root` is what the material's own light adds to `color`.
    ///
    /// `others` are the reads of bindings that place the material's other lights.
    pub fn check(&self, root: Value, color: Value, others: &[Value]) -> Result<(), Fault> {
        let parts = self.slice.search(root, usize::MAX, |_, _| true);
        let mut is_lit = false;
        for trial in (0..SEEDS).map(|seed| Trial::new(self, seed)) {
            let responses = trial.responses(root, trial.pins(0));
            is_lit |= responses.iter().any(|response| response.max_element() > 0.0);
            trial.follows_its_own_light(color, responses).then_some(()).ok_or(Fault::Differs)?;
            trial.ignores_its_own_lights(root, others).then_some(()).ok_or(Fault::Depends)?;
        }
        is_lit.then_some(()).ok_or(Fault::Dark)?;
        parts
            .iter()
            .any(|&part| self.slice[part].op == Op::ToLight)
            .then_some(())
            .ok_or(Fault::Differs)
    }

    /// Seeded inputs set few flags and are all below 1. So this tosses a coin for each of the surface's
    /// switches, and gives a ramp a few steps.
    fn switches(&self, seed: u64) -> Pins {
        let toss = |node: Value| match self.slice[node] {
            Node { op: Op::Input(input), shape: Shape::BOOL, .. } => {
                Some((input, Pin::To(((hash((seed, input.0 as u64)) % 2) as f64).into())))
            }
            _ => None,
        };
        let steps = |node: Value| {
            let product =
                self.slice.is_math(node, Math::Floor).then(|| self.slice.operand(node, 0))?;
            self.slice[product].operands.iter().find_map(|&factor| match self.slice[factor].op {
                Op::Input(input) => Some((input, Pin::To(4.0.into()))),
                _ => None,
            })
        };
        self.slice.values().filter_map(|node| toss(node).or_else(|| steps(node))).collect()
    }

    /// Whether no light from behind the surface adds anything.
    pub fn is_opaque(&self, root: Value) -> bool {
        let is_raw = |node: &Value| {
            self.origins.get(node).is_some_and(|&origin| {
                self.light.has(origin, Taint::RAW) && !self.inference.has(origin, Uses::GLOSS)
            })
        };
        // Seeded inputs are positive, and a true one may move a ramp's edge to the back.
        let is_shifted = |&node: &Value| {
            let Node { op, operands, shape } = &self.slice[node];
            let is_free =
                |operand: &Value| !is_raw(operand) && number(&self.slice, *operand).is_none();
            let shifts = *shape == Shape::BOOL
                || matches!(
                    op,
                    Op::Binary(Add | Subtract) | Op::Math(Math::Step | Math::SmoothStep)
                );
            shifts && operands.iter().any(is_raw) && operands.iter().any(is_free)
        };
        if self.slice.search(root, usize::MAX, |_, _| true).iter().any(is_shifted) {
            return false;
        }
        let is_dark = |response: &DVec3| !response.cmpgt(DVec3::splat(1e-6)).any();
        (0..SEEDS).all(|seed| {
            [-0.02, -0.7].iter().all(|&cosine| self.ring(root, seed, cosine).iter().all(is_dark))
        })
    }

    /// Whether it is in proportion to the cosine.
    pub fn is_matte(&self, root: Value) -> bool {
        (0..SEEDS).all(|seed| {
            let head_on = self.ring(root, seed, 1.0)[0];
            let follows = |cosine: f64| {
                self.ring(root, seed, cosine)
                    .map(|response| agree(response, head_on * cosine, head_on.max_element()))
            };
            [0.3, 0.8].into_iter().flat_map(follows).all(|agrees| agrees)
        })
    }

    /// The responses to four lights round the normal, each at that cosine to it.
    fn ring(&self, root: Value, seed: u64, cosine: f64) -> [DVec3; 4] {
        let mut run = match seed % 2 {
            0 => self.light.head_on(self.inference, seed, self.switches(seed)),
            _ => Run::new(self.inference.graph, seed, self.switches(seed)),
        };
        let normal = run.get(self.light.normal).xyz().normalize_or(DVec3::Z) * self.facing;
        let (tangent, bitangent) = normal.any_orthonormal_pair();
        [tangent, -tangent, bitangent, -bitangent].map(|aside| {
            let direction = normal * cosine + aside * (1.0 - cosine * cosine).sqrt();
            run.slice(&self.slice, root, direction.into()).xyz()
        })
    }
}

fn random(key: impl std::hash::Hash) -> Numbers {
    Numbers::seeded(hash(key), &Shape::VEC3)
}

fn reseeded(seed: u64, values: impl IntoIterator<Item = Value>) -> Pins {
    values.into_iter().map(|value| (value, Pin::To(random((seed, value.0 as u64))))).collect()
}

fn agree(a: DVec3, b: DVec3, size: f64) -> bool {
    (a - b).abs().max_element() <= TOLERANCE * size + 1e-9
}

impl<'a> Trial<'a> {
    /// The light is moved by its bindings, so that a use of them which the slice missed shows.
    fn new(slicer: &'a Slicer<'a>, seed: u64) -> Self {
        let (graph, light) = (slicer.inference.graph, slicer.light);
        let places = [0, 1].map(|place| {
            let moved = reseeded(2 * seed + place, light.sources.iter().copied());
            let vector = match moved.is_empty() {
                true => random((seed, place)),
                false => Run::new(graph, seed, moved.clone()).get(light.vector),
            };
            (vector.xyz().normalize_or(DVec3::Z), moved)
        });
        let eye = light.facing_the_eye(slicer.inference, &mut Run::new(graph, seed, Pins::new()));
        let between = places[0].0
            + places[1].0
            + eye.map_or(0.5 * random(seed).xyz(), |eye| eye * slicer.facing);
        Self { slicer, seed, places, normal: between.normalize_or(DVec3::Z) * slicer.facing }
    }

    /// What the slice assumed, with the light in one of its places.
    fn pins(&self, place: usize) -> Pins {
        let (Slicer { inference, light, pins, .. }, (vector, moved)) =
            (self.slicer, &self.places[place]);
        let spellings =
            light.spellings.iter().map(|(&value, sign)| (value, Pin::To((vector * sign).into())));
        let normal = (bare(inference.graph, light.normal), Pin::To(self.normal.into()));
        moved
            .clone()
            .into_iter()
            .chain(self.slicer.switches(self.seed))
            .chain(pins.clone())
            .chain(spellings)
            .chain([normal])
            .collect()
    }

    fn run(&self, pins: Pins) -> Run<'a> {
        Run::new(self.slicer.inference.graph, self.seed, pins)
    }

    fn responses(&self, root: Value, pins: Pins) -> [DVec3; 2] {
        let mut run = self.run(pins);
        [0, 1].map(|place| run.slice(&self.slicer.slice, root, self.places[place].0.into()).xyz())
    }

    /// Whether moving the light changes the colour as it changes the slice. That holds only if the
    /// colour is still linear in the light, and no lobe was left behind.
    fn follows_its_own_light(&self, color: Value, [first, second]: [DVec3; 2]) -> bool {
        let change = |radiance: f64| {
            let pins = |place: usize| {
                let mut pins = self.pins(place);
                let colors = self.slicer.pins.iter().filter(|(value, pin)| {
                    self.slicer.light.has(**value, Taint::RADIANCE)
                        && matches!(pin, Pin::To(one) if one.lane(0) == 1.0)
                });
                pins.extend(colors.map(|(&value, _)| (value, Pin::To(radiance.into()))));
                pins
            };
            let (mut before, mut moved) = (self.run(pins(0)), pins(1));
            for &value in &self.slicer.left_out {
                moved.entry(value).or_insert_with(|| Pin::To(before.get(value)));
            }
            before.get(color).xyz() - self.run(moved).get(color).xyz()
        };
        let (lit, size) = (change(1.0), first.abs().max(second.abs()).max_element());
        // Where the direction also weighs the ambient light, only the rest is the light's doing.
        agree(lit, first - second, size) || agree(lit - change(0.0), first - second, size)
    }

    /// Whether the slice stays the same when the material's lights and shadows change.
    fn ignores_its_own_lights(&self, root: Value, others: &[Value]) -> bool {
        let Slicer { inference, light, pins, .. } = self.slicer;
        let graph = inference.graph;
        let is_read = |value: &Value| matches!(graph[*value].op, Op::Member(_) | Op::Sample(_));
        let own = pins.keys().copied().filter(is_read).chain(light.sources.iter().copied());
        let [before, after] = [1.0, -1.0].map(|side| {
            // Each other light goes from one side of the surface to the other.
            let mut pins = reseeded(self.seed + u64::from(side < 0.0), own.clone());
            pins.extend(
                others.iter().map(|&other| (other, Pin::To((4.0 * side * self.normal).into()))),
            );
            pins.insert(bare(graph, light.normal), Pin::To(self.normal.into()));
            self.responses(root, pins)[0]
        });
        agree(before, after, before.abs().max_element())
    }
}
