//! Textured spotlights (cookies, gobos) and projectors for any wgpu forward renderer.
//!
//! You keep your device, passes and materials. A `Gobo` from the module that matches your wgpu
//! version holds the lights and supplies one bind group; a shader reads it through
//! a [`Patch`], a [`Composer`] or [`Config::wgsl`].
//!
//! ```no_run
//! # use wgpu30 as wgpu;
//! use gobo::{Camera, Config, Image, Spot, glam::Mat4, wgpu30::Gobo};
//!
//! # fn host(device: &wgpu::Device, queue: &wgpu::Queue, pass: &mut wgpu::RenderPass,
//! #     view: Mat4, projection: Mat4) -> Result<(), gobo::Error> {
//! let mut gobo = Gobo::new(device, queue, Config::new())?;
//! let window = gobo.add_image(&Image::open("window.png")?)?;
//! gobo.add_spot(Spot::looking_at([0.0, 3.0, 0.0], [0.0, 0.0, -2.0]).with_cookie(window))?;
//!
//! // Each frame:
//! gobo.upload(&Camera::new(view, projection, [1280, 720]))?;
//! pass.set_bind_group(1, gobo.bind_group(), &[]);
//! # Ok(()) }
//! ```
//!
//! Conventions are stated once, in [`math`].

#![warn(clippy::missing_errors_doc)]

pub use gobo_math as math;
#[doc(no_inline)]
pub use gobo_math::glam;
#[doc(inline)]
pub use gobo_math::{
    Blend, Cone, Falloff, FieldError, Haze, ImageId, Mapping, Mask, Optics, Profile, ProfileId,
    ProgramId, Projector, ProjectorShape, Shadow, Shutter, Spot, World,
};
pub use gobo_shader as shader;
#[doc(inline)]
pub use gobo_shader::{
    Camera, Capacity, Composer, Config, Error, Feature, Features, Image, ImageEntry, LightId,
    Lighting, Patch, PatchWarning, Patched, Program, ProjectorId, ShadowMap, Space, SpotId,
};

#[cfg(feature = "gltf")]
pub mod gltf;
#[cfg(feature = "wgpu-30")]
pub mod wgpu30;
#[cfg(feature = "wgpu-31")]
pub mod wgpu31;
