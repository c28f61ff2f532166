//! A spot as the shader reads it: everything that is constant per light, worked out once.

use encase::ShaderType;
use glam::{UVec3, Vec3};
use gobo_math::cone::ConeEdge;
use gobo_math::mapping::mapping_scale;
use gobo_math::{Falloff, Frame, Spot};

use crate::ImageEntry;

/// Rows of 16 bytes, in the order that `spot.wgsl` needs them. The first two reject most points.
#[derive(Clone, Copy, Debug, ShaderType)]
pub(super) struct SpotRecord {
    position: Vec3,
    inverse_range: f32,

    forward: Vec3,
    outer: f32,

    color: Vec3,
    slope: f32,

    right: Vec3,
    mapping_scale: f32,

    cookie: UVec3,
    /// From the lowest: the cone curve and the falloff law in four bits each, the mapping in two,
    /// a bit for tiling, a bit for optics, and the row of the fixture.
    modes: u32,

    falloff_terms: Vec3,
    pub shadow: u32,
}

impl SpotRecord {
    pub fn new(spot: &Spot, frame: Frame, cookie: Option<ImageEntry>, has_optics: bool) -> Self {
        let edge = ConeEdge::new(spot.inner_angle, spot.outer_angle);
        let (law, falloff_terms) = falloff_law(spot.falloff);
        Self {
            position: spot.position,
            inverse_range: spot.range.map_or(0.0, f32::recip),
            forward: frame.forward,
            outer: edge.outer,
            color: spot.color * spot.intensity,
            slope: edge.slope,
            right: frame.right,
            mapping_scale: mapping_scale(spot.mapping, spot.outer_angle),
            cookie: cookie.map_or(UVec3::ZERO, |entry| entry.words()),
            modes: spot.cone as u32
                | law << 4
                | (spot.mapping as u32) << 8
                | u32::from(spot.optics.tiling) << 10
                | u32::from(has_optics) << 11,
            falloff_terms,
            shadow: 0,
        }
    }

    pub fn set_fixture(&mut self, row: u32) {
        self.modes |= row << 12;
    }
}

/// The `GOBO_LAW_` number of a falloff, and its terms.
fn falloff_law(falloff: Falloff) -> (u32, Vec3) {
    match falloff {
        Falloff::INVERSE_SQUARE => (0, Vec3::ZERO),
        Falloff::Power { decay } => (1, Vec3::splat(decay)),
        Falloff::Polynomial { coefficients } => (2, coefficients.into()),
        Falloff::RangeSquared => (3, Vec3::ZERO),
        Falloff::Gltf => (4, Vec3::ZERO),
        other => unreachable!("gobo-math is pinned to this version, which has no {other:?}"),
    }
}
