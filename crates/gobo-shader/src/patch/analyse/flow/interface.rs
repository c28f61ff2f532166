//! The inputs and outputs of entry points, and which vertex stage feeds which fragment stage.

use naga::{Binding, Handle, Module, ShaderStage, Type, TypeInner};

/// The name, type and binding of an input or an output, or of each of its members.
type Field<'a> = (&'a str, Handle<Type>, &'a Binding);

/// The vertex stages that give all that the fragment stage takes. Those that use its names win.
pub(super) fn fitting_stages(module: &Module, entry: usize, vertex: &Module) -> Vec<usize> {
    let arguments = module.entry_points[entry].function.arguments.iter();
    let inputs = arguments
        .flat_map(|input| fields(module, input.name.as_deref(), input.ty, input.binding.as_ref()));
    let inputs: Vec<Field<'_>> =
        inputs.filter(|(.., binding)| location(binding).is_some()).collect();
    let fitting = |by_name: bool| -> Vec<usize> {
        let gives = |output: &Field<'_>, input: &Field<'_>| {
            location(output.2) == location(input.2)
                && vertex.types[output.1].inner == module.types[input.1].inner
                && (!by_name || output.0 == input.0)
        };
        let stages = (0..vertex.entry_points.len())
            .filter(|&at| vertex.entry_points[at].stage == ShaderStage::Vertex);
        stages
            .filter(|&at| {
                inputs
                    .iter()
                    .all(|input| outputs(vertex, at).iter().any(|output| gives(output, input)))
            })
            .collect()
    };
    Some(fitting(true)).filter(|stages| !stages.is_empty()).unwrap_or_else(|| fitting(false))
}

fn location(binding: &Binding) -> Option<u32> {
    if let Binding::Location { location, .. } = *binding { Some(location) } else { None }
}

/// What an entry point returns.
pub(in crate::patch) fn outputs(module: &Module, entry: usize) -> Vec<Field<'_>> {
    let result = module.entry_points[entry].function.result.iter();
    result.flat_map(|result| fields(module, None, result.ty, result.binding.as_ref())).collect()
}

pub(in crate::patch) fn fields<'a>(
    module: &'a Module,
    name: Option<&'a str>,
    ty: Handle<Type>,
    binding: Option<&'a Binding>,
) -> Vec<Field<'a>> {
    let field = |member: &'a naga::StructMember| {
        Some((member.name.as_deref()?, member.ty, member.binding.as_ref()?))
    };
    match (binding, &module.types[ty].inner) {
        (Some(binding), _) => vec![(name.unwrap_or_default(), ty, binding)],
        (None, TypeInner::Struct { members, .. }) => members.iter().filter_map(field).collect(),
        (None, _) => Vec::new(),
    }
}
