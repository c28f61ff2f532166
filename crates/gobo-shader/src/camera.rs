//! The host's camera.

use glam::{DMat3, DMat4, DVec3, Mat3, Mat4, UVec2, Vec3, Vec4, Vec4Swizzles};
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
    pub offset_from_ray: Mat3,
    /// Dotted with `(ndc, 1)`, gives the depth, or for a perspective camera its inverse.
    pub depth_from_ndc: Vec4,
    /// The depth at which clip `w` is 1.
    pub depth_per_w: f32,
}

impl Rays {
    fn new(clip_from_world: DMat4, handedness: f64) -> Option<Self> {
        let w = clip_from_world.row(3);
        let perspective = w.xyz() != DVec3::ZERO;
        let depth_per_w = if perspective { w.xyz().length_recip() } else { w.w.recip() };
        let clip_from_world = clip_from_world * depth_per_w;
        let world_from_clip = clip_from_world.inverse();
        let [x, y, w] = [0, 1, 3].map(|row| clip_from_world.row(row).xyz());
        let (origin, forward, depth_from_ndc) = if perspective {
            // The eye is the one point where clip x, y and w are all zero.
            (world_from_clip.z_axis, w, world_from_clip.row(3))
        } else {
            let forward = y.cross(x).normalize() * handedness.signum();
            let depths = DMat3::from_mat4(world_from_clip).transpose() * forward;
            (world_from_clip.w_axis, forward, depths.extend(0.0))
        };
        let ray_from_offset = DMat3::from_cols(x, y, forward).transpose();
        let rays = Self {
            perspective,
            origin: (origin.xyz() / origin.w).as_vec3(),
            ray_from_offset: ray_from_offset.as_mat3(),
            offset_from_ray: ray_from_offset.inverse().as_mat3(),
            depth_from_ndc: depth_from_ndc.as_vec4(),
            depth_per_w: depth_per_w as f32,
        };
        let matrices = rays.ray_from_offset.is_finite() && rays.offset_from_ray.is_finite();
        (matrices && rays.origin.is_finite() && rays.depth_from_ndc.is_finite()).then_some(rays)
    }

    /// The far plane's value in a depth buffer: 1, or 0 when depth is reversed.
    pub fn sky_depth(&self) -> f32 {
        f32::from((self.depth_from_ndc.z > 0.0) != self.perspective)
    }

    /// The greatest depth inside the far plane, which may be slanted or infinite.
    pub fn far(&self) -> f32 {
        let row = self.depth_from_ndc;
        let (centre, lean) = (row.z * self.sky_depth() + row.w, row.x.abs() + row.y.abs());
        if self.perspective { (centre - lean).max(0.0).recip() } else { centre + lean }
    }

    pub fn forward(&self) -> Vec3 {
        self.ray_from_offset.row(2)
    }
}
