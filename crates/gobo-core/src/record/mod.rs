//! The records that the CPU writes and the shaders read.
//!
//! Each is declared once, with [`record!`](crate::record!). Its Rust packer, its WGSL struct and its
//! WGSL loader all come from that declaration.

mod cluster;
mod declare;
mod fixture;
mod image;
mod layout;
mod projector;
mod shadow;
mod spot;
mod video;
mod view;
mod wgsl;

use gobo_math::photometry::PhotometricType;
use gobo_math::{Blend, Cone, Mapping, Mask};

use crate::passes::BeamTable;
pub use cluster::{ClusterEntry, ClusterGrid};
pub use declare::{Pack, Record, Typed, Writer};
pub use fixture::{ExtrasRecord, OpticsRecord, ProfileRecord, TermsRecord};
pub use image::{AtlasPlace, ImageRecord};
pub use layout::{BitField, Layout, Member, ROW_WORDS, Type};
pub use projector::{LensRecord, ProjectorRecord};
pub use shadow::{ShadowKind, ShadowLink, ShadowMapRecord};
pub use spot::{Law, SpotBounds, SpotRecord};
pub use video::VideoJob;
pub(crate) use view::STAMP_MEMBER;
pub use view::ViewBlock;

/// What a template can name with `#record`.
pub(crate) const LAYOUTS: &[&Layout] = &[
    AtlasPlace::LAYOUT,
    ClusterEntry::LAYOUT,
    ClusterGrid::LAYOUT,
    ExtrasRecord::LAYOUT,
    ImageRecord::LAYOUT,
    LensRecord::LAYOUT,
    OpticsRecord::LAYOUT,
    ProfileRecord::LAYOUT,
    ProjectorRecord::LAYOUT,
    ShadowLink::LAYOUT,
    ShadowMapRecord::LAYOUT,
    SpotBounds::LAYOUT,
    SpotRecord::LAYOUT,
    TermsRecord::LAYOUT,
    VideoJob::LAYOUT,
    ViewBlock::LAYOUT,
];

/// Stands for GPU layout version 1 in a shader's stamp. Users keep the WGSL that gobo prints, so
/// the bytes that it reads keep their places and meaning, and new data goes in new rows.
pub(crate) const FORMAT: u32 = 3_251_427_528;

macro_rules! constants {
    ($($owner:ident::{$($name:ident),*}),* $(,)?) => {
        &[$($((concat!(stringify!($owner), "::", stringify!($name)), $owner::$name as u32)),*),*]
    };
}

/// What a template can name with `#{Owner::NAME}`.
pub(crate) const CONSTANTS: &[(&str, u32)] = constants![
    Blend::{Alpha, Add, Multiply},
    Cone::{Hard, Linear, Smoothstep, Squared},
    Law::{InverseSquare, Power, Polynomial, RangeSquared, Gltf, Perspective, Parallel},
    Mapping::{Matrix, Angular, Fisheye, Panorama, Cube},
    Mask::{Color, Luminance, Alpha, Inverted, InvertedAlpha, Glass},
    PhotometricType::{A, B, C},
    ShadowKind::{None, Perspective, Parallel, Cube},
    BeamTable::{COLUMNS, ROWS, ACROSS},
    ClusterGrid::{LAST_STEP},
    ExtrasRecord::{ROWS},
    OpticsRecord::{ROWS, BLADES_ROW},
    ProfileRecord::{ROWS},
    ProjectorRecord::{ROWS},
    ShadowMapRecord::{ROWS, MAX_SHIFT},
    SpotRecord::{ROWS},
    TermsRecord::{ROWS},
];
