//! Which shadow maps a host must draw.

use glam::Vec3;

use super::Rig;
use crate::ShadowMap;
use crate::cull::Extent;
use crate::shadow::Maps;

impl Rig {
    /// Says that casters have moved, appeared or gone, anywhere.
    pub fn casters_moved(&mut self) {
        self.all_maps().for_each(|maps| maps.stale = [true; 6]);
    }

    /// The same within a sphere, which must hold both where they were and where they are.
    pub fn casters_moved_within(&mut self, centre: impl Into<Vec3>, radius: f32) {
        let centre = centre.into();
        for (map, stale) in self.all_maps().flat_map(Maps::faces) {
            *stale |= map.sees(centre, radius);
        }
    }

    /// The maps to draw after a [`pack`](Self::pack), ordered by layer. They then count as drawn.
    ///
    /// A map is here only if its light is in view, and it or the casters moved since it was drawn.
    pub fn take_shadow_maps(&mut self) -> &[ShadowMap] {
        self.due.clear();
        if self.lights_changed {
            return &[]; // the GPU's records describe other maps; the next pack makes them due
        }
        for view in &self.views {
            let in_view = |&&(_, extent): &&(u32, Extent)| extent.nearest <= view.far;
            for &(index, _) in view.spots.iter().filter(in_view) {
                take_stale(&mut self.spots.items[index as usize].shadow, &mut self.due);
            }
            for &(index, _) in view.projectors.iter().filter(in_view) {
                take_stale(&mut self.projectors.items[index as usize].shadow, &mut self.due);
            }
        }
        self.due.sort_unstable_by_key(|map| map.region.layer);
        for layer in self.due.chunk_by_mut(|a, b| a.region.layer == b.region.layer) {
            let whole = layer.len() == self.shadow_room.count_in(layer[0].region.layer);
            layer.iter_mut().for_each(|map| map.whole_layer = whole);
        }
        &self.due
    }

    fn all_maps(&mut self) -> impl Iterator<Item = &mut Maps> {
        let of_spots = self.spots.items.iter_mut().map(|placed| &mut placed.shadow);
        let of_projectors = self.projectors.items.iter_mut().map(|placed| &mut placed.shadow);
        of_spots.chain(of_projectors).filter_map(Option::as_deref_mut)
    }
}

fn take_stale(maps: &mut Option<Box<Maps>>, due: &mut Vec<ShadowMap>) {
    if let Some(maps) = maps.as_deref_mut().filter(|maps| maps.stale.contains(&true)) {
        due.extend(maps.faces().filter_map(|(map, stale)| stale.then_some(map)));
        maps.stale = [false; 6];
    }
}
