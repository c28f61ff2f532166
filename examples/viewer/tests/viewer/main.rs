//! Tests of the `gobo-viewer` program, run as a user runs it.

mod capacity;
mod command_line;
#[cfg(target_os = "linux")]
mod drag;
#[cfg(target_os = "linux")]
mod editing;
mod formats;
mod leaks;
mod meshes;
mod models;
mod real_files;
mod reference;
mod saving;
mod support;
mod video;
#[cfg(target_os = "linux")]
mod window;
