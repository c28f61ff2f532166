//! What gobo's CPU side and its shaders agree on: the [`Config`], its bindings, the layout of each
//! GPU record, the text of the WGSL library, and the [`Error`] type.
//!
//! Use it through `gobo` or `gobo-shader`, which export everything documented here. Items that are
//! hidden from these pages serve gobo's other crates, and are not a stable API.
//!
//! ```
//! use gobo_core::{Config, Feature};
//!
//! let config = Config::new().with(Feature::Shadows);
//! let wgsl = config.wgsl()?;
//! for entry in config.bindings() {
//!     assert!(wgsl.contains(&format!("@group(1) @binding({})", entry.binding)));
//! }
//! # Ok::<(), gobo_core::Error>(())
//! ```

#![warn(clippy::missing_errors_doc)]

#[doc(hidden)]
pub mod check;
#[doc(hidden)]
pub mod passes;
#[doc(hidden)]
pub mod record;
#[doc(hidden)]
pub mod text;

mod bindings;
mod config;
mod error;
mod feature;
mod library;
mod program;
mod source_error;
mod stamp;
mod template;

pub use bindings::{Binding, BindingKind, Resource, TABLE_WIDTH};
pub use config::Config;
pub use error::{Capacity, Error};
pub use feature::{Feature, Features};
pub use library::Module;
pub use program::Program;
pub use source_error::{SourceError, SourceErrorKind};

type Result<T, E = Error> = std::result::Result<T, E>;
