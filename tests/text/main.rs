//! Tests of the text that gobo makes and the files that it reads, which need no GPU of their own.

mod browser;
mod chromium;
mod color_spaces;
mod config_check;
mod docs;
mod forms;
mod gltf;
mod image_files;
mod inference;
mod matrices;
mod misread;
mod mutations;
mod patcher;
mod radiance;
mod raw_frames;
mod svg;
mod warnings;
mod webgl2;
mod wesl_materials;
