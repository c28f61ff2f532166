//! The wgpu side of gobo. Each supported wgpu version compiles this same source.

mod adapter;
mod beam_pass;
mod beam_tables;
mod caster_uniforms;
mod gobo;
mod layout;
mod lights;
mod pipeline;
mod projector_pass;
mod resources;
mod screen;
mod screen_pass;
mod shadow_pass;
mod shadows;
mod table;
pub(super) mod texture;
mod video;
mod video_levels;
#[cfg(all(target_arch = "wasm32", feature = "web"))]
mod web_video;

pub use self::gobo::Gobo;
use super::{create_texture, wgpu};
pub use beam_pass::{BeamPass, BeamQuality};
pub use projector_pass::ProjectorPass;
pub use screen::Screen;
pub use shadow_pass::ShadowView;
