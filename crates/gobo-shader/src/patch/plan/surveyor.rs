//! What is known of one variant of a material while it is surveyed.

use std::collections::HashSet;

use gobo_core::text::source::Source;
use gobo_core::text::syntax::{Function, Syntax};
use naga::AddressSpace;

use super::Scope;
use crate::compose::{Defs, Selection, undecorate};
use crate::patch::Patch;
use crate::patch::analyse::flow::{Flow, Graph, Value};
use crate::patch::analyse::infer::Inference;
use crate::patch::analyse::material::Material;
use crate::patch::analyse::{Analysis, Traced};
use crate::patch::variants::Variant;

/// Just before a token, in one call.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub call: usize,
    pub token: usize,
}

pub(super) struct Surveyor<'a> {
    pub patch: &'a Patch,
    pub scope: Scope,
    pub defs: &'a Defs,
    pub source: Source<'a>,
    pub selection: &'a Selection,
    pub syntax: &'a Syntax<'a>,
    pub material: &'a Material<'a>,
    pub entry: &'a Function,
    pub flow: &'a Flow,
    pub inference: &'a Inference<'a>,
    pub feeds_condition: Vec<bool>,
    /// Every `return` in the file.
    pub returns: Vec<usize>,
    pub globals: HashSet<&'a str>,
    pub locals: HashSet<&'a str>,
    pub functions: HashSet<String>,
    /// The functions that take derivatives.
    pub deriving: HashSet<String>,
    pub privates: HashSet<String>,
    pub has_f16: bool,
    /// The albedos that are painted in place. `None` stands for the user's variable.
    pub painted: HashSet<Option<Value>>,
}

impl<'a> Surveyor<'a> {
    pub fn new(
        patch: &'a Patch,
        Analysis { traced, inference, .. }: &'a Analysis<'a>,
        scope: Scope,
    ) -> Self {
        let Traced { variant, syntax, material, flow, .. } = traced;
        let Variant { defs, source, selection, built, .. } = variant;
        let module = &built.module;
        let name = |name: &Option<String>| undecorate(name.as_deref().unwrap_or_default());
        let privates = module
            .global_variables
            .iter()
            .filter(|(_, global)| global.space == AddressSpace::Private);
        Self {
            patch,
            scope,
            defs,
            source: *source,
            selection,
            syntax,
            material,
            entry: &material.function,
            flow,
            inference,
            feeds_condition: flow.graph.ancestors(flow.trace.conditions.iter().copied()),
            returns: (0..syntax.tokens.len()).filter(|&at| syntax.text(at) == "return").collect(),
            globals: syntax.globals().map(|item| syntax.text(item.name)).collect(),
            locals: flow.trace.locals.iter().map(|local| syntax.text(local.name)).collect(),
            functions: module.functions.iter().map(|(_, function)| name(&function.name)).collect(),
            deriving: material.deriving_functions().map(|function| name(&function.name)).collect(),
            privates: privates.map(|(_, global)| name(&global.name)).collect(),
            has_f16: syntax.tokens.iter().any(|token| token.text == "f16"),
            painted: HashSet::new(),
        }
    }

    pub fn graph(&self) -> &'a Graph {
        &self.flow.graph
    }
}
