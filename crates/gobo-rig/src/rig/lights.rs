//! Adding, changing and removing lights.

use glam::Vec3;
use gobo_core::record::ClusterEntry;
use gobo_core::{Error, Feature};
use gobo_math::{ImageId, Mapping, Mask, Projector, Spot};

use super::Rig;
use crate::cull::Bounds;
use crate::handle::new_key;
use crate::light::{Assets, Light, ListKind, Settings};
use crate::{LightId, ProjectorId, Result, SpotId};

impl Rig {
    /// The most spots in one rig, on any device: 8,192. A projector that is a light counts as one.
    pub const MAX_SPOTS: usize = ClusterEntry::MAX_LIGHTS;

    /// The most projectors in one rig, on any device: 8,192.
    pub const MAX_PROJECTORS: usize = ClusterEntry::MAX_LIGHTS;

    /// Adds a spot.
    ///
    /// # Errors
    /// - [`Error::Field`] for a value that cannot be drawn.
    /// - [`Error::StaleHandle`] for its image or profile.
    /// - [`Error::FeatureOff`] if it needs a feature that the config lacks.
    /// - [`Error::Full`] if the list or the shadow atlas is.
    pub fn add_spot(&mut self, spot: Spot) -> Result<SpotId> {
        let id = SpotId(new_key());
        self.add_light(LightId::Spot(id), Settings::Spot(spot)).map(|()| id)
    }

    /// A spot as it was last set, in the config's world.
    ///
    /// # Errors
    /// [`Error::StaleHandle`].
    pub fn spot(&self, id: SpotId) -> Result<Spot> {
        match self.settings(LightId::Spot(id))? {
            Settings::Spot(spot) => Ok(spot),
            Settings::Projector(_) => Err(Error::StaleHandle("spot")),
        }
    }

    /// Replaces a spot. Setting it to what it already is costs nothing.
    ///
    /// # Errors
    /// As for [`add_spot`](Self::add_spot), and if `id` is stale.
    pub fn set_spot(&mut self, id: SpotId, spot: Spot) -> Result<()> {
        let (spot, count) = (spot.in_world(self.config.world()), self.light_count());
        let place @ (list, index) = self.locate(LightId::Spot(id))?;
        let light = &mut self.lists[list as usize].items[index];
        if matches!(&light.settings, Settings::Spot(old) if *old == spot) {
            return Ok(());
        }
        let on_move = |from: &Bounds| {
            self.moves.note(place, from, count);
            self.draws_changed = true;
        };
        if light.restage(&spot, on_move) {
            self.lights_changed = true;
            return Ok(());
        }
        self.set_light(LightId::Spot(id), Settings::Spot(spot))
    }

    /// Removes a spot. Its image stays in the atlas.
    ///
    /// # Errors
    /// [`Error::StaleHandle`].
    pub fn remove_spot(&mut self, id: SpotId) -> Result<()> {
        self.remove_light(LightId::Spot(id))
    }

    /// Adds a projector, which applies after all that were added before it.
    ///
    /// # Errors
    /// As for [`add_spot`](Self::add_spot), and if its program is not one of the config's.
    pub fn add_projector(&mut self, projector: Projector) -> Result<ProjectorId> {
        let id = ProjectorId(new_key());
        self.add_light(LightId::Projector(id), Settings::Projector(projector)).map(|()| id)
    }

    /// A projector as it was last set, in the config's world.
    ///
    /// # Errors
    /// [`Error::StaleHandle`].
    pub fn projector(&self, id: ProjectorId) -> Result<Projector> {
        match self.settings(LightId::Projector(id))? {
            Settings::Projector(projector) => Ok(projector),
            Settings::Spot(_) => Err(Error::StaleHandle("projector")),
        }
    }

    /// Replaces a projector, keeping its place in the order.
    ///
    /// # Errors
    /// As for [`add_projector`](Self::add_projector), and if `id` is stale.
    pub fn set_projector(&mut self, id: ProjectorId, projector: Projector) -> Result<()> {
        self.set_light(LightId::Projector(id), Settings::Projector(projector))
    }

    /// Removes a projector. Its image stays in the atlas.
    ///
    /// # Errors
    /// [`Error::StaleHandle`].
    pub fn remove_projector(&mut self, id: ProjectorId) -> Result<()> {
        self.remove_light(LightId::Projector(id))
    }

