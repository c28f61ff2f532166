//! Matrices from any maths library.

use glam::Mat4;

/// A column-major 4×4 matrix. The array forms serve hosts on another maths library or glam version.
pub trait IntoMat4 {
    /// The same matrix as a [`Mat4`].
    fn into_mat4(self) -> Mat4;
}

impl IntoMat4 for Mat4 {
    fn into_mat4(self) -> Mat4 {
        self
    }
}

impl IntoMat4 for [[f32; 4]; 4] {
    fn into_mat4(self) -> Mat4 {
        Mat4::from_cols_array_2d(&self)
    }
}

impl IntoMat4 for [f32; 16] {
    fn into_mat4(self) -> Mat4 {
        Mat4::from_cols_array(&self)
    }
}
