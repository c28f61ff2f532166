//! A material's entry point, its inputs and the colour that it returns.

use naga::{
    Binding, BuiltIn, Expression, Module, SampleLevel, ScalarKind, ShaderStage, Statement, Type,
    TypeInner, VectorSize,
};

use super::flow::{fields, outputs};
use crate::Result;
use crate::SourceErrorKind as Kind;
use crate::compose::{Built, undecorate};
use crate::patch::plan::{ColorType, Target};
use crate::patch::{Patch, expression, fault, quoted};
use gobo_core::text::syntax::{Function, Syntax};

/// No struct but gobo's own view block has both of these members.
const SIGNATURE: [&str; 2] = ["offset_from_ray", "depth_per_w"];

pub(in crate::patch) struct Material<'a> {
    built: &'a Built,
    /// Of the entry point.
    pub index: usize,
    pub function: Function,
}

impl<'a> Material<'a> {
    pub fn new(built: &'a Built, syntax: &Syntax<'_>, entry: &str) -> Result<Self> {
        let index = built.module.entry_points.iter().position(|known| known.name == entry);
        let (index, function) = index.zip(syntax.functions(entry).pop()).ok_or_else(|| {
            fault(syntax, Kind::EntryPoint, 0, format!("the body of `{entry}` is not in this file"))
        })?;
        Ok(Self { built, index, function })
    }

    /// The expression for the `@builtin(position)` input, if there is one.
    pub fn coordinate(&self) -> Option<String> {
        let module = &self.built.module;
        module.entry_points[self.index].function.arguments.iter().find_map(|argument| {
            let mut fields =
                fields(module, None, argument.ty, argument.binding.as_ref()).into_iter();
            let (member, ..) = fields.find(|(.., binding)| {
                matches!(binding, Binding::BuiltIn(BuiltIn::Position { .. }))
            })?;
            Some(
                undecorate(argument.name.as_ref()?)
                    + if member.is_empty() { "" } else { "." }
                    + member,
            )
        })
    }

    /// The returned value, and the colour in it.
    pub fn output(&self, patch: &Patch, syntax: &Syntax<'_>) -> Result<Target> {
        let (member, color) =
            color_output(patch, &self.built.module, self.index).ok_or_else(|| {
                let place = patch.location.map(|location| format!(" at @location({location})"));
                let message =
                    format!("the entry point returns no float colour{}", place.unwrap_or_default());
                fault(syntax, Kind::Output, self.function.name, message)
            })?;
        Ok(match member {
            "" => Target::bare(color),
            member => Target {
                wgsl_type: expression::join(&syntax.tokens[self.function.return_type.clone()]),
                members: vec![member.to_owned()],
                color,
            },
        })
    }

    pub fn may_discard(&self) -> bool {
        self.built.info.get_entry_point(self.index).may_kill
    }

    /// The functions that take derivatives, or call one that does.
    pub fn deriving_functions(&self) -> impl Iterator<Item = &'a naga::Function> {
        let mut derives: Vec<bool> = Vec::new();
        self.built.module.functions.iter().map(|(_, function)| function).filter(move |function| {
            let itself = function.expressions.iter().any(|(_, expression)| match *expression {
                Expression::ImageSample { level, .. } => matches!(level, SampleLevel::Auto | SampleLevel::Bias(_)),
                Expression::CallResult(callee) => derives.get(callee.index()) != Some(&false),
                _ => matches!(expression, Expression::Derivative { .. }),
            });
            let calls = |statement: &Statement| matches!(statement, Statement::Call { function, .. } if derives.get(function.index()) != Some(&false));
            derives.push(itself || function.body.iter().any(calls));
            derives[derives.len() - 1]
        })
    }
}

/// The member that holds the colour, which is empty for a bare one, and its type.
fn color_output<'a>(
    patch: &Patch,
    module: &'a Module,
    entry: usize,
) -> Option<(&'a str, ColorType)> {
    let colors = outputs(module, entry).into_iter().filter_map(|(member, ty, binding)| {
        match (binding, &module.types[ty].inner) {
            (Binding::Location { blend_src: Some(1), .. }, _) => None, // blend factors, not a colour
            (&Binding::Location { location, .. }, &TypeInner::Vector { size, scalar })
                if scalar.kind == ScalarKind::Float && size != VectorSize::Bi =>
            {
                Some((location, member, ColorType { size: size as u8, half: scalar.width == 2 }))
            }
            _ => None,
        }
    });
    let wanted =
        colors.filter(|(location, ..)| patch.location.is_none_or(|wanted| wanted == *location));
    wanted.min_by_key(|(location, ..)| *location).map(|(_, member, color)| (member, color))
}

pub(in crate::patch) fn check_unpatched(module: &Module, syntax: &Syntax<'_>) -> Result<()> {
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

/// The one that the user names, the only one, or the only one that writes a colour.
pub(in crate::patch) fn choose_entry(
    patch: &Patch,
    module: &Module,
    syntax: &Syntax<'_>,
) -> Result<String> {
    let name = |index: &usize| module.entry_points[*index].name.as_str();
    let fragments: Vec<usize> = (0..module.entry_points.len())
        .filter(|&index| module.entry_points[index].stage == ShaderStage::Fragment)
        .collect();
    let mut wanted = fragments.clone();
    wanted.retain(|index| patch.entry.as_ref().is_none_or(|entry| entry == name(index)));
    let colored: Vec<usize> = wanted
        .iter()
        .copied()
        .filter(|&index| color_output(patch, module, index).is_some())
        .collect();
    let problem = match (&wanted[..], &colored[..], &patch.entry) {
        ([only], ..) | (_, [only], _) => return Ok(name(only).to_owned()),
        ([], _, Some(name)) => format!("there is no fragment entry point `{name}`"),
        ([], _, None) => "there is no fragment entry point".to_owned(),
        _ => "there are several fragment entry points, so choose an `entry`".to_owned(),
    };
    let first = fragments.first().and_then(|index| syntax.functions(name(index)).pop());
    let message =
        format!("{problem}\nfragment entry points: {}", quoted(fragments.iter().map(name)));
    Err(fault(syntax, Kind::EntryPoint, first.map_or(0, |function| function.name), message))
}
