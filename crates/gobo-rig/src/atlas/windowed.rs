//! Places images in layers that cannot stretch. It uses only a window in the corner of each, which
//! grows as it must, so that the array can be cut down to it.

use glam::{UVec2, UVec3};

use crate::Region;
use crate::array::{Array, MIN_LAYERS, coverage};
use crate::guillotine::Guillotine;

/// A size is awkward if a grid of such images would cover less than this share of a layer.
const WELL_TILED: f64 = 0.6;

pub(super) struct WindowedPacker {
    first_side: u32,
    packer: Guillotine,
}

impl WindowedPacker {
    /// The window starts with this side, and returns to it when all is freed.
    pub fn new(first_side: u32) -> Self {
        Self { first_side, packer: Guillotine::new(first_side) }
    }

    /// `image` is the full size of the image that the rectangle is for.
    pub fn allocate(&mut self, array: &Array, size: UVec2, image: UVec2) -> Option<Region> {
        let (whole, all) = (UVec2::splat(array.side()), array.max_layers());
        let (window, used) = (self.packer.window().max(size), self.used().z);
        // Each attempt is a window to widen to, and how many layers to look in.
        let attempts = if window == whole || coverage(image, whole) >= WELL_TILED {
            [(size, used), (doubled(window), used), (whole, all)]
        } else {
            [
                (size, used.max(MIN_LAYERS)),
                (grown_by(size, window, array.side()), all),
                (whole, all),
            ]
        };
        attempts.into_iter().find_map(|(window, layers)| {
            self.packer.widen(window.min(whole));
            self.packer.allocate(size, layers)
        })
    }

    pub fn free(&mut self, region: Region) {
        self.packer.free(region);
        if self.packer.is_empty() {
            self.packer = Guillotine::new(self.first_side);
        }
    }

    pub fn used(&self) -> UVec3 {
        self.packer.used()
    }
}

fn doubled(window: UVec2) -> UVec2 {
    let UVec2 { x, y } = window.map(u32::next_power_of_two);
    if x <= y { UVec2::new(2 * x, y) } else { UVec2::new(x, 2 * y) }
}

/// The window with one more row or column of that size, if a layer can take all of it.
fn grown_by(size: UVec2, window: UVec2, side: u32) -> UVec2 {
    let grown = [window + size.with_y(0), window + size.with_x(0)].into_iter();
    let fitting = grown.filter(|window| window.max_element() <= side);
    fitting.min_by_key(|window| window.element_product()).unwrap_or(window)
}
