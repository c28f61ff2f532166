//! The host's camera.

use glam::{DMat3, DMat4, DVec3, DVec4, Mat3, Mat4, UVec2, Vec3, Vec4Swizzles};
use gobo_math::{FieldError, IntoMat4};

use crate::error::{Result, require};

/// No device has a larger render target.
const MAX_VIEWPORT_EDGE: u32 = 1 << 16;

/// The view that the lights are prepared for.
///
/// Any projection works: perspective or orthographic, off-centre, reversed or infinite. A host
/// that keeps only one view-projection matrix passes it as `clip_from_view`, with an identity view.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    pub(crate) view_from_world: Mat4,
    clip_from_view: Mat4,
    pub(crate) origin: UVec2,
    pub(crate) size: UVec2,
}

impl Camera {
    /// A camera that draws to a viewport of `size` pixels.
    pub fn new(
        view_from_world: impl IntoMat4,
        clip_from_view: impl IntoMat4,
        size: impl Into<UVec2>,
    ) -> Self {
        Self {
            view_from_world: view_from_world.into_mat4(),
            clip_from_view: clip_from_view.into_mat4(),
            origin: UVec2::ZERO,
            size: size.into(),
        }
    }

    /// Places the viewport's top left corner in the render target. Default: (0, 0).
    #[must_use]
    pub fn with_viewport_origin(self, origin: impl Into<UVec2>) -> Self {
        Self { origin: origin.into(), ..self }
    }

    /// The viewport's top left corner and its size, in pixels.
    pub fn viewport(&self) -> (UVec2, UVec2) {
        (self.origin, self.size)
    }

    pub(crate) fn rays(&self) -> Result<Rays> {
        let fits = self.origin.saturating_add(self.size).max_element() <= MAX_VIEWPORT_EDGE;
        require(fits && self.size.min_element() > 0, "viewport", "must be 1 to 65,536 px a side")?;
        let view = self.view_from_world.as_dmat4();
        require(view.inverse().is_finite(), "view_from_world", "must be finite and invertible")?;
        Rays::new(self.clip_from_view.as_dmat4() * view, view.determinant()).ok_or_else(|| {
            FieldError::new("clip_from_view", "must be finite and invertible").into()
        })
    }
}

/// A camera reduced to its rays, whatever its depth convention.
///
/// *Ray space* is `(ndc.x * w, ndc.y * w, depth)`, with depth in metres along the view axis and
/// `w` the depth for a perspective camera or else 1. It is linear in the offset from `origin`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Rays {
    pub perspective: bool,
    /// The eye, or a point on an orthographic camera's axis.
    pub origin: Vec3,
    pub ray_from_offset: Mat3,
}

impl Rays {
    fn new(clip_from_world: DMat4, handedness: f64) -> Option<Self> {
        let world_from_clip = clip_from_world.inverse();
        let [x, y, w] = [0, 1, 3].map(|row| clip_from_world.row(row));
        let perspective = w.xyz() != DVec3::ZERO;
        let (scale, origin, forward) = if perspective {
            // The eye is the one point where clip x, y and w are all zero.
            let eye = world_from_clip * DVec4::Z;
            (w.xyz().length(), eye.xyz() / eye.w, w.xyz().normalize())
        } else {
            let forward = y.xyz().cross(x.xyz()).normalize() * handedness.signum();
            (w.w, world_from_clip.project_point3(DVec3::ZERO), forward)
        };
        let ray_from_offset =
            DMat3::from_cols(x.xyz() / scale, y.xyz() / scale, forward).transpose();
        let rays = Self {
            perspective,
            origin: origin.as_vec3(),
            ray_from_offset: ray_from_offset.as_mat3(),
        };
        (rays.origin.is_finite() && rays.ray_from_offset.is_finite()).then_some(rays)
    }

    pub fn forward(&self) -> Vec3 {
        self.ray_from_offset.row(2)
    }
}
