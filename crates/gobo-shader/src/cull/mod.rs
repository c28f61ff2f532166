//! Clustered culling on the CPU, for anything that has a [`Volume`].
//!
//! The view is cut into screen tiles and depth slices, and each such cluster lists the volumes that
//! touch it. A volume is [bounded on screen](extent), each tile's ray is [clipped to it](sweep) to
//! give a span of depth, and the spans are [sorted into lists](lists). Where lights crowd, the
//! [grid] coarsens; nothing is ever dropped.

mod extent;
mod grid;
mod lists;
mod sweep;
mod volume;

use glam::UVec2;

use crate::camera::Rays;
pub(crate) use extent::Extent;
pub(crate) use grid::Grid;
use lists::Spans;
pub(crate) use volume::Volume;

/// Scratch space, kept so that a steady frame allocates nothing.
#[derive(Default)]
pub(crate) struct Culler {
    spans: Spans,
}

impl Culler {
    /// Appends a cluster table to `words`, and returns how to look it up.
    ///
    /// `extents` holds those of the `count` volumes that may be in view, by index. Any that
    /// turns out to touch no tile is removed.
    pub fn cull<'a>(
        &mut self,
        (count, extents): (usize, &mut Vec<(u32, Extent)>),
        volume: impl Fn(usize) -> &'a Volume,
        (rays, viewport): (&Rays, UVec2),
        words: &mut Vec<u32>,
    ) -> Grid {
        let mut grid = Grid::fit(extents.iter().map(|(_, extent)| extent), rays, viewport);
        let tiles = sweep::Tiles::new(&grid, rays);
        self.spans.clear();
        extents.retain(|(index, extent)| {
            let before = self.spans.as_slice().len();
            tiles.sweep(volume(*index as usize), *index, extent, &mut self.spans);
            self.spans.as_slice().len() > before
        });
        lists::append(&mut grid, self.spans.as_slice(), count as u32, words);
        grid
    }
}
