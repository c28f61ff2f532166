//! Resolves imports and conditions: naga_oil's with naga_oil, and WESL's with a linker of our own.

mod directives;
mod errors;
mod selection;
mod spans;
mod text;
mod wesl;

use std::collections::HashMap;
use std::fmt;

use gobo_core::text::compile::{checked_source, validator};
use naga::valid::{Capabilities, ModuleInfo};
use naga_oil::compose::preprocess::Preprocessor;
use naga_oil::compose::{ComposableModuleDescriptor, NagaModuleDescriptor, ShaderDefValue};

use crate::Result;
use crate::{Config, SourceErrorKind};
use gobo_core::text::source::{Source, with_causes};

pub(crate) use errors::{check_bindings, undecorate};
pub(crate) use selection::{Defs, Flags, Selection, is_kept};
pub(crate) use spans::Spans;
pub(crate) use wesl::is_wesl;

/// Appended to a shader, to learn how far naga_oil has moved it.
const LANDMARK: &str = "fn gobo_landmark() {}";

/// The modules' own flags are varied too, unless they are an engine's worth.
const MAX_MODULE_FLAGS: usize = 8;

/// A valid shader.
pub(crate) struct Built {
    pub module: naga::Module,
    pub info: ModuleInfo,
    pub spans: Spans,
    /// The path of each imported binding and override, by the name that linking gave it.
    pub paths: HashMap<String, String>,
}

impl Built {
    /// How the shader itself can refer to a binding or an override.
    pub fn path(&self, name: &str) -> String {
        self.paths.get(name).cloned().unwrap_or_else(|| undecorate(name))
    }
}

/// Holds gobo's modules and yours, for naga_oil or WESL, and gives WGSL text for any version of wgpu.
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
    preprocessor: Preprocessor,
    pub(crate) defs: Defs,
    wesl: wesl::Modules,
    /// Each module's text as the user wrote it, by file name, to quote in errors.
    sources: HashMap<String, String>,
}

impl Composer {
    /// A composer with gobo's modules, filled in for `config`.
    ///
    /// # Errors
    /// If the config is [not valid](Config::validate).
    pub fn new(config: &Config) -> Result<Self> {
        let mut composer = Self {
            inner: naga_oil::compose::Composer::default().with_capabilities(Capabilities::all()),
            config: config.clone(),
            preprocessor: Preprocessor::default(),
            defs: Defs::new(),
            wesl: HashMap::new(),
            sources: HashMap::new(),
        };
        for module in config.naga_oil_modules()? {
            composer.add_module(&module.path, &module.source)?;
        }
        for module in config.wesl_package()? {
            if let Some(name) =
                module.path.strip_prefix("shaders/").and_then(|file| file.strip_suffix(".wesl"))
            {
                composer.wesl.insert(format!("gobo::{name}"), (module.path, module.source));
            }
        }
        Ok(composer)
    }

    /// Adds a module that names itself with `#define_import_path`. Add what it imports first.
    ///
    /// # Errors
    /// [`Error::Source`](crate::Error::Source) if it has no import path, or imports what was not added.
    /// [`Error::TooLarge`](crate::Error::TooLarge) if it is over 2 MiB.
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

    /// Adds a WESL module under a path such as `package::util` or `engine::lighting`, in any order.
    ///
    /// A shader counts as `package::main`, unless it was added too, under the same `file`.
    ///
    /// # Errors
    /// If it is too long or too deeply nested. Other faults show when it is imported.
    pub fn add_wesl_module(&mut self, path: &str, file: &str, source: &str) -> Result<()> {
        let source = checked_source(file, source)?;
        self.wesl.insert(path.to_owned(), (file.to_owned(), source.text.to_owned()));
        Ok(())
    }

    /// Whether a shader is WESL, rather than plain WGSL or naga_oil's dialect.
    pub fn is_wesl(source: &str) -> bool {
        is_wesl(source)
    }

    /// Sets a shader def, for `#ifdef NAME`, `#if NAME == 3` and `#{NAME}`.
    ///
    /// For WESL, it is `constants::NAME`, and the feature of `@if(NAME)` unless it is 0.
    pub fn define(&mut self, name: &str, value: i32) {
        self.defs.insert(name.to_owned(), value);
    }

    /// The shader with its imports resolved, as plain WGSL. `file` names it in errors.
    ///
    /// # Errors
    /// [`Error::Source`](crate::Error::Source), with the file and line, if it or a module that it imports
    /// does not compile, or if it takes one of gobo's binding slots.
    /// [`Error::TooLarge`](crate::Error::TooLarge) if it is over 2 MiB.
    pub fn compose(&mut self, file: &str, source: &str) -> Result<String> {
        let (source, defs) = (checked_source(file, source)?, self.defs.clone());
        if is_wesl(source.text) {
            return Ok(self.link_wesl(source, &defs)?.0);
        }
        let (module, info) = self.validated(source, &defs)?;
        text::write(module, &info, source.text)
            .map_err(|error| source.error(SourceErrorKind::Invalid, 0, error.to_string()).into())
    }

