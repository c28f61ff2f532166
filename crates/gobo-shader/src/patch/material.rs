//! What naga knows about a material: its entry point, its inputs and the colour that it returns.

use naga::valid::{FunctionInfo, ModuleInfo};
use naga::{
    Binding, BuiltIn, Handle, Module, ScalarKind, ShaderStage, Type, TypeInner, VectorSize,
};

use super::{Patch, fault, quoted};
use crate::compose::{compile, undecorate};
use crate::error::Result;
use crate::source_error::Source;
use crate::syntax::{Function, Syntax};
use crate::{Composer, SourceErrorKind as Kind};

/// No struct but gobo's own view block has both of these members.
const SIGNATURE: [&str; 2] = ["offset_from_ray", "depth_per_w"];

pub(super) enum Compiler<'a> {
    Plain,
    Importing(&'a mut Composer),
}

impl Compiler<'_> {
    pub fn compile(&mut self, source: Source<'_>) -> Result<(Module, ModuleInfo)> {
        match self {
            Self::Plain => Ok(compile(source)?),
            Self::Importing(composer) => composer.build(source),
        }
    }
}

/// A float vector with at least red, green and blue.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct ColorType {
    pub components: u8,
    pub scalar: &'static str,
}

impl ColorType {
    fn of(ty: &TypeInner) -> Option<Self> {
        let &TypeInner::Vector { size, scalar } = ty else { return None };
        let name = if scalar.width == 2 { "f16" } else { "f32" };
        let is_color = scalar.kind == ScalarKind::Float && size != VectorSize::Bi;
        is_color.then_some(Self { components: size as u8, scalar: name })
    }

    pub fn wgsl(self) -> String {
        format!("vec{}<{}>", self.components, self.scalar)
    }
}

pub(super) struct Material<'a> {
    module: &'a Module,
    entry: &'a naga::Function,
    info: &'a FunctionInfo,
    pub definitions: Vec<Function>,
}

impl<'a> Material<'a> {
    pub fn new(
        patch: &Patch,
        module: &'a Module,
        info: &'a ModuleInfo,
        syntax: &Syntax<'_>,
    ) -> Result<Self> {
        check_unpatched(module, syntax)?;
        let index = choose_entry(patch, module, syntax)?;
        let entry = &module.entry_points[index];
        let definitions = syntax.functions(&entry.name);
        if definitions.is_empty() {
            let message = format!(
                "cannot find the body of `{}`: its braces differ between `#if` branches",
                entry.name
            );
            return Err(fault(syntax, Kind::EntryPoint, 0, message));
        }
        Ok(Self { module, entry: &entry.function, info: info.get_entry_point(index), definitions })
    }

    /// The expression for the `@builtin(position)` input, if there is one.
    pub fn coordinate(&self) -> Option<String> {
        self.entry.arguments.iter().find_map(|argument| {
            let mut fields = self.fields(argument.ty, argument.binding.as_ref()).into_iter();
            let (path, ..) = fields.find(|(.., binding)| {
                matches!(binding, Binding::BuiltIn(BuiltIn::Position { .. }))
            })?;
            Some(undecorate(argument.name.as_ref()?) + &path)
        })
    }

    /// The path from the returned value to the colour, and the colour's type.
    pub fn output(&self, patch: &Patch, syntax: &Syntax<'_>) -> Result<(String, ColorType)> {
        let fields = self
            .entry
            .result
            .iter()
            .flat_map(|result| self.fields(result.ty, result.binding.as_ref()));
        let colors = fields.filter_map(|(path, ty, binding)| match *binding {
            Binding::Location { blend_src: Some(1), .. } => None, // blend factors, not a colour
            Binding::Location { location, .. } => {
                Some((location, path, ColorType::of(&self.module.types[ty].inner)?))
            }
            Binding::BuiltIn(_) => None,
        });
        let wanted =
            colors.filter(|(location, ..)| patch.location.is_none_or(|wanted| wanted == *location));
        wanted.min_by_key(|(location, ..)| *location).map(|(_, path, ty)| (path, ty)).ok_or_else(
            || {
                let place = patch.location.map(|location| format!(" at @location({location})"));
                let message =
                    format!("the entry point returns no float colour{}", place.unwrap_or_default());
                fault(syntax, Kind::Output, self.definitions[0].name, message)
            },
        )
    }

