//! Turns lights and images into the bytes that gobo's shaders read, with no graphics API.
//!
//! A [`Rig`] holds the lights by handle, keeps the image and shadow atlases, culls for each
//! [`Camera`], and hands its host a list of [`Upload`]s. `gobo` and `gobo-shader` export all of it.
//!
//! ```
//! use gobo_core::Config;
//! use gobo_math::{Spot, glam::Mat4};
//! use gobo_rig::{Camera, Rig};
//!
//! let mut rig = Rig::new(Config::new())?;
//! rig.add_spot(Spot::looking_at([0.0, 3.0, 0.0], [0.0, 0.0, -2.0]))?;
//! let cameras = [Camera::new(Mat4::IDENTITY, Mat4::IDENTITY, [1280, 720])];
//! rig.pack(&cameras, |upload| println!("{upload:?}"))?;
//! rig.pack(&cameras, |_| unreachable!("nothing has changed"))?;
//! # Ok::<(), gobo_core::Error>(())
//! ```

#![warn(clippy::missing_errors_doc)]

mod array;
mod atlas;
mod beam;
mod camera;
mod cull;
mod guillotine;
mod handle;
mod image;
mod light;
mod list;
mod moves;
mod profiles;
mod rig;
mod shadow;
mod upload;
mod view;
mod volume;
mod warnings;

pub use atlas::ImageEntry;
pub use camera::Camera;
pub use handle::{LightId, ProjectorId, SpotId};
pub use image::Image;
pub use light::DrawKind;
pub use rig::Rig;
pub use shadow::ShadowMap;
pub use upload::{Region, Upload};
pub use view::Draw;

type Result<T, E = gobo_core::Error> = std::result::Result<T, E>;
