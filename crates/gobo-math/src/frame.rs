//! A light's axes.

use glam::{DVec3, Mat3, Mat4, Vec3};

/// Below this sine of the angle between them, the hint and the beam count as parallel.
const PARALLEL_SINE: f64 = 1e-5;

/// Three unit vectors at right angles: the light's x, y and z.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// Toward the image's right edge.
    pub right: Vec3,
    /// Toward the image's top edge.
    pub up: Vec3,
    /// Along the beam.
    pub forward: Vec3,
}

/// The frame that looks along `forward`, rolled so that its up lies toward `up_hint`.
///
/// Neither vector needs unit length. When they are parallel, -Z stands in for the hint, or +Y if
/// the beam itself runs mostly along Z.
pub fn frame(forward: Vec3, up_hint: Vec3) -> Frame {
    // In f64, since the cross product of nearly parallel vectors loses most of its digits.
    let forward = forward.as_dvec3().normalize_or(DVec3::NEG_Z);
    let mut side = forward.cross(up_hint.as_dvec3().normalize_or_zero());
    if side.length_squared() < PARALLEL_SINE * PARALLEL_SINE {
        side = forward.cross(if forward.z.abs() < 0.9 { DVec3::NEG_Z } else { DVec3::Y });
    }
    let right = side.normalize();
    Frame { right: right.as_vec3(), up: right.cross(forward).as_vec3(), forward: forward.as_vec3() }
}

/// A world-space vector as (right, up, forward).
pub fn to_frame(frame: Frame, vector: Vec3) -> Vec3 {
    Vec3::new(vector.dot(frame.right), vector.dot(frame.up), vector.dot(frame.forward))
}

impl Frame {
    /// Toward the image's left edge.
    pub fn left(&self) -> Vec3 {
        -self.right
    }

    /// A vector given as (right, up, forward), in world space.
    pub fn to_world(&self, local: Vec3) -> Vec3 {
        self.right * local.x + self.up * local.y + self.forward * local.z
    }

    /// The view matrix of a camera at `position` with these axes. It looks down its -Z.
    pub fn view_from_world(&self, position: Vec3) -> Mat4 {
        let rotation = Mat3::from_cols(self.right, self.up, -self.forward).transpose();
        Mat4::from_mat3(rotation) * Mat4::from_translation(-position)
    }
}