    /// The type of the entry point's locals called `name`, if they are all the same colour type.
    pub fn color_local(&self, name: &str) -> Option<ColorType> {
        let types = &self.module.types;
        let variables = self
            .entry
            .local_variables
            .iter()
            .filter(|(_, local)| local.name.as_deref() == Some(name));
        let values = self.entry.named_expressions.iter().filter(|(handle, known)| {
            *known == name
                && !matches!(
                    self.entry.expressions[**handle],
                    naga::Expression::FunctionArgument(_)
                )
        });
        let mut found = variables
            .map(|(_, local)| &types[local.ty].inner)
            .chain(values.map(|(&handle, _)| self.info[handle].ty.inner_with(types)))
            .map(ColorType::of);
        let first = found.next()??;
        found.all(|other| other == Some(first)).then_some(first)
    }

    /// Whether an expression over inputs and globals can have different values during one fragment.
    pub fn has_private_state(&self) -> bool {
        self.module
            .global_variables
            .iter()
            .any(|(_, global)| global.space == naga::AddressSpace::Private)
    }

    pub fn may_discard(&self) -> bool {
        self.info.may_kill
    }

    /// The bound parts of an input or output, each with its path from the whole.
    fn fields(
        &self,
        ty: Handle<Type>,
        binding: Option<&'a Binding>,
    ) -> Vec<(String, Handle<Type>, &'a Binding)> {
        match (binding, &self.module.types[ty].inner) {
            (Some(binding), _) => vec![(String::new(), ty, binding)],
            (None, TypeInner::Struct { members, .. }) => members
                .iter()
                .filter_map(|member| {
                    Some((
                        format!(".{}", member.name.as_ref()?),
                        member.ty,
                        member.binding.as_ref()?,
                    ))
                })
                .collect(),
            (None, _) => Vec::new(),
        }
    }
}

fn check_unpatched(module: &Module, syntax: &Syntax<'_>) -> Result<()> {
    let is_ours = |ty: &Type| match &ty.inner {
        TypeInner::Struct { members, .. } => SIGNATURE
            .iter()
            .all(|name| members.iter().any(|member| member.name.as_deref() == Some(name))),
        _ => false,
    };
    if !module.global_variables.iter().any(|(_, global)| is_ours(&module.types[global.ty])) {
        return Ok(());
    }
    let place = syntax.tokens.iter().position(|token| token.text.starts_with("gobo_"));
    let message = "this shader has gobo's lights already, so a patch would add them twice\n\
                   patch the original, once for each entry point";
    Err(fault(syntax, Kind::AlreadyPatched, place.unwrap_or(0), message.into()))
}

fn choose_entry(patch: &Patch, module: &Module, syntax: &Syntax<'_>) -> Result<usize> {
    let entries = module.entry_points.iter().enumerate();
    let fragments: Vec<_> =
        entries.filter(|(_, entry)| entry.stage == ShaderStage::Fragment).collect();
    let mut wanted = fragments
        .iter()
        .filter(|(_, entry)| patch.entry.as_ref().is_none_or(|name| *name == entry.name));
    let problem = match (wanted.next(), wanted.next(), &patch.entry) {
        (Some(&(index, _)), None, _) => return Ok(index),
        (Some(_), Some(_), _) => {
            "there are several fragment entry points, so choose an `entry`".to_owned()
        }
        (None, _, Some(name)) => format!("there is no fragment entry point `{name}`"),
        (None, _, None) => "there is no fragment entry point".to_owned(),
    };
    let names = quoted(fragments.iter().map(|(_, entry)| entry.name.as_str()));
    let first = fragments.first().and_then(|(_, entry)| syntax.functions(&entry.name).pop());
    let message = format!("{problem}\nfragment entry points: {names}");
    Err(fault(syntax, Kind::EntryPoint, first.map_or(0, |function| function.name), message))
}
