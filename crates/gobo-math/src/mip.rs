//! Which mip level a pixel reads, and where each level is stored.
//!
//! An image of any size shares its layer with others, so hardware mipmaps would mix neighbours.
//! Instead the smaller levels lie together in a second rectangle, the *tail*: level 1 first, and
//! the rest in a row beside it, along the image's longer side.

use glam::{UVec2, Vec2};

/// How to filter the patch of an image that one pixel covers.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Footprint {
    /// The mip level, 0 or more.
    pub level: f32,
    /// The number of samples to spread along `axis`.
    pub taps: f32,
    /// The patch's longer side, in texels.
    pub axis: Vec2,
}

/// The footprint of a pixel whose sides measure `dx` and `dy` texels.
pub fn footprint(dx: Vec2, dy: Vec2, max_taps: f32) -> Footprint {
    let (axis, across) =
        if dx.length_squared() > dy.length_squared() { (dx, dy) } else { (dy, dx) };
    let length = axis.length().max(1.0);
    let width = across.length().max(length / max_taps).max(1.0);
    Footprint { level: width.log2(), taps: (length / width).ceil().min(max_taps), axis }
}

/// The size of a level.
pub fn mip_size(size: UVec2, level: u32) -> UVec2 {
    (size >> level).max(UVec2::ONE)
}

/// The level that is one texel.
pub fn last_mip(size: UVec2) -> u32 {
    size.max_element().max(1).ilog2()
}

/// Where a level, 1 or more, lies in the tail.
pub fn mip_offset(size: UVec2, level: u32) -> UVec2 {
    if level < 2 {
        return UVec2::ZERO;
    }
    let first = mip_size(size, 1);
    let along = first - (first >> (level - 2));
    if size.x > size.y { UVec2::new(along.x, first.y) } else { UVec2::new(first.x, along.y) }
}
