//! Shadow maps: their projections, their places in one depth array, and which of them need drawing.

mod atlas;
mod map;
mod projection;
mod schedule;

pub(crate) use atlas::ShadowAtlas;
pub use map::ShadowMap;
pub(crate) use projection::ShadowProjection;
pub(crate) use schedule::Schedule;
