//! Adding, changing and removing projectors.

use std::f32::consts::PI;

use gobo_math::Projector;

use super::Rig;
use super::projector_record::ProjectorRecord;
use crate::Feature;
use crate::cull::Volume;
use crate::error::Result;
use crate::shadow::{Lens, Maps};

/// A handle to a projector.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ProjectorId(u64);

pub(super) struct PlacedProjector {
    pub projector: Projector,
    pub record: ProjectorRecord,
    pub volume: Volume,
    pub shadow: Option<Box<Maps>>,
}

impl Rig {
    /// The most projectors in one rig, on any device.
    pub const MAX_PROJECTORS: usize = 8192;

    /// Adds a projector, which applies after all that were added before it.
    pub fn add_projector(&mut self, projector: Projector) -> Result<ProjectorId> {
        self.config.need(Feature::Projectors, "a projector")?;
        self.projectors.check_room("the list of projectors", Self::MAX_PROJECTORS)?;
        let (mut placed, lens) = self.place_projector(projector)?;
        Maps::update(&mut placed.shadow, lens, &mut self.shadow_room, &self.config)?;
        self.lights_changed = true;
        Ok(ProjectorId(self.projectors.push(placed)))
    }

    /// A projector as it was last set.
    pub fn projector(&self, id: ProjectorId) -> Result<Projector> {
        Ok(self.projectors.get(id.0)?.projector)
    }

    /// Replaces a projector, keeping its place in the order.
    pub fn set_projector(&mut self, id: ProjectorId, projector: Projector) -> Result<()> {
        let index = self.projectors.index_of(id.0)?;
        if self.projectors.items[index].projector != projector {
            let (placed, lens) = self.place_projector(projector)?;
            let old = &mut self.projectors.items[index];
            Maps::update(&mut old.shadow, lens, &mut self.shadow_room, &self.config)?;
            *old = PlacedProjector { shadow: old.shadow.take(), ..placed };
            self.lights_changed = true;
        }
        Ok(())
    }

    /// Removes a projector. Its image stays in the store.
    pub fn remove_projector(&mut self, id: ProjectorId) -> Result<()> {
        self.projectors.remove(id.0)?.shadow.inspect(|maps| maps.free(&mut self.shadow_room));
        self.lights_changed = true;
        Ok(())
    }

    /// The projector still without its maps, and the lens that they need.
    fn place_projector(&self, projector: Projector) -> Result<(PlacedProjector, Option<Lens>)> {
        projector.validate()?;
        let image = self.images.entry(projector.image, "`image`")?;
        let program = projector.program.map(|id| self.config.program(id)).transpose()?;
        let custom_mapping = program.is_some_and(|program| program.mapping.is_some());
        let record = ProjectorRecord::new(&projector, &image, custom_mapping);
        let (Projector { position, far, shadow, .. }, frame) = (projector, projector.frame());
        let (volume, lens) = if custom_mapping {
            (
                Volume::cone(position, frame, PI, Some(far)),
                shadow.map(|settings| Lens::cone(settings, position, frame, PI, Some(far))),
            )
        } else {
            let corners = projector.corners(image.aspect());
            (
                Volume::frustum(&projector, frame, corners),
                shadow.map(|settings| Lens::frustum(settings, &projector, corners)),
            )
        };
        Ok((PlacedProjector { projector, record, volume, shadow: None }, lens))
    }
}
