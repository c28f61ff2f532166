//! What one camera sees of a rig.

use glam::UVec2;
use gobo_math::Blend;

use super::Rig;
use crate::Camera;
use crate::camera::Rays;
use crate::cull::{Extent, Volume};

#[derive(Default)]
pub(super) struct View {
    /// What it was last packed for.
    pub camera: Option<Camera>,
    /// Whether the lights or images have changed since.
    pub stale: bool,
    /// The lights in view, by index.
    pub spots: Vec<(u32, Extent)>,
    pub projectors: Vec<(u32, Extent)>,
    /// The depth of the far plane.
    pub far: f32,
    /// The projectors and beams in view, as they were packed.
    pub draws: Vec<Draw>,
}

/// One light of a screen pass. For the `gobo` crate; not a stable API.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Draw {
    pub kind: DrawKind,
    pub index: u32,
    /// The first pixel that it may cover, and one past the last, within the viewport.
    pub pixels: (UVec2, UVec2),
}

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DrawKind {
    Projector { lit: bool, blend: Blend },
    Beam,
}

impl View {
    pub fn is_packed_for(&self, camera: &Camera) -> bool {
        !self.stale && self.camera == Some(*camera)
    }
}

fn find_extents<'a>(
    found: &mut Vec<(u32, Extent)>,
    volumes: impl Iterator<Item = &'a Volume>,
    rays: &Rays,
) {
    found.clear();
    found.extend(
        volumes.zip(0..).filter_map(|(volume, index)| Some((index, Extent::of(volume, rays)?))),
    );
}

impl Rig {
    pub(super) fn look_through(&mut self, index: usize, camera: &Camera, rays: &Rays) {
        let view = &mut self.views[index];
        (view.camera, view.stale, view.far) = (Some(*camera), false, rays.far());
        find_extents(&mut view.spots, self.spots.items.iter().map(|placed| &placed.volume), rays);
        find_extents(
            &mut view.projectors,
            self.projectors.items.iter().map(|placed| &placed.volume),
            rays,
        );
    }

    pub(super) fn list_draws(&mut self, index: usize, camera: &Camera) {
        let view = &mut self.views[index];
        view.draws.clear();
        if self.haze.density > 0.0 {
            let beams =
                view.spots.iter().filter(|(index, _)| self.spots.items[*index as usize].spot.beam);
            view.draws.extend(beams.map(|&(index, extent)| Draw {
                kind: DrawKind::Beam,
                index,
                pixels: extent.pixels(camera.size),
            }));
        }
        view.draws.extend(view.projectors.iter().map(|&(index, extent)| {
            let projector = &self.projectors.items[index as usize].projector;
            let kind = DrawKind::Projector { lit: projector.lit, blend: projector.blend };
            Draw { kind, index, pixels: extent.pixels(camera.size) }
        }));
    }

    /// A view's camera and lights as they were last packed. For the `gobo` crate; not a stable API.
    #[doc(hidden)]
    pub fn draws(&self, view: usize) -> Option<(Camera, &[Draw])> {
        let view = self.views.get(view)?;
        Some((view.camera?, &view.draws))
    }
}
