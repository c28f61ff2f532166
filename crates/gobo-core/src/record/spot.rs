//! A light as the shaders read it: everything that is constant per light, worked out once.

use std::f32::consts::PI;

use glam::Vec3;
use gobo_math::cone::ConeEdge;
use gobo_math::mapping::mapping_scale;
use gobo_math::{Cone, Falloff, Frame, Mapping, Projector, Spot};

use super::image::ImageRecord;

/// A [`Falloff`] without its terms, or that of a projector.
#[derive(Clone, Copy, Debug)]
pub enum Law {
    InverseSquare,
    Power,
    Polynomial,
    RangeSquared,
    Gltf,
    Perspective,
    Parallel,
}

impl Law {
    /// With the decay or the coefficients, for the laws that have them.
    pub fn of(falloff: Falloff) -> (Self, Option<Vec3>) {
        match falloff {
            Falloff::INVERSE_SQUARE => (Self::InverseSquare, None),
            Falloff::Power { decay } => (Self::Power, Some(Vec3::splat(decay))),
            Falloff::Polynomial { coefficients } => (Self::Polynomial, Some(coefficients.into())),
            Falloff::RangeSquared => (Self::RangeSquared, None),
            Falloff::Gltf => (Self::Gltf, None),
            other => unreachable!("gobo-math is pinned to this version, which has no {other:?}"),
        }
    }
}

crate::record! {
    /// Enough to tell whether a spot reaches a point.
    struct SpotBounds as GoboSpotBounds {
        position: Vec3,
        /// 0 for no range.
        inverse_range: f32,
        forward: Vec3,
        /// The squared chord of the outer angle.
        outer: f32,
    }
}

crate::record! {
    /// A spot, or a projector that is a light. Its bounds come first, so that they can be loaded alone.
    struct SpotRecord as GoboSpot {
        bounds: SpotBounds,
        /// Times the intensity.
        color: Vec3,
        cone_slope: f32,
        right: Vec3,
        mapping_scale: f32,
        cookie: ImageRecord,
        curve: Cone as 2 bits,
        law: Law as 3 bits,
        mapping: Mapping as 3 bits,
        has_profile: bool,
        has_optics: bool,
        has_second_cookie: bool,
        /// Whether the cookie needs more than a plain cone and the 8-bit array.
        has_special_cookie: bool,
        /// Whether a cookie was scaled down to fit the atlas.
        is_resampled: bool,
        /// The first of the rows that only some lights have, or 0.
        fixture: u32 as 19 bits,
    }
}

impl SpotRecord {
    /// With no link yet to its fixture, whose rows are known only when all are packed.
    pub fn new(spot: &Spot, frame: Frame, cookie: ImageRecord, has_optics: bool) -> Self {
        let edge = ConeEdge::new(spot.inner_angle, spot.outer_angle);
        Self {
            bounds: SpotBounds {
                position: spot.position,
                inverse_range: spot.range.map_or(0.0, f32::recip),
                forward: frame.forward,
                outer: edge.outer,
            },
            color: spot.color * spot.intensity,
            cone_slope: edge.slope,
            right: frame.right,
            mapping_scale: mapping_scale(spot.mapping, spot.outer_angle),
            cookie: ImageRecord { tiled: spot.optics.tiling, ..cookie },
            curve: spot.cone,
            law: Law::of(spot.falloff).0,
            mapping: spot.mapping,
            has_profile: spot.profile.is_some(),
            has_optics,
            has_second_cookie: spot.second_cookie.is_some(),
            has_special_cookie: has_optics
                || cookie.hdr
                || spot.cookie.is_some() && spot.mapping.is_omni(),
            is_resampled: false,
            fixture: 0,
        }
    }

    /// A projector's lens does the rest, inside a cone that holds its frame.
    pub fn of_projector(projector: &Projector, (image, aspect): (ImageRecord, f32)) -> Self {
        let (frame, color) = (projector.frame(), projector.white(aspect) * projector.opacity);
        let farthest = projector.corners(aspect).iter().map(|it| it.length()).fold(0.0, f32::max);
        let (law, angle) = match projector.shape.is_perspective() {
            true => (Law::Perspective, 1.01 * farthest.atan()),
            false => (Law::Parallel, PI),
        };
        let cone = Spot::pointing(projector.position, frame.forward);
        let cone = cone.with_outer_angle(angle).with_inner_angle(angle);
        let cookie = ImageRecord { tiled: projector.tiling, ..image };
        let spot = Self::new(&cone, frame, image, false);
        Self { color, law, cookie, has_special_cookie: true, ..spot }
    }
}
