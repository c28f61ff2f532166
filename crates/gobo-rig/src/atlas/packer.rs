//! One image array, and the way that rectangles are placed in it.

use glam::{UVec2, UVec3};
use gobo_core::Config;

use super::stretching::StretchingPacker;
use super::windowed::WindowedPacker;
use crate::Region;
use crate::array::Array;
use crate::image::tail_size;

enum Strategy {
    Stretching(StretchingPacker),
    Windowed(WindowedPacker),
}

pub(super) struct Packer {
    pub array: Array,
    strategy: Strategy,
}

impl Packer {
    pub fn new(config: &Config, max_layers: u32) -> Self {
        let side = config.layer_size();
        let strategy = match config.layer_reach() {
            Some(reach) if reach > side => Strategy::Stretching(StretchingPacker::new(reach)),
            Some(_) => Strategy::Windowed(WindowedPacker::new(1)),
            // Whole layers fit the most into a small budget.
            None => Strategy::Windowed(WindowedPacker::new(side)),
        };
        Self { array: Array::snug(side, max_layers), strategy }
    }

    /// Places an image's full-size level and its tail, or neither.
    pub fn allocate(&mut self, image: UVec2) -> Option<[Region; 2]> {
        let mut place = |size| match &mut self.strategy {
            Strategy::Stretching(packer) => packer.allocate(&self.array, size),
            Strategy::Windowed(packer) => packer.allocate(&self.array, size, image),
        };
        let (base, tail) = (place(image)?, place(tail_size(image)));
        if tail.is_none() {
            self.free(base);
        }
        Some([base, tail?])
    }

    pub fn free(&mut self, region: Region) {
        match &mut self.strategy {
            Strategy::Stretching(packer) => packer.free(region),
            Strategy::Windowed(packer) => packer.free(region),
        }
    }

    pub fn next_extent(&self) -> UVec3 {
        self.array.next_extent(self.used())
    }

    /// The array's new size, if it needs one.
    pub fn resize(&mut self) -> Option<UVec3> {
        self.array.resize(self.used())
    }

    fn used(&self) -> UVec3 {
        match &self.strategy {
            Strategy::Stretching(packer) => packer.used(),
            Strategy::Windowed(packer) => packer.used(),
        }
    }
}
