//! A spotlight, and the light that it sends to a point.

use std::f32::consts::{FRAC_PI_6, PI};

use glam::camera::rh::proj::directx::{perspective, perspective_infinite};
use glam::{Mat4, Vec2, Vec3};

use crate::cone::{self, ConeEdge};
use crate::error::{
    Checked, MAX_MAGNITUDE, MIN_LENGTH, all_within, angle_within, check_pose, within,
};
use crate::frame::{frame, to_frame};
use crate::mapping::{map, mapping_scale, uv_from_st};
use crate::{Cone, Falloff, FieldError, Frame, ImageId, IntoMat4, Mapping, Shadow, Texels};

/// 0.001°. In a narrower cone, `f32` directions no longer tell the image's texels apart.
const MIN_OUTER_ANGLE: f32 = 1.745e-5;

/// Colours may exceed 1, but their product with the intensity must stay far from overflow.
const MAX_COLOR: f32 = 1e4;

/// The near plane as a share of the range, and in metres when there is no range.
const NEAR_PER_RANGE: f32 = 1e-4;
const NEAR_WITHOUT_RANGE: f32 = 0.01;

/// A cone of light, tinted by an optional image.
///
/// Start from a constructor, then chain `with_` methods or set the fields. Nothing is checked
/// until [`validate`](Self::validate), which a store calls when the spot is added or changed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spot {
    /// Where the lamp is.
    pub position: Vec3,
    /// Where it points, at any length.
    pub direction: Vec3,
    /// Roughly toward the image's top edge. Default: +Y.
    pub up: Vec3,
    /// Linear RGB. Default: white.
    pub color: Vec3,
    /// Candela on the axis. Default: 100.
    pub intensity: f32,
    /// The half-angle where the light ends. Default: 30°.
    pub outer_angle: f32,
    /// The half-angle where it starts to fade. Default: 0.
    pub inner_angle: f32,
    /// The curve between the two angles.
    pub cone: Cone,
    /// The fade with distance.
    pub falloff: Falloff,
    /// The distance where the light ends. Default: none.
    pub range: Option<f32>,
    /// The image that tints the light.
    pub cookie: Option<ImageId>,
    /// How the image is spread over the cone.
    pub mapping: Mapping,
    /// Whether it casts shadows, and how. Default: no.
    pub shadow: Option<Shadow>,
    /// Whether a beam pass shows it in haze. Default: yes.
    pub beam: bool,
}

impl Spot {
    /// A white spot at `position` that points along `direction`.
    pub fn pointing(position: impl Into<Vec3>, direction: impl Into<Vec3>) -> Self {
        Self {
            position: position.into(),
            direction: direction.into(),
            up: Vec3::Y,
            color: Vec3::ONE,
            intensity: 100.0,
            outer_angle: FRAC_PI_6,
            inner_angle: 0.0,
            cone: Cone::default(),
            falloff: Falloff::default(),
            range: None,
            cookie: None,
            mapping: Mapping::default(),
            shadow: None,
            beam: true,
        }
    }

    /// A white spot at `position` that points at `target`.
    pub fn looking_at(position: impl Into<Vec3>, target: impl Into<Vec3>) -> Self {
        let position = position.into();
        Self::pointing(position, target.into() - position)
    }

    /// A white spot that points down a transform's -Z with +Y up. Scale has no effect on it.
    pub fn from_transform(world_from_light: impl IntoMat4) -> Self {
        let matrix = world_from_light.into_mat4();
        Self::pointing(matrix.w_axis.truncate(), -matrix.z_axis.truncate())
            .with_up(matrix.y_axis.truncate())
    }

    /// Sets [`up`](Self::up).
    #[must_use]
    pub fn with_up(self, up: impl Into<Vec3>) -> Self {
        Self { up: up.into(), ..self }
    }

    /// Sets [`color`](Self::color).
    #[must_use]
    pub fn with_color(self, color: impl Into<Vec3>) -> Self {
        Self { color: color.into(), ..self }
    }

    /// Sets [`intensity`](Self::intensity).
    #[must_use]
    pub fn with_intensity(self, intensity: f32) -> Self {
        Self { intensity, ..self }
    }

    /// Sets the intensity so that the cone emits `lumens`. Set the angles and the curve first.
    #[must_use]
    pub fn with_lumens(self, lumens: f32) -> Self {
        let Self { cone, inner_angle, outer_angle, .. } = self;
        self.with_intensity(cone::candela_from_lumens(lumens, cone, inner_angle, outer_angle))
    }

    /// Sets [`outer_angle`](Self::outer_angle).
    #[must_use]
    pub fn with_outer_angle(self, outer_angle: f32) -> Self {
        Self { outer_angle, ..self }
    }

    /// Sets [`inner_angle`](Self::inner_angle).
    #[must_use]
    pub fn with_inner_angle(self, inner_angle: f32) -> Self {
        Self { inner_angle, ..self }
    }

    /// Makes a share (0 to 1) of the outer angle soft. Set the outer angle first.
    #[must_use]
    pub fn with_penumbra(self, penumbra: f32) -> Self {
        self.with_inner_angle(cone::inner_angle_from_penumbra(self.outer_angle, penumbra))
    }

    /// Sets [`cone`](Self::cone).
    #[must_use]
    pub fn with_cone(self, cone: Cone) -> Self {
        Self { cone, ..self }
    }

    /// Sets [`falloff`](Self::falloff).
    #[must_use]
    pub fn with_falloff(self, falloff: Falloff) -> Self {
        Self { falloff, ..self }
    }

    /// Sets [`range`](Self::range).
    #[must_use]
    pub fn with_range(self, range: impl Into<Option<f32>>) -> Self {
        Self { range: range.into(), ..self }
    }

    /// Sets [`cookie`](Self::cookie).
    #[must_use]
    pub fn with_cookie(self, cookie: impl Into<Option<ImageId>>) -> Self {
        Self { cookie: cookie.into(), ..self }
    }

    /// Sets [`mapping`](Self::mapping).
    #[must_use]
    pub fn with_mapping(self, mapping: Mapping) -> Self {
        Self { mapping, ..self }
    }

    /// Sets [`shadow`](Self::shadow).
    #[must_use]
    pub fn with_shadow(self, shadow: impl Into<Option<Shadow>>) -> Self {
        Self { shadow: shadow.into(), ..self }
    }

    /// Sets [`beam`](Self::beam).
    #[must_use]
    pub fn with_beam(self, beam: bool) -> Self {
        Self { beam, ..self }
    }
}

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
        if self.cookie.is_some() {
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

    /// The lux that reach a surface at `point` that faces the lamp, before the cookie.
    pub fn light_at(&self, point: impl Into<Vec3>) -> Vec3 {
        let point = point.into();
        let Some(direction) = self.local_direction(point) else { return Vec3::ZERO };
        let falloff = self.falloff.at(point.distance(self.position), self.range);
        self.color * (self.intensity * self.cone_share(direction) * falloff)
    }

    /// Where the ray to `point` crosses the cookie, if it is inside the cone.
    pub fn cookie_uv(&self, point: impl Into<Vec3>) -> Option<Vec2> {
        self.st(point.into()).map(uv_from_st)
    }

    /// The factor by which `cookie` tints [`light_at`](Self::light_at), with no mip filtering.
    pub fn cookie_tint(&self, point: impl Into<Vec3>, cookie: &impl Texels) -> Vec3 {
        self.cookie_uv(point).map_or(Vec3::ZERO, |uv| cookie.sample(uv).truncate())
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
