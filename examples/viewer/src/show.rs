//! What the built-in scenes do beyond their files: they move, and grow to any number of lights.

use std::f32::consts::TAU;

use fastrand::Rng;
use glam::{Vec2, Vec3};

use crate::gobos;
use crate::scene::{BUILTIN, Document, Scene, SpotEntry};

pub const MAX_SPOTS: usize = 4096;

/// The floor that added lights cover: its centre and half its size, in x and z.
const FLOOR: (Vec2, Vec2) = (Vec2::new(0.0, 2.0), Vec2::new(12.0, 7.5));

#[derive(Clone, Copy, PartialEq)]
pub enum Show {
    Stage,
}

impl Show {
    pub fn of(document: &Document) -> Option<Self> {
        match document.path.to_str()?.strip_prefix(BUILTIN)? {
            "stage" => Some(Self::Stage),
            _ => None,
        }
    }

    /// The number of lights, and the most that there can be.
    pub fn count(self, scene: &Scene) -> (usize, usize) {
        match self {
            Self::Stage => (scene.spots.len(), MAX_SPOTS),
        }
    }

    /// Keeps the lights that there are, edits included, and adds or drops at the end.
    pub fn set_count(self, scene: &mut Scene, count: usize) {
        let count = count.min(self.count(scene).1);
        match self {
            Self::Stage => resize(&mut scene.spots, count, extra_spot),
        }
    }

    /// Moves each aim by the step from one time to the next, so that the user's edits stay.
    pub fn animate(self, scene: &mut Scene, from: f32, to: f32) {
        let step = |index: usize| sway(index, to) - sway(index, from);
        match self {
            Self::Stage => {
                for (index, spot) in scene.spots.iter_mut().enumerate() {
                    spot.target = (Vec3::from(spot.target) + step(index)).into();
                }
            }
        }
    }
}

fn resize<T>(items: &mut Vec<T>, count: usize, make: fn(usize) -> T) {
    items.truncate(count);
    items.extend((items.len()..count).map(make));
}

fn sway(index: usize, time: f32) -> Vec3 {
    let phase = Rng::with_seed(index as u64).f32() * TAU;
    Vec3::new((0.7 * time + phase).sin(), 0.0, 0.6 * (0.45 * time + 2.0 * phase).sin()) * 1.2
}

/// Points that stay evenly spread however many of them are taken.
fn floor_point(index: usize) -> Vec3 {
    let unit = (Vec2::new(0.754_877_7, 0.569_840_3) * index as f32).fract();
    let point = FLOOR.0 + FLOOR.1 * (2.0 * unit - 1.0);
    Vec3::new(point.x, 0.0, point.y)
}

/// Later spots are narrower, so that thousands of them still make separate pools.
fn extra_spot(index: usize) -> SpotEntry {
    let (target, mut rng) = (floor_point(index), Rng::with_seed(index as u64));
    let outer_angle = (55.0 / (index as f32 + 30.0).sqrt()).max(1.8);
    SpotEntry {
        up: [0.0, 0.0, -1.0],
        color: gobos::hue(rng.f32()).powf(2.2).into(),
        intensity: 90.0,
        outer_angle,
        inner_angle: 0.8 * outer_angle,
        range: Some(12.0),
        cookie: rng.choice(gobos::PATTERNS).map(|(name, _)| format!("{BUILTIN}{name}")),
        ..SpotEntry::new((target + 7.0 * Vec3::Y).into(), target.into())
    }
}
