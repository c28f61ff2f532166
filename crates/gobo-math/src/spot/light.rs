//! Whether a spot can be drawn, and the light that it sends to a point.

use std::f32::consts::PI;

use glam::camera::rh::proj::directx::{perspective, perspective_infinite};
use glam::{Mat4, Vec2, Vec3, Vec4};

use crate::cone::{self, ConeEdge};
use crate::error::{
    Checked, MAX_MAGNITUDE, MIN_LENGTH, all_within, angle_within, check_pose, within,
};
use crate::frame::{frame, to_frame};
use crate::mapping::{map, mapping_scale, uv_from_st};
use crate::optics::{apply_mask, blade_share, blur_angle, disc_point, soft_edge};
use crate::{FieldError, Frame, Mapping, Profile, Shadow, Spot, Texels};

/// 0.001°. In a narrower cone, `f32` directions no longer tell the image's texels apart.
const MIN_OUTER_ANGLE: f32 = 1.745e-5;

/// Colours may exceed 1, but their product with the intensity must stay far from overflow.
const MAX_COLOR: f32 = 1e4;

/// Enough samples that a blurred cookie needs no mipmaps.
const BLUR_TAPS: u16 = 256;

/// The near plane as a share of the range, and in metres when there is no range.
const NEAR_PER_RANGE: f32 = 1e-4;
const NEAR_WITHOUT_RANGE: f32 = 0.01;

impl Spot {
    /// Names the first field that cannot be drawn. The other methods assume that there is none.
    pub fn validate(&self) -> Result<(), FieldError> {
        check_pose(self.position, self.direction, self.up)?;
        all_within("color", self.color.to_array(), 0.0..=MAX_COLOR)?;
        within("intensity", self.intensity, 0.0..=MAX_MAGNITUDE)?;
        angle_within("outer_angle", self.outer_angle, MIN_OUTER_ANGLE..=PI)?;
        angle_within("inner_angle", self.inner_angle, 0.0..=self.outer_angle)?;
        if let Some(range) = self.range {
            within("range", range, MIN_LENGTH..=MAX_MAGNITUDE)?;
        }
        self.optics.check()?;
        if self.cookie.is_some() || self.optics.has_shutters() {
            self.check_covered_by(self.mapping)?;
        }
        self.shadow.map_or(Ok(()), Shadow::check)?;
        self.falloff.check()
    }

    /// The light's right, up and forward vectors.
    pub fn frame(&self) -> Frame {
        frame(self.direction, self.up)
    }

    /// The cosines of the inner and outer angles.
    pub fn cone_cosines(&self) -> (f32, f32) {
        (self.inner_angle.cos(), self.outer_angle.cos())
    }

    /// The view-projection whose square just holds the cone. The outer angle must be below 90°.
    ///
    /// Depth runs from 0 at `range / 10 000` to 1 at the range, or from 1 cm to infinity.
    pub fn clip_from_world(&self) -> Result<Mat4, FieldError> {
        self.validate()?;
        self.check_covered_by(Mapping::Matrix)?;
        let fov = 2.0 * self.outer_angle;
        let clip_from_view = match self.range {
            Some(range) => perspective(fov, 1.0, range * NEAR_PER_RANGE, range),
            None => perspective_infinite(fov, 1.0, NEAR_WITHOUT_RANGE),
        };
        Ok(clip_from_view * self.frame().view_from_world(self.position))
    }

    /// The lux that reach a surface at `point` that faces the lamp.
    ///
    /// Multiply by [`cookie_tint`](Self::cookie_tint) and [`profile_candela`](Self::profile_candela)
    /// for a spot that has those. Shadows and haze are not counted.
    pub fn light_at(&self, point: impl Into<Vec3>) -> Vec3 {
        let point = point.into();
        let Some(direction) = self.local_direction(point) else { return Vec3::ZERO };
        let falloff = self.falloff.at(point.distance(self.position), self.range);
        self.color
            * (self.intensity * self.cone_share(direction) * falloff * self.shutter_share(point))
    }

    /// Where the ray to `point` crosses the cone's square, before any optics, if it is in the cone.
    pub fn cookie_uv(&self, point: impl Into<Vec3>) -> Option<Vec2> {
        self.st(point.into()).map(uv_from_st)
    }

    /// The tint from `cookie` through the optics, with no mip filtering.
    pub fn cookie_tint(&self, point: impl Into<Vec3>, cookie: &impl Texels) -> Vec3 {
        let (point, optics) = (point.into(), &self.optics);
        let Some(st) = self.st(point) else { return Vec3::ZERO };
        let (blur, half_frame) = (self.blur(point), optics.half_frame(cookie.aspect()));
        let turned = st.rotate(Vec2::from_angle(-optics.rotation));
        let taps = if blur > 0.0 { BLUR_TAPS } else { 1 };
        let tap = |index: u16| {
            let at = turned + blur * disc_point(index.into(), taps.into());
            let uv = uv_from_st(at / (half_frame * optics.scale) - 2.0 * optics.offset);
            if optics.tiling { cookie.sample_tiled(uv) } else { cookie.sample(uv) }
        };
        let texel = (0..taps).map(tap).sum::<Vec4>() / f32::from(taps);
        let framed =
            (half_frame - turned.abs()).map(|inside| soft_edge(inside, blur)).element_product();
        apply_mask(optics.mask, texel) * if optics.rectangular { framed } else { 1.0 }
    }

    /// The candela that `profile` gives toward `point`.
    pub fn profile_candela(&self, point: impl Into<Vec3>, profile: &Profile) -> f32 {
        self.local_direction(point.into()).map_or(0.0, |direction| profile.candela(direction))
    }

    fn shutter_share(&self, point: Vec3) -> f32 {
        let Some(st) = self.st(point).filter(|_| self.optics.has_shutters()) else { return 1.0 };
        let radius = self.optics.shutter_softness + self.blur(point);
        self.optics.blades().iter().map(|&blade| blade_share(blade, st, radius)).product()
    }

    /// The radius of the circle of confusion, in `(s, t)`.
    fn blur(&self, point: Vec3) -> f32 {
        let angle = blur_angle(
            point.distance(self.position),
            self.optics.focus_distance,
            self.optics.aperture,
        );
        angle * mapping_scale(self.mapping, self.outer_angle)
    }

    fn local_direction(&self, point: Vec3) -> Option<Vec3> {
        Some(to_frame(self.frame(), (point - self.position).try_normalize()?))
    }

    fn cone_share(&self, direction: Vec3) -> f32 {
        let edge = ConeEdge::new(self.inner_angle, self.outer_angle);
        cone::cone(self.cone, edge, cone::chord_squared(direction, Vec3::Z))
    }

    fn st(&self, point: Vec3) -> Option<Vec2> {
        let direction = self.local_direction(point).filter(|&d| self.cone_share(d) > 0.0)?;
        Some(map(self.mapping, mapping_scale(self.mapping, self.outer_angle), direction))
    }

    fn check_covered_by(&self, mapping: Mapping) -> Checked {
        if self.outer_angle <= mapping.max_outer_angle() {
            return Ok(());
        }
        let problem = format!(
            "is {:.1}°, which this `mapping` cannot cover: matrix stays below 90°, \
             angular reaches 90° and fisheye 180°",
            self.outer_angle.to_degrees(),
        );
        Err(FieldError::new("outer_angle", problem))
    }
}
