//! Ready surface responses. Each includes the cosine, so radiance is `colour × light × response`.

use std::f32::consts::{FRAC_1_PI, PI};

use glam::Vec3;

/// Keeps `0⁰` out of the highlight, since GPUs leave it undefined.
const MIN_COSINE: f32 = 1e-6;

/// A matte surface. Both vectors have unit length.
pub fn lambert(normal: Vec3, to_light: Vec3) -> f32 {
    normal.dot(to_light).max(0.0) * FRAC_1_PI
}

/// A highlight that keeps about the same energy as `shininess` narrows it.
pub fn blinn_phong(normal: Vec3, to_light: Vec3, to_eye: Vec3, shininess: f32) -> f32 {
    let halfway = (to_light + to_eye).normalize_or_zero();
    let lobe = normal.dot(halfway).clamp(MIN_COSINE, 1.0).powf(shininess);
    lobe * (shininess + 8.0) / (8.0 * PI) * normal.dot(to_light).max(0.0)
}
