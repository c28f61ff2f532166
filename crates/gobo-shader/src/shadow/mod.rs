//! Shadow maps: their room in one depth array, and which of them need drawing.

mod lens;

use glam::{Mat4, UVec2, Vec3, Vec4};
use gobo_math::FieldError;

use crate::error::{Error, Result};
use crate::store::{Layers, Slot};
use crate::{Config, Feature, Region};
pub(crate) use lens::{Lens, MapRecord};

/// One map that the host must draw its casters into.
///
/// Depth is reversed: clear the region to 0, and keep the greater depth.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ShadowMap {
    /// The matrix to draw with.
    pub clip_from_world: Mat4,
    /// The frustum: a point `p` is inside where `plane.dot(p.extend(1.0)) >= 0` for all six.
    pub planes: [Vec4; 6],
    /// The viewport, and its layer.
    pub region: Region,
    /// Whether every map in that layer is being drawn, so that it may be cleared whole.
    pub whole_layer: bool,
}

impl ShadowMap {
    /// Whether a caster inside this sphere may show in the map.
    pub fn sees(&self, centre: impl Into<Vec3>, radius: f32) -> bool {
        let centre = centre.into().extend(1.0);
        !self.planes.iter().any(|plane| plane.dot(centre) < -radius)
    }
}

/// One light's maps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Maps {
    lens: Lens,
    slots: [Option<Slot>; 6],
    /// For each face, whether what was last drawn no longer holds.
    pub stale: [bool; 6],
}

impl Maps {
    /// The maps for a light's new lens, in place of its `old` ones. A refusal changes nothing.
    fn replace(
        old: Option<&Self>,
        lens: Option<Lens>,
        room: &mut Layers,
        config: &Config,
    ) -> Result<Option<Box<Self>>> {
        let Some(lens) = lens else {
            old.inspect(|old| old.free(room));
            return Ok(None);
        };
        config.need(Feature::Shadows, "`shadow`")?;
        if lens.resolution() > config.layer_size() {
            let problem =
                format!("is {}, over the layer size of {}", lens.resolution(), config.layer_size());
            return Err(FieldError::new("shadow_resolution", problem).into());
        }
        let mut trial = room.clone();
        old.inspect(|old| old.free(&mut trial));
        let mut slots = [None; 6];
        for slot in &mut slots[..lens.faces] {
            let full = Error::Full {
                what: "the shadow budget",
                limit: room.max_layers().into(),
                unit: "layers",
            };
            *slot = Some(trial.allocate(UVec2::splat(lens.side())).ok_or(full)?);
        }
        *room = trial;
        Ok(Some(Box::new(Self { lens, slots, stale: [true; 6] })))
    }

    /// Gives a light the maps that `lens` calls for, keeping their room if their size is the same.
    pub fn update(
        maps: &mut Option<Box<Self>>,
        lens: Option<Lens>,
        room: &mut Layers,
        config: &Config,
    ) -> Result<()> {
        let shape = |lens: &Lens| (lens.faces, lens.resolution());
        match (maps.as_deref_mut(), lens) {
            (Some(kept), Some(lens)) if shape(&kept.lens) == shape(&lens) => {
                if kept.lens != lens {
                    (kept.lens, kept.stale) = (lens, [true; 6]);
                }
            }
            (old, lens) => *maps = Self::replace(old.as_deref(), lens, room, config)?,
        }
        Ok(())
    }

    pub fn free(&self, room: &mut Layers) {
        self.slots.iter().flatten().for_each(|&slot| room.free(slot));
    }

    pub fn regions(&self) -> impl Iterator<Item = Region> {
        self.slots.iter().flatten().map(|slot| slot.region)
    }

    pub fn records(&self) -> impl Iterator<Item = MapRecord> {
        self.regions().map(|region| self.lens.record(region))
    }

    /// The light's `shadow` word, if its records start at `row`.
    pub fn word(&self, row: u32) -> u32 {
        row << 2 | self.lens.kind as u32
    }

    /// Each face, with its flag in [`stale`](Self::stale).
    pub fn faces(&mut self) -> impl Iterator<Item = (ShadowMap, &mut bool)> {
        let lens = &self.lens;
        self.slots.iter().flatten().zip(&mut self.stale).enumerate().map(|(face, (slot, stale))| {
            let (clip_from_world, planes) = lens.project(face);
            (ShadowMap { clip_from_world, planes, region: slot.region, whole_layer: false }, stale)
        })
    }
}
