//! The first step: learns how one variant of a material lights a surface. It runs once for each.
//!
//! [`flow`] turns the shader into a graph of values. [`infer`] reads the lighting from that graph
//! and slices it out, and tests what it finds with [`evaluate`].

mod evaluate;
pub(super) mod flow;
pub(super) mod infer;
pub(super) mod material;
#[cfg(test)]
mod tests;

use gobo_core::text::source::Source;
use gobo_core::text::syntax::Syntax;

use super::Patch;
use super::plan::Target;
use super::report::Doubt;
use super::variants::Variant;
use crate::Result;
use flow::{Flow, Value, member};
use infer::{Inference, Shading, Surface};
use material::Material;

/// A variant's text and its graph.
pub(super) struct Traced<'a> {
    pub variant: &'a Variant<'a>,
    /// Of the text that the variant's conditions keep.
    pub syntax: Syntax<'a>,
    pub material: Material<'a>,
    pub flow: Flow,
    /// What the entry point returns. It may be no colour, if the user names a variable to light.
    pub target: Option<Target>,
}

/// A `return` of the entry point.
pub(super) struct Exit {
    pub token: usize,
    /// `None` if the analysis did not get that far.
    pub color: Option<Value>,
    pub shadings: Vec<Shading>,
}

/// All that is known of a variant's lighting.
pub(super) struct Analysis<'a> {
    pub traced: &'a Traced<'a>,
    pub inference: Inference<'a>,
    /// The surface of the whole material, whichever branch is taken.
    pub main: Surface,
    pub exits: Vec<Exit>,
    pub doubts: Vec<Doubt>,
}

impl<'a> Traced<'a> {
    pub fn new(patch: &Patch, variant: &'a Variant<'a>, entry: &str) -> Result<Self> {
        let Variant { source, selection, built, vertex, .. } = variant;
        let syntax = Syntax::new(Source { text: &selection.text, ..*source });
        let material = Material::new(built, &syntax, entry)?;
        let target = match material.output(patch, &syntax) {
            Err(_) if patch.variable.is_some() => None,
            target => Some(target?),
        };
        let flow = Flow::new(built, &syntax, material.index, vertex.as_ref().unwrap_or(built));
        Ok(Self { variant, syntax, material, flow, target })
    }

    /// The colour within a value that the entry point returns.
    fn color(&self, returned: Value) -> Option<Value> {
        member(&self.flow.graph, returned, &self.target.as_ref()?.members)
    }
}

impl<'a> Analysis<'a> {
    pub fn new(patch: &Patch, traced: &'a Traced<'a>) -> Self {
        let Traced { syntax, material, flow, .. } = traced;
        let output = flow.trace.calls[0].result.and_then(|result| traced.color(result));
        let inference = Inference::new(flow, output, patch);
        let main = output.map(|output| inference.main_surface(output)).unwrap_or_default();

        let exit = |token: usize| {
            let color = flow.trace.returns.get(&token).and_then(|&value| traced.color(value));
            let shadings = color.map(|color| inference.shadings(color, &main));
            Exit { token, color, shadings: shadings.unwrap_or_default() }
        };
        let returns =
            syntax.inside(material.function.body).filter(|&at| syntax.text(at) == "return");
        let mut exits: Vec<Exit> = returns.filter(|_| traced.target.is_some()).map(exit).collect();
        // A `return` under a condition that is never true needs no light.
        if output.is_some() && !flow.trace.returns.is_empty() {
            exits.retain(|exit| flow.trace.returns.contains_key(&exit.token));
        }
        inference.join_once(&mut Vec::from_iter(exits.iter_mut().map(|exit| &mut exit.shadings)));

        let is_lost = flow.trace.is_partial || (output.is_some() && flow.trace.returns.is_empty());
        let is_moved = output.is_some_and(|output| inference.lights_a_traced_point(output));
        let doubts =
            [is_lost.then_some(Doubt::TooLarge), is_moved.then_some(Doubt::TracedPosition)];
        Self { traced, inference, main, exits, doubts: doubts.into_iter().flatten().collect() }
    }

    /// Whether it found anything that a patch would be the worse without.
    pub fn is_informative(&self) -> bool {
        let mut shadings = self.exits.iter().flat_map(|exit| &exit.shadings);
        shadings
            .any(|Shading { surface, .. }| surface.albedo.is_some() || !surface.doubts.is_empty())
    }
}
