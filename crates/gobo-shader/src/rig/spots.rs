//! Adding, changing and removing spots.

use gobo_math::{Optics, Spot, frame};

use super::Rig;
use super::fixture_record::OpticsRecord;
use super::spot_record::SpotRecord;
use crate::cull::Volume;
use crate::error::Result;
use crate::shadow::{Lens, Maps};
use crate::{Feature, ImageEntry};

/// A handle to a spot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SpotId(u64);

pub(super) struct PlacedSpot {
    pub spot: Spot,
    pub record: SpotRecord,
    pub optics: Option<OpticsRecord>,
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
        let profile = spot.profile.map(|id| self.profiles.get(id.to_bits())).transpose()?;
        let optics = self.optics_record(&spot, cookie)?;
        let frame = spot.frame();
        let record = SpotRecord::new(&spot, frame, cookie, optics.is_some());

        let angle =
            profile.map_or(spot.outer_angle, |profile| profile.forward_angle.min(spot.outer_angle));
        let volume = match profile
            .map(|profile| profile.lit_cone)
            .filter(|&(_, lit_angle)| lit_angle < angle)
        {
            Some((axis, lit_angle)) => Volume::cone(
                spot.position,
                frame::frame(frame.to_world(axis), frame.up),
                lit_angle,
                spot.range,
            ),
            None => Volume::cone(spot.position, frame, angle, spot.range),
        };
        let lens = spot
            .shadow
            .map(|settings| Lens::cone(settings, spot.position, frame, angle, spot.range));
        Ok((PlacedSpot { spot, record, optics, volume, shadow: None }, lens))
    }

    /// `None` if the optics change nothing, as with no cookie only shutters can.
    fn optics_record(
        &self,
        spot: &Spot,
        cookie: Option<ImageEntry>,
    ) -> Result<Option<OpticsRecord>> {
        let has_shutters = spot.optics.shutters.iter().any(|shutter| shutter.insertion > 0.0);
        if !has_shutters && (cookie.is_none() || spot.optics == Optics::default()) {
            return Ok(None);
        }
        self.config.need(Feature::Optics, "`optics`")?;
        Ok(Some(OpticsRecord::new(&spot.optics, cookie.map(|entry| entry.aspect()))))
    }
}
