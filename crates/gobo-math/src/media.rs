//! How a light refers to data that is stored elsewhere.

use glam::{Vec2, Vec4};

/// A handle to an image in whichever store issued it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ImageId(u64);

impl ImageId {
    /// Wraps a store's key.
    pub const fn from_bits(bits: u64) -> Self {
        Self(bits)
    }

    /// The store's key.
    pub const fn to_bits(self) -> u64 {
        self.0
    }
}

/// An image that the CPU can sample.
pub trait Texels {
    /// Width over height.
    fn aspect(&self) -> f32;

    /// The linear, premultiplied colour at `uv`, clamped at the edges.
    fn sample(&self, uv: Vec2) -> Vec4;
}
