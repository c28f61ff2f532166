//! Resolves `#import gobo::...` with naga_oil.

mod errors;
mod text;

use std::collections::HashMap;
use std::fmt;

use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga_oil::compose::{ComposableModuleDescriptor, NagaModuleDescriptor, ShaderDefValue};

use crate::error::{Result, at_most};
use crate::source_error::{Source, with_causes};
use crate::{Config, SourceError, SourceErrorKind};

pub(crate) use errors::{check_bindings, undecorate};

/// naga_oil keeps a module's number in the bits of an offset above this.
const MAX_SOURCE_BYTES: u64 = 1 << 21;

/// A naga_oil composer that holds gobo's modules and gives WGSL text, for any version of wgpu.
///
/// To use a composer of your own, see [`Config::naga_oil_modules`].
///
/// ```
/// use gobo_shader::{Composer, Config};
///
/// let wgsl = Composer::new(&Config::new())?.compose("wall.wgsl", "
///     #import gobo::{surface::gobo_surface, shade::gobo_shade_lambert}
///
///     @fragment fn main(@location(0) position: vec3f, @location(1) normal: vec3f) -> @location(0) vec4f {
///         return vec4f(gobo_shade_lambert(gobo_surface(position, normal), vec3f(0.8)), 1.0);
///     }
/// ")?;
/// assert!(!wgsl.contains("#import"));
/// # Ok::<(), gobo_shader::Error>(())
/// ```
pub struct Composer {
    inner: naga_oil::compose::Composer,
    pub(crate) config: Config,
    defs: HashMap<String, ShaderDefValue>,
    /// Each module's text as the user wrote it, by file name, to quote in errors.
    sources: HashMap<String, String>,
}

impl Composer {
    /// A composer with gobo's modules, filled in for `config`.
    pub fn new(config: &Config) -> Result<Self> {
        let mut composer = Self {
            inner: naga_oil::compose::Composer::default().with_capabilities(Capabilities::all()),
            config: config.clone(),
            defs: HashMap::new(),
            sources: HashMap::new(),
        };
        for module in config.naga_oil_modules()? {
            composer.add_module(&module.path, &module.source)?;
        }
        Ok(composer)
    }

    /// Adds a module that names itself with `#define_import_path`. Add what it imports first.
    pub fn add_module(&mut self, file: &str, source: &str) -> Result<()> {
        let source = checked_source(file, source)?;
        let descriptor = ComposableModuleDescriptor {
            source: source.text,
            file_path: file,
            ..Default::default()
        };
        if let Err(error) = self.inner.add_composable_module(descriptor) {
            return Err(self.locate(&error, source).into());
        }
        self.sources.insert(file.to_owned(), source.text.to_owned());
        Ok(())
    }

    /// Sets a shader def, for `#ifdef NAME`, `#if NAME == 3` and `#{NAME}`.
    pub fn define(&mut self, name: &str, value: i32) {
        self.defs.insert(name.to_owned(), ShaderDefValue::Int(value));
    }

    /// The shader with its imports resolved, as plain WGSL. `file` names it in errors.
    pub fn compose(&mut self, file: &str, source: &str) -> Result<String> {
        let source = checked_source(file, source)?;
        let (module, info) = self.build(source)?;
        text::write(module, &info, source.text)
            .map_err(|error| source.error(SourceErrorKind::Invalid, 0, error.to_string()).into())
    }

    pub(crate) fn build(&mut self, source: Source<'_>) -> Result<(naga::Module, ModuleInfo)> {
        // Validation waits until after the clash check, which gives the better message.
        let module = self.link(source, false)?;
        errors::check_imported_bindings(&module, &self.config, source)?;
        match validator().validate(&module) {
            Ok(info) => Ok((module, info)),
            Err(error) => {
                self.link(source, true)?; // only naga_oil can tell which file a span lies in
                Err(source.error(SourceErrorKind::Invalid, 0, with_causes(&error)).into())
            }
        }
    }

    fn link(&mut self, source: Source<'_>, validate: bool) -> Result<naga::Module> {
        self.inner.validate = validate;
        let linked = self.inner.make_naga_module(NagaModuleDescriptor {
            source: source.text,
            file_path: source.file,
            shader_defs: self.defs.clone(),
            ..Default::default()
        });
        linked.map_err(|error| self.locate(&error, source).into())
    }
}

impl fmt::Debug for Composer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Composer").field("modules", &self.sources.keys()).finish_non_exhaustive()
    }
}

/// Parses and validates plain WGSL.
pub(crate) fn compile(source: Source<'_>) -> Result<(naga::Module, ModuleInfo), SourceError> {
    let invalid = |span: Option<naga::Span>, message| {
        let offset = span.and_then(naga::Span::to_range).map_or(0, |range| range.start);
        source.error(SourceErrorKind::Invalid, offset, message)
    };
    let module = naga::front::wgsl::parse_str(source.text)
        .map_err(|error| invalid(error.labels().next().map(|(span, _)| span), error.to_string()))?;
    let info = validator().validate(&module).map_err(|error| {
        invalid(error.spans().last().map(|(span, _)| *span), with_causes(&error))
    })?;
    Ok((module, info))
}

/// The device, not gobo, decides which capabilities a user's shader may need.
fn validator() -> Validator {
    Validator::new(ValidationFlags::all(), Capabilities::all())
}

/// Applies the size limit, and drops the byte-order mark, which is not WGSL.
pub(crate) fn checked_source<'a>(file: &'a str, text: &'a str) -> Result<Source<'a>> {
    at_most("the shader's size in bytes", text.len() as u64, MAX_SOURCE_BYTES)?;
    Ok(Source { file, text: text.trim_start_matches('\u{feff}') })
}
