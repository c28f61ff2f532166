//! Adding, changing and removing spots.

use gobo_math::Spot;

use super::Rig;
use super::spot_record::SpotRecord;
use crate::cull::Volume;
use crate::error::Result;
use crate::shadow::{Lens, Maps};

/// A handle to a spot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SpotId(u64);

pub(super) struct PlacedSpot {
    pub spot: Spot,
    pub record: SpotRecord,
    pub volume: Volume,
    pub shadow: Option<Box<Maps>>,
}

impl Rig {
    /// The most spots in one rig, on any device.
    pub const MAX_SPOTS: usize = 8192;

    /// Adds a spot.
    pub fn add_spot(&mut self, spot: Spot) -> Result<SpotId> {
        self.spots.check_room("the list of spots", Self::MAX_SPOTS)?;
        let (mut placed, lens) = self.place_spot(spot)?;
        Maps::update(&mut placed.shadow, lens, &mut self.shadow_room, &self.config)?;
        self.lights_changed = true;
        Ok(SpotId(self.spots.push(placed)))
    }

    /// A spot as it was last set.
    pub fn spot(&self, id: SpotId) -> Result<Spot> {
        Ok(self.spots.get(id.0)?.spot)
    }

    /// Replaces a spot. Setting it to what it already is costs nothing.
    pub fn set_spot(&mut self, id: SpotId, spot: Spot) -> Result<()> {
        let index = self.spots.index_of(id.0)?;
        if self.spots.items[index].spot != spot {
            let (placed, lens) = self.place_spot(spot)?;
            let old = &mut self.spots.items[index];
            Maps::update(&mut old.shadow, lens, &mut self.shadow_room, &self.config)?;
            *old = PlacedSpot { shadow: old.shadow.take(), ..placed };
            self.lights_changed = true;
        }
        Ok(())
    }

    /// Removes a spot. Its image stays in the store.
    pub fn remove_spot(&mut self, id: SpotId) -> Result<()> {
        self.spots.remove(id.0)?.shadow.inspect(|maps| maps.free(&mut self.shadow_room));
        self.lights_changed = true;
        Ok(())
    }

    /// The spot still without its maps, and the lens that they need.
    fn place_spot(&self, spot: Spot) -> Result<(PlacedSpot, Option<Lens>)> {
        spot.validate()?;
        let cookie = spot.cookie.map(|id| self.images.entry(id, "`cookie`")).transpose()?;
        let frame = spot.frame();
        let volume = Volume::cone(spot.position, frame, spot.outer_angle, spot.range);
        let lens = spot.shadow.map(|settings| {
            Lens::cone(settings, spot.position, frame, spot.outer_angle, spot.range)
        });
        Ok((
            PlacedSpot {
                spot,
                record: SpotRecord::new(&spot, frame, cookie),
                volume,
                shadow: None,
            },
            lens,
        ))
    }
}
