//! Tests that draw, each on every driver.

mod awkward;
mod beams;
mod cameras;
mod compose;
mod culling;
mod features;
mod fixtures;
mod images;
mod inferred;
mod kiss3d;
mod layers;
mod omni;
mod patched;
mod plain_lights;
mod programs;
mod projector_lights;
mod projectors;
mod records;
mod screen_pass;
mod self_shadowing;
mod shadow_hosts;
mod shadows;
mod soft_shadows;
mod spots;
mod twins;
mod video;
