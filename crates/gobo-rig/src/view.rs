//! What one camera sees of the lights.

use glam::UVec2;

use crate::beam::suits_a_table;
use crate::camera::Rays;
use crate::cull::{Culler, Extent, Table, bands};
use crate::light::{DrawKind, Light, ListKind, Settings};
use crate::list::List;
use crate::moves::Move;
use crate::{Camera, LightId};

/// Indexed by [`ListKind`].
pub(crate) type Lists = [List<Light>; 2];

#[derive(Default)]
pub(crate) struct View {
    index: usize,
    /// What it was last packed for.
    pub camera: Option<Camera>,
    /// Whether it must be culled and packed anew.
    pub stale: bool,
    /// The projectors and beams in view, as they were packed.
    pub draws: Vec<Draw>,
    /// The lights of each list that are in view, by index.
    extents: [Vec<(u32, Extent)>; 2],
    pub table: Table,
    /// A grid suits the lights that it was fitted to, so it is kept for only so many moves.
    moves_until_refit: usize,
    /// The depth of the far plane.
    far: f32,
}

/// One light of a screen pass, or one band of a beam.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Draw {
    pub kind: DrawKind,
    pub index: u32,
    /// The first pixel that it may cover, and one past the last, within the viewport.
    pub pixels: (UVec2, UVec2),
}

impl View {
    pub fn new(index: usize) -> Self {
        Self { index, ..Self::default() }
    }

    pub fn is_packed_for(&self, camera: &Camera) -> bool {
        !self.stale && self.camera == Some(*camera)
    }

    /// Brings the view up to date, and tells whether its table changed.
    pub fn update(
        &mut self,
        (camera, rays): (&Camera, &Rays),
        lists: &Lists,
        moves: &[Move],
        mut culler: Option<&mut Culler>,
    ) -> bool {
        if self.is_packed_for(camera) {
            if moves.is_empty() {
                return false;
            }
            if culler.as_mut().is_some_and(|culler| self.follow(moves, rays, lists, culler)) {
                return true;
            }
        }
        self.look_through(camera, rays, lists);
        culler.map(|culler| self.cluster(culler, (rays, camera.size), lists)).is_some()
    }

    /// Frustum culling.
    fn look_through(&mut self, camera: &Camera, rays: &Rays, lists: &Lists) {
        (self.camera, self.stale, self.far) = (Some(*camera), false, rays.far());
        let extent =
            |(light, index): (&Light, u32)| Some((index, Extent::of(&light.bounds, rays)?));
        for (extents, list) in self.extents.iter_mut().zip(lists) {
            extents.clear();
            extents.extend(shown(&list.items, self.index).filter_map(extent));
        }
    }

    fn cluster(&mut self, culler: &mut Culler, rays: (&Rays, UVec2), lists: &Lists) {
        self.table.words.clear();
        self.table.grids = std::array::from_fn(|list| {
            let (lights, extents) = (&lists[list].items, &mut self.extents[list]);
            let all = shown(lights, self.index).map(|(_, index)| index);
            culler.cull((all, extents), |index| &lights[index].bounds, rays, &mut self.table.words)
        });
        self.moves_until_refit = lists.iter().map(|list| list.items.len()).sum();
    }

    /// Culls only the lights that moved. If it returns false, all must be culled.
    fn follow(&mut self, moves: &[Move], rays: &Rays, lists: &Lists, culler: &mut Culler) -> bool {
        let Some(remaining) = self.moves_until_refit.checked_sub(moves.len()) else { return false };
        self.moves_until_refit = remaining;
        (0..lists.len()).all(|list| {
            let moved = moves.iter().filter(|it| it.list as usize == list).filter_map(|it| {
                let light = &lists[list].items[it.index as usize];
                light.is_listed_in(self.index).then_some((it.index, &it.from, &light.bounds))
            });
            culler.recull(moved, &mut self.extents[list], rays, (&mut self.table, list))
        })
    }

    pub fn list_draws(&mut self, lists: &Lists, (rays, viewport): (&Rays, UVec2), is_hazy: bool) {
        // In clear air a light draws nothing, and need not be looked at.
        let first = if is_hazy { ListKind::Lights } else { ListKind::Decals } as usize;
        let visible = visible(&self.extents[first..], &lists[first..]);
        self.draws.clear();
        for (index, light, extent) in visible {
            let Some(kind) = light.settings.draw(is_hazy) else { continue };
            let pixels = extent.pixels(viewport);
            let kind = match &light.settings {
                Settings::Spot(spot) if suits_a_table(spot, rays, pixels) => {
                    DrawKind::TabulatedBeam
                }
                _ => kind,
            };
            let draw = |pixels| Draw { kind, index, pixels };
            match kind {
                DrawKind::Projector { .. } => self.draws.push(draw(pixels)),
                _ => self.draws.extend(bands(&light.bounds, extent, (rays, viewport)).map(draw)),
            }
        }
    }

    /// The lights in view that start before the far plane.
    pub fn lights_in_reach<'a>(&'a self, lists: &'a Lists) -> impl Iterator<Item = LightId> {
        let in_reach =
            visible(&self.extents, lists).filter(|(.., extent)| extent.nearest <= self.far);
        in_reach.map(|(_, light, _)| light.id)
    }
}

/// The lights that are neither dark nor hidden from a view, each with its index.
fn shown(lights: &[Light], view: usize) -> impl Iterator<Item = (&Light, u32)> {
    lights.iter().zip(0..).filter(move |(light, _)| light.is_listed_in(view))
}

fn visible<'a>(
    extents: &'a [Vec<(u32, Extent)>],
    lists: &'a [List<Light>],
) -> impl Iterator<Item = (u32, &'a Light, &'a Extent)> {
    extents.iter().zip(lists).flat_map(|(extents, list)| {
        extents.iter().map(|(index, extent)| (*index, &list.items[*index as usize], extent))
    })
}
