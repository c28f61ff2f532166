//! Hands out rectangles in the layers of an array, by guillotine packing.

use glam::{UVec2, UVec3};
use guillotiere::{AtlasAllocator, Point, Size, size2};

use crate::Region;
use crate::array::used_extent;

#[derive(Clone)]
struct Layer {
    allocator: AtlasAllocator,
    /// The far corner of all that it holds.
    end: Option<UVec2>,
}

#[derive(Clone)]
pub(crate) struct Guillotine {
    /// The corner of each layer that rectangles are handed out from.
    window: UVec2,
    layers: Vec<Layer>,
}

impl Guillotine {
    pub fn new(side: u32) -> Self {
        Self { window: UVec2::splat(side), layers: Vec::new() }
    }

    pub fn window(&self) -> UVec2 {
        self.window
    }

    /// Makes the window at least this large.
    pub fn widen(&mut self, window: UVec2) {
        let window = window.max(self.window);
        if std::mem::replace(&mut self.window, window) != window {
            self.layers.iter_mut().for_each(|layer| layer.allocator.grow(signed(window)));
        }
    }

    /// Fills the lowest of the first `layers` that has free space, so that the upper ones can empty and be dropped.
    pub fn allocate(&mut self, size: UVec2, layers: u32) -> Option<Region> {
        (0..layers).find_map(|index| {
            if index as usize == self.layers.len() {
                let allocator = AtlasAllocator::new(signed(self.window));
                self.layers.push(Layer { allocator, end: None });
            }
            let layer = &mut self.layers[index as usize];
            let found = layer.allocator.allocate(signed(size))?;
            let origin = unsigned(found.rectangle.min);
            layer.end = Some(layer.end.unwrap_or_default().max(origin + size));
            Some(Region { layer: index, origin, size })
        })
    }

    pub fn free(&mut self, region: Region) {
        let Layer { allocator, end } = &mut self.layers[region.layer as usize];
        let mut freed = None;
        *end = None;
        allocator.for_each_allocated_rectangle(|id, rectangle| {
            if unsigned(rectangle.min) == region.origin {
                freed = Some(id);
            } else {
                *end = Some(end.unwrap_or_default().max(unsigned(rectangle.max)));
            }
        });
        allocator.deallocate(freed.expect("a region is freed once"));
        if end.is_none() {
            allocator.clear(); // free neighbours do not always merge by themselves
        }
    }

    pub fn is_empty(&self) -> bool {
        self.layers.iter().all(|layer| layer.end.is_none())
    }

    pub fn used(&self) -> UVec3 {
        used_extent(self.layers.iter().map(|layer| layer.end))
    }
}

fn unsigned(point: Point) -> UVec2 {
    point.to_u32().to_array().into()
}

fn signed(size: UVec2) -> Size {
    size2(size.x as i32, size.y as i32)
}
