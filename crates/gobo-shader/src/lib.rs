//! gobo's [`Composer`] and [`Patch`], and with them all of gobo that needs no graphics API.
//!
//! A wgpu 30 or 31 host uses this through the `gobo` crate. Any other host declares
//! [`Config::bindings`], appends [`Config::wgsl`] to its shader, and carries out the [`Upload`]s
//! that [`Rig::pack`] hands it.
//!
//! ```
//! use gobo_shader::{Camera, Config, Rig, Upload, math::Spot, math::glam::Mat4};
//!
//! let mut rig = Rig::new(Config::new())?;
//! rig.add_spot(Spot::looking_at([0.0, 3.0, 0.0], [0.0, 0.0, -2.0]))?;
//! let camera = Camera::new(Mat4::IDENTITY, Mat4::IDENTITY, [1280, 720]);
//! rig.pack(&[camera], |upload| {
//!     if let Upload::Bytes { resource, bytes, .. } = upload {
//!         println!("write {} bytes to {resource:?}", bytes.len());
//!     }
//! })?;
//! # Ok::<(), gobo_shader::Error>(())
//! ```

#![warn(clippy::missing_errors_doc)]

mod compose;
mod patch;

pub use compose::Composer;
#[doc(inline)]
pub use gobo_core::{
    Binding, BindingKind, Capacity, Config, Error, Feature, Features, Module, Program, Resource,
    SourceError, SourceErrorKind, TABLE_WIDTH,
};
pub use gobo_math as math;
#[doc(inline)]
pub use gobo_rig::{
    Camera, Image, ImageEntry, LightId, ProjectorId, Region, Rig, ShadowMap, SpotId, Upload,
};
#[doc(hidden)]
pub use gobo_rig::{Draw, DrawKind};
pub use patch::{Lighting, Patch, PatchWarning, Patched, Space};

type Result<T, E = Error> = std::result::Result<T, E>;
