//! Adding, changing and removing projectors.

use gobo_math::Projector;

use super::Rig;
use super::projector_record::ProjectorRecord;
use crate::Feature;
use crate::cull::Volume;
use crate::error::Result;

/// A handle to a projector.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ProjectorId(u64);

pub(super) struct PlacedProjector {
    pub projector: Projector,
    pub record: ProjectorRecord,
    pub volume: Volume,
}

impl Rig {
    /// The most projectors in one rig, on any device.
    pub const MAX_PROJECTORS: usize = 8192;

    /// Adds a projector, which applies after all that were added before it.
    pub fn add_projector(&mut self, projector: Projector) -> Result<ProjectorId> {
        self.config.need(Feature::Projectors, "a projector")?;
        self.projectors.check_room("the list of projectors", Self::MAX_PROJECTORS)?;
        let placed = self.place_projector(projector)?;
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
            self.projectors.items[index] = self.place_projector(projector)?;
            self.lights_changed = true;
        }
        Ok(())
    }

    /// Removes a projector. Its image stays in the store.
    pub fn remove_projector(&mut self, id: ProjectorId) -> Result<()> {
        self.projectors.remove(id.0)?;
        self.lights_changed = true;
        Ok(())
    }

    fn place_projector(&self, projector: Projector) -> Result<PlacedProjector> {
        projector.validate()?;
        let image = self.images.entry(projector.image, "`image`")?;
        let program = projector.program.map(|id| self.config.program(id)).transpose()?;
        let custom_mapping = program.is_some_and(|program| program.mapping.is_some());
        let (record, volume) = ProjectorRecord::new(&projector, &image, custom_mapping);
        Ok(PlacedProjector { projector, record, volume })
    }
}