    /// The flags that the conditions of a shader and of its modules test.
    pub(crate) fn flags(&self, source: &str) -> Flags {
        let (read, mut modules): (fn(&str, &mut Flags), Vec<&String>) = match is_wesl(source) {
            true => (wesl::flags, self.wesl.values().map(|(_, text)| text).collect()),
            false => (directives::flags, self.sources.values().collect()),
        };
        modules.sort_unstable();
        let mut own = Flags::new();
        read(source, &mut own);
        let mut all = own.clone();
        modules.iter().for_each(|module| read(module, &mut all));
        if all.len() <= own.len() + MAX_MODULE_FLAGS { all } else { own }
    }

    pub(crate) fn select(source: &str, defs: &Defs) -> Selection {
        if is_wesl(source) { wesl::select(source, defs) } else { directives::select(source, defs) }
    }

    pub(crate) fn build(&mut self, source: Source<'_>, defs: &Defs) -> Result<Built> {
        if is_wesl(source.text) {
            return Ok(self.link_wesl(source, defs)?.1);
        }
        let marked = format!("{}\n{LANDMARK}\n", source.text);
        let (module, info) = match self.validated(Source { text: &marked, ..source }, defs) {
            Ok(valid) => valid,
            Err(error) => return Err(self.validated(source, defs).err().unwrap_or(error)),
        };
        let spans = self.spans(&marked, defs, &module).unwrap_or_else(|| Spans::new(Vec::new()));
        let paths = self.paths(&module);
        Ok(Built { module, info, spans, paths })
    }

    fn paths(&self, module: &naga::Module) -> HashMap<String, String> {
        let bindings = module.global_variables.iter().map(|(_, global)| &global.name);
        let names = bindings.chain(module.overrides.iter().map(|(_, constant)| &constant.name));
        let path = |name: &String| {
            let (plain, decorate) = (undecorate(name), naga_oil::compose::Composer::decorated_name);
            let mut owners = self.inner.module_sets.keys();
            let owner = owners.find(|owner| decorate(Some(owner), &plain) == *name)?;
            Some((name.clone(), format!("{owner}::{plain}")))
        };
        names.flatten().filter_map(path).collect()
    }

    fn link_wesl(&self, source: Source<'_>, defs: &Defs) -> Result<(String, Built)> {
        let (text, built) = wesl::link(source, &self.wesl, defs)?;
        errors::check_imported_bindings(&built.module, &self.config, source)?;
        Ok((text, built))
    }

    /// naga_oil does not give out the text that naga read, so this makes it again.
    fn spans(&self, marked: &str, defs: &Defs, module: &naga::Module) -> Option<Spans> {
        let read = self
            .preprocessor
            .get_preprocessor_metadata(&marked.replace("\r\n", "\n"), true)
            .ok()?;
        let all_defs = oil_defs(defs).into_iter().chain(read.defines).collect();
        let rewritten =
            self.preprocessor.preprocess(&read.cleaned_source, &all_defs).ok()?.preprocessed_source;
        let is_landmark =
            |function: &naga::Function| function.name.as_deref() == Some("gobo_landmark");
        let (landmark, _) = module.functions.iter().find(|(_, function)| is_landmark(function))?;
        let shift = module
            .functions
            .get_span(landmark)
            .to_range()?
            .start
            .checked_sub(rewritten.rfind(LANDMARK)?)?;
        Some(Spans::by_line(marked, &rewritten, shift))
    }

    fn validated(&mut self, source: Source<'_>, defs: &Defs) -> Result<(naga::Module, ModuleInfo)> {
        // Validation waits until after the clash check, which gives the better message.
        let module = self.link(source, defs, false)?;
        errors::check_imported_bindings(&module, &self.config, source)?;
        match validator().validate(&module) {
            Ok(info) => Ok((module, info)),
            Err(error) => {
                self.link(source, defs, true)?; // only naga_oil can tell which file a span lies in
                Err(source.error(SourceErrorKind::Invalid, 0, with_causes(&error)).into())
            }
        }
    }

    fn link(&mut self, source: Source<'_>, defs: &Defs, validate: bool) -> Result<naga::Module> {
        self.inner.validate = validate;
        let linked = self.inner.make_naga_module(NagaModuleDescriptor {
            source: source.text,
            file_path: source.file,
            shader_defs: oil_defs(defs),
            ..Default::default()
        });
        linked.map_err(|error| self.locate(&error, source).into())
    }
}

fn oil_defs(defs: &Defs) -> HashMap<String, ShaderDefValue> {
    defs.iter().map(|(name, &value)| (name.clone(), ShaderDefValue::Int(value))).collect()
}

impl fmt::Debug for Composer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Composer").field("modules", &self.sources.keys()).finish_non_exhaustive()
    }
}
