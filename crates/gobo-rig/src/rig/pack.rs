//! Turns what changed in a rig into uploads.

use gobo_core::check::{at_most, require};
use gobo_core::record::{ROW_WORDS, ShadowLink};
use gobo_core::{Config, Feature, Resource, TABLE_WIDTH};

use super::Rig;
use crate::camera::Rays;
use crate::view::View;
use crate::{Camera, Draw, Result, Upload};

impl Rig {
    /// The most cameras that one call can take.
    pub const MAX_VIEWS: usize = u64::BITS as usize;

    /// Hands `emit` every change since the last call, for one view per camera.
    ///
    /// When nothing changed, it emits nothing. The first call emits every resource.
    ///
    /// # Errors
    /// If there is no camera or more than [`MAX_VIEWS`](Self::MAX_VIEWS), or one has a matrix that
    /// cannot be inverted, or is otherwise [not valid](Camera::validate). Nothing is then emitted.
    pub fn pack(&mut self, cameras: &[Camera], mut emit: impl FnMut(Upload<'_>)) -> Result<()> {
        self.check_cameras(cameras)?;
        self.pack_images(&mut emit);
        self.resize_shadow_array(&mut emit);
        if std::mem::take(&mut self.profiles_changed) {
            self.pack_profiles(&mut emit);
        }
        let lights_changed = std::mem::take(&mut self.lights_changed);
        if lights_changed {
            self.packed_features = self.light_features();
            self.pack_records(&mut emit);
            self.schedule.follow(&self.shadows);
        }
        if self.pack_views(cameras, &mut emit)? || lights_changed {
            let in_reach = self.views.iter().flat_map(|view| view.lights_in_reach(&self.lists));
            self.schedule.set_in_view(in_reach);
        }
        self.warnings.on_packed(self.schedule.any_due());
        Ok(())
    }

    /// The part of [`pack`](Self::pack) that resizes and fills the image arrays.
    ///
    /// Calling it early releases the CPU copies of new images.
    pub fn pack_images(&mut self, mut emit: impl FnMut(Upload<'_>)) {
        if self.images.flush(&self.config, &mut emit) {
            self.invalidate_views();
        }
    }

    /// A view's camera and lights as they were last packed. For the `gobo` crate; not a stable API.
    #[doc(hidden)]
    pub fn draws(&self, view: usize) -> Option<(Camera, &[Draw])> {
        let view = self.views.get(view)?;
        Some((view.camera?, &view.draws))
    }

    fn check_cameras(&self, cameras: &[Camera]) -> Result<()> {
        require(!cameras.is_empty(), "cameras", "must hold at least one camera")?;
        at_most("the number of views", cameras.len() as u64, Self::MAX_VIEWS as u64)?;
        for (index, camera) in cameras.iter().enumerate() {
            if self.views.get(index).and_then(|view| view.camera) != Some(*camera) {
                camera.validate()?;
            }
            if camera.haze_in(self.haze).density > 0.0 {
                self.config.need(Feature::Haze, "a camera's `haze`")?;
            }
        }
        Ok(())
    }

    fn resize_shadow_array(&mut self, emit: &mut impl FnMut(Upload<'_>)) {
        if let Some(extent) = self.shadows.resize().filter(|_| self.config.has(Feature::Shadows)) {
            emit(Upload::Resize { resource: Resource::ShadowMaps, extent });
            self.casters_moved();
            self.invalidate_views();
        }
    }

    fn pack_profiles(&mut self, emit: &mut impl FnMut(Upload<'_>)) {
        self.profiles.write(&mut self.scratch);
        self.emit_scratch(Resource::Profiles, None, emit);
        self.lights_changed = true; // the spots say where their profiles start
    }

    /// Each list in turn, then the rows that only some lights have.
    fn pack_records(&mut self, emit: &mut impl FnMut(Upload<'_>)) {
        let lights = || self.lists.iter().flat_map(|list| &list.items);
        let table = &mut self.scratch;
        table.clear();
        table.resize(lights().map(|light| light.record.rows()).sum::<usize>() * ROW_WORDS, 0);
        let mut row = 0;
        for light in lights() {
            let maps = self.shadows.lights().get(&light.id);
            let shadow = maps.map_or(ShadowLink::NONE, |maps| maps.append(table));
            let profile = light.settings.profile().and_then(|id| self.profiles.get(id).ok());
            light.record.write(table, row, shadow, profile.map(|entry| entry.record));
            row += light.record.rows();
        }
        self.emit_scratch(Resource::Records, None, emit);
    }

    /// Tells whether any view changed.
    fn pack_views(
        &mut self,
        cameras: &[Camera],
        emit: &mut impl FnMut(Upload<'_>),
    ) -> Result<bool> {
        let mut changed = self.views.len() != cameras.len();
        self.views.truncate(cameras.len());
        self.views.extend((self.views.len()..cameras.len()).map(View::new));
        if self.moves.few().is_none() {
            self.invalidate_views();
        }
        for (index, camera) in cameras.iter().enumerate() {
            if self.draws_changed || !self.views[index].is_packed_for(camera) {
                self.pack_view(index, camera, emit)?;
                changed = true;
            }
        }
        self.draws_changed = false;
        self.moves.clear();
        Ok(changed)
    }

    fn pack_view(
        &mut self,
        index: usize,
        camera: &Camera,
        emit: &mut impl FnMut(Upload<'_>),
    ) -> Result<()> {
        let rays = Rays::of(camera, self.config.world())?;
        self.warnings.on_camera(rays.is_guess);
        let culler = self.config.has(Feature::Culling).then_some(&mut self.culler);
        let (view, moves) = (&mut self.views[index], self.moves.few().unwrap_or_default());
        if view.update((camera, &rays), &self.lists, moves, culler) {
            emit_words(
                &self.config,
                (Resource::Clusters, Some(index)),
                &mut view.table.words,
                emit,
            );
        }
        let grids = view.table.grids;
        let is_hazy = camera.haze_in(self.haze).density > 0.0;
        self.views[index].list_draws(&self.lists, (&rays, camera.size), is_hazy);
        self.view_block(index, camera, &rays, grids).write_to(&mut self.scratch);
        self.emit_scratch(Resource::View, Some(index), emit);
        Ok(())
    }

    fn emit_scratch(
        &mut self,
        resource: Resource,
        view: Option<usize>,
        emit: &mut impl FnMut(Upload<'_>),
    ) {
        emit_words(&self.config, (resource, view), &mut self.scratch, emit);
    }
}

/// Pads the words to whole rows for as long as `emit` has them.
fn emit_words(
    config: &Config,
    (resource, view): (Resource, Option<usize>),
    words: &mut Vec<u32>,
    emit: &mut impl FnMut(Upload<'_>),
) {
    let texel_bytes = config.kind_of(resource).texel_bytes();
    let unit =
        texel_bytes.map_or(ROW_WORDS, |bytes| (bytes * TABLE_WIDTH) as usize / size_of::<u32>());
    let length = words.len();
    words.resize(length.max(1).next_multiple_of(unit), 0);
    emit(Upload::Bytes { resource, view, bytes: bytemuck::cast_slice(words) });
    words.truncate(length);
}
