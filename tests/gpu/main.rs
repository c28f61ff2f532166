//! Tests that draw, each on the main backend and on GL with WebGL2's limits.

mod beams;
mod compose;
mod culling;
mod fixtures;
mod images;
mod patched;
mod projectors;
mod screen_pass;
mod shadows;
mod spots;
mod twins;
mod video;
