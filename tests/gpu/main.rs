//! Tests that draw, each on the main backend and on GL with WebGL2's limits.

mod compose;
mod culling;
mod images;
mod patched;
mod projectors;
mod screen_pass;
mod spots;
mod twins;
mod video;