    /// Makes projectors that overlap on a plane show one even picture, and returns how uneven it still is.
    ///
    /// It sets their `edge_blend` and `opacity`, as [`blend_edges`](gobo_math::blend_edges) describes.
    ///
    /// # Errors
    /// As for that function, and [`Error::StaleHandle`].
    pub fn blend_edges(
        &mut self,
        ids: &[ProjectorId],
        point: impl Into<Vec3>,
        normal: impl Into<Vec3>,
    ) -> Result<f32> {
        let with_aspect = |&id: &ProjectorId| match self.projector(id)? {
            plain @ Projector { image: ImageId::NONE, .. } => Ok((plain, 1.0)),
            projector => Ok((projector, self.image_entry(projector.image)?.aspect())),
        };
        let mut rig = ids.iter().map(with_aspect).collect::<Result<Vec<_>>>()?;
        let unevenness = gobo_math::blend_edges(&mut rig, point, normal)?;
        ids.iter().zip(rig).try_for_each(|(&id, (blended, _))| self.set_projector(id, blended))?;
        Ok(unevenness)
    }

    /// Shows a light only in some views: bit `n` of `views` is for view `n`. Default: all of them.
    ///
    /// # Errors
    /// [`Error::StaleHandle`], and [`Error::FeatureOff`] if a bit is clear without [`Feature::Culling`].
    pub fn set_light_views(&mut self, light: LightId, views: u64) -> Result<()> {
        if views != u64::MAX {
            self.config.need(Feature::Culling, "hiding a light from a view")?;
        }
        let (list, index) = self.locate(light)?;
        if std::mem::replace(&mut self.lists[list as usize].items[index].views, views) != views {
            self.invalidate_views();
        }
        Ok(())
    }

    /// A projector is in either list, by its blend.
    fn locate(&self, id: LightId) -> Result<(ListKind, usize)> {
        let find = |list: ListKind, is_plain| {
            Ok((list, self.lists[list as usize].index_of(Light::rank_of(id, is_plain))?))
        };
        let (lights, decals) = (ListKind::Lights, ListKind::Decals);
        match id {
            LightId::Spot(_) => find(lights, true).or_else(|_| find(lights, false)),
            LightId::Projector(_) => find(lights, false).or_else(|_| find(decals, false)),
        }
    }

    fn light_count(&self) -> usize {
        self.lists.iter().map(|list| list.items.len()).sum()
    }

    fn check_space(&self, list: ListKind) -> Result<()> {
        let is_full = self.lists[list as usize].items.len() == ClusterEntry::MAX_LIGHTS;
        if is_full { Err(list.capacity().full(ClusterEntry::MAX_LIGHTS as u64)) } else { Ok(()) }
    }

    fn add_light(&mut self, id: LightId, settings: Settings) -> Result<()> {
        self.check_space(settings.list())?;
        let light = self.prepare(id, settings.in_world(self.config.world()))?;
        self.insert(light);
        Ok(())
    }

    fn insert(&mut self, light: Light) {
        self.lists[light.settings.list() as usize].insert(light.rank(), light);
        self.moves.note_all();
    }

    fn settings(&self, id: LightId) -> Result<Settings> {
        self.locate(id).map(|(list, index)| self.lists[list as usize].items[index].settings)
    }

    fn set_light(&mut self, id: LightId, settings: Settings) -> Result<()> {
        let (list, index) = self.locate(id)?;
        let settings = settings.in_world(self.config.world());
        let Light { settings: ref old, views, .. } = self.lists[list as usize].items[index];
        if *old == settings {
            return Ok(());
        }
        if settings.list() != list {
            self.check_space(settings.list())?;
        }
        let (light, count) = (Light { views, ..self.prepare(id, settings)? }, self.light_count());
        let old = &mut self.lists[list as usize].items[index];
        if (settings.list(), light.is_plain) != (list, old.is_plain) {
            self.lists[list as usize].remove_at(index);
            self.insert(light);
            return Ok(());
        }
        if old.record.is_dark() != light.record.is_dark() {
            self.moves.note_all();
        } else if old.bounds != light.bounds {
            self.moves.note((list, index), &old.bounds, count);
        }
        (*old, self.draws_changed) = (light, true);
        Ok(())
    }

    fn remove_light(&mut self, id: LightId) -> Result<()> {
        let (list, index) = self.locate(id)?;
        self.lists[list as usize].remove_at(index);
        self.shadows.remove(id);
        self.moves.note_all();
        self.lights_changed = true;
        Ok(())
    }

    /// Checks a light and gives it its shadow maps, which is the last step that can fail.
    fn prepare(&mut self, id: LightId, settings: Settings) -> Result<Light> {
        let assets =
            Assets { config: &self.config, images: &self.images, profiles: &self.profiles };
        let (light, projection) = Light::new(id, settings, assets)?;
        self.shadows.set(id, projection, &self.config)?;
        if let Settings::Spot(Spot { cookie: Some(cookie), optics, mapping, .. }) = settings
            && mapping != Mapping::Cube
        {
            let has_better_mask = self.image_entry(cookie)?.suggested_mask().is_some();
            self.warnings.on_cookie(has_better_mask && optics.mask == Mask::Color);
        }
        self.lights_changed = true;
        Ok(light)
    }
}
