//! Prints a slice as the statements of a function that is called at one point of the material.
//!
//! What the material has in a local at that point becomes an argument. The rest is worked out again
//! from those and from the bindings, ahead of the loop over lights.

use std::collections::{HashMap, HashSet};

use naga::MathFunction::Normalize;

use super::edit::{Expression, Light};
use super::lights::names_in;
use super::notation::notation;
use super::spelling::Speller;
use super::surveyor::{Point, Surveyor};
use crate::patch::analyse::flow::{Graph, Node, Op, Shape, Value};
use crate::patch::analyse::infer::{Albedo, Response, Surface};
use crate::patch::expression::Role;
use crate::patch::report::{Doubt, Space};

/// Nodes within one another. It bounds the stack.
const MAX_DEPTH: usize = 200;
/// A longer expression gets a name, to keep the lines readable.
const MAX_INLINE: usize = 64;

/// A local of the material that the function takes.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::patch) struct Argument {
    pub parameter: String,
    pub wgsl_type: String,
    pub value: Expression,
}

/// One variant's lighting. It reads `$gobo_l`, and perhaps `$gobo_n` and `$gobo_albedo`.
///
/// The `$` tells those from any global of the material that has the same name.
#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::patch) struct Code {
    /// The statements ahead of the loop over lights, and those in it.
    pub statements: [Vec<String>; 2],
    /// The radiance for one lux.
    pub response: String,
    pub space: Space,
    /// Whether `gobo_l` is the way that the light travels.
    pub is_reversed: bool,
    /// Whether lights behind the surface can be skipped.
    pub is_opaque: bool,
    pub reads_normal: bool,
    pub reads_albedo: bool,
    /// Whether it samples a texture that the material has sampled already.
    pub resamples: bool,
}

/// Which graph a value is in.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Side {
    Material,
    Slice,
}

pub(super) struct Printer<'a> {
    surveyor: &'a Surveyor<'a>,
    at: Point,
    surface: &'a Surface,
    response: &'a Response,
    /// Whether a local is there under every setting that calls the function.
    is_shared: &'a dyn Fn(&Expression, &Shape) -> bool,
    arguments: &'a mut Vec<Argument>,
    /// The values that gobo gives in place of the material's, by their cores.
    replaced: HashMap<Value, &'static str>,
    /// The values whose locals hold what was there before that.
    stale: HashSet<Value>,
    /// For each node of the slice, how many use it and whether it depends on the light.
    nodes: HashMap<Value, (usize, bool)>,
    texts: HashMap<(Side, Value), String>,
    code: Code,
}

impl<'a> Printer<'a> {
    /// `None` if the surface has no response, or something that it needs is out of reach at `at`.
    ///
    /// `light` tells whether the caller can give the albedo and the normal, and `arguments` gains any other that is needed.
    pub fn print(
        surveyor: &'a Surveyor<'a>,
        (at, surface): (Point, &'a Surface),
        light: &Light,
        is_shared: &'a dyn Fn(&Expression, &Shape) -> bool,
        arguments: &'a mut Vec<Argument>,
    ) -> Option<Code> {
        let response = surface.response.as_deref()?;
        // `--view-space` may be about the user's expressions alone, if the material is surely in world space.
        let is_in_world = surveyor.inference.position(Space::World).is_some()
            && !surface.doubts.contains(&Doubt::GuessedSpace);
        let given_space = (surveyor.patch.view_space && !is_in_world).then_some(Space::View);
        let space = given_space.or(surface.space).unwrap_or_default();
        let code = Code {
            space,
            is_reversed: response.is_reversed,
            is_opaque: response.is_opaque,
            ..Code::default()
        };
        let (replaced, stale, texts) = Default::default();
        let nodes = census(response);
        let mut printer = Self {
            surveyor,
            at,
            surface,
            response,
            is_shared,
            arguments,
            replaced,
            stale,
            nodes,
            texts,
            code,
        };
        printer.replace(light.albedo.is_some());
        printer.share_normal(light);
        printer.code.response = printer.text(Side::Slice, response.root, 0)?;
        Some(printer.code)
    }

    /// Puts the user's normal and albedo, or a painted albedo, in place of the material's.
    fn replace(&mut self, has_albedo: bool) {
        let (Surveyor { patch, .. }, graph) = (self.surveyor, self.surveyor.graph());
        if patch.expressions.contains_key(&Role::Normal) || self.surface.space.is_none() {
            self.replaced.insert(
                self.response.normal,
                if self.response.is_inward { "-$gobo_n" } else { "$gobo_n" },
            );
        }
        let colors = self.surface.albedo.iter().flat_map(|albedo| &albedo.colors);
        if patch.expressions.get(&Role::Albedo).is_some_and(|text| !self.restates_albedo(text)) {
            let texts = std::iter::once("$gobo_albedo").chain(std::iter::repeat("vec3<f32>(1.0)"));
            self.replaced.extend(colors.clone().copied().zip(texts));
        }
        for value in graph.values().filter(|_| !self.replaced.is_empty()) {
            let is_stale = |operand: &Value| {
                self.stale.contains(operand) || self.replaced.contains_key(&graph.core(*operand))
            };
            if graph[value].operands.iter().any(is_stale) {
                self.stale.insert(value);
            }
        }
        // The material's locals are made from the painted albedo already.
        if has_albedo && self.surveyor.is_painted(self.surface) {
            colors
                .take(1)
                .for_each(|&color| _ = self.replaced.entry(color).or_insert("$gobo_albedo"));
        }
    }

    /// gobo holds the same unit normal through the loop, so a copy of the material's would waste registers.
    fn share_normal(&mut self, light: &Light) {
        let graph = self.surveyor.graph();
        if let (Some((_, Space::World)), Some(&(unit, Space::World))) =
            (&light.normal, self.surface.normals.first())
            && !self.replaced.contains_key(&self.response.normal)
            && self.code.space == Space::World
            && graph.is_math(unit, Normalize)
            && !self.surface.is_inward
        {
            self.replaced.insert(unit, "$gobo_n");
        }
    }

    /// Whether the user's albedo is the material's own with its weights, such as `base * (1 - metallic)`.
    /// In place of `base`, that would count the weights twice and leave a metal black.
    fn restates_albedo(&self, text: &str) -> bool {
        let (Surveyor { flow, syntax, .. }, Point { call, token }) = (self.surveyor, self.at);
        let Some(Albedo { colors, weights, .. }) = &self.surface.albedo else { return false };
        let value_of = |name: &str| {
            flow.trace.value_at(syntax, flow.trace.lookup(syntax, call, name, token)?, token)
        };
        let reads = flow.graph.ancestors(names_in(text).into_iter().filter_map(value_of));
        let is_read = |value: Value| {
            let Node { op, operands, .. } = &flow.graph[value];
            let is_named = |index: u32| {
                flow.graph[operands[0]]
                    .shape
                    .members()
                    .get(index as usize)
                    .is_some_and(|(name, _)| text.contains(&format!(".{name}")))
            };
            flow.graph.constant(value).is_none()
                && (reads[value.0] || matches!(*op, Op::Member(index) if is_named(index)))
        };
        let is_weighed = |&weight: &Value| {
            is_read(weight) || flow.graph[weight].operands.iter().any(|&part| is_read(part))
        };
        colors.iter().all(|&color| is_read(color)) && weights.iter().any(is_weighed)
    }

    fn graph(&self, side: Side) -> &'a Graph {
        if side == Side::Slice { &self.response.graph } else { self.surveyor.graph() }
    }

    fn text(&mut self, side: Side, value: Value, depth: usize) -> Option<String> {
        let value = self.graph(side).outside_loops(value);
        if let Some(text) = self.texts.get(&(side, value)) {
            return Some(text.clone());
        }
        let text = match self.graph(side)[value].op {
            _ if depth > MAX_DEPTH => return None,
            Op::ToLight => "$gobo_l".to_owned(),
            Op::Input(input) => self.text(Side::Material, input, depth + 1)?,
            _ if side == Side::Slice => self.computed(side, value, depth)?,
            _ => match self.given(value).or_else(|| self.argument(value)) {
                Some(name) => name,
                None => self.computed(side, value, depth)?,
            },
        };
        self.texts.insert((side, value), text.clone());
        Some(text)
    }

    /// What gobo gives in place of a value, or the name of a binding.
    fn given(&mut self, value: Value) -> Option<String> {
        let graph = self.graph(Side::Material);
        let Node { op, shape, .. } = &graph[value];
        let Some(&text) = self.replaced.get(&graph.core(value)).filter(|_| shape.is_color()) else {
            return if let Op::Global(path) = op { Some(path.clone()) } else { None };
        };
        self.code.reads_normal |= text.ends_with("gobo_n");
        self.code.reads_albedo |= text == "$gobo_albedo";
        Some(match shape.size() {
            _ if *shape == Shape::VEC3 => text.to_owned(),
            3 => format!("{}({text})", shape.wgsl()?),
            _ if !shape.is_half() => format!("vec4<f32>({text}, 1.0)"),
            _ => format!("{}(vec4<f32>({text}, 1.0))", shape.wgsl()?),
        })
    }

    /// A local that holds the value here, or held it earlier in the same function.
    fn argument(&mut self, value: Value) -> Option<String> {
        let (surveyor, graph) = (self.surveyor, self.surveyor.graph());
        let shape = &graph[value].shape;
        let wgsl_type =
            shape.wgsl().filter(|_| !is_literal(graph, value) && !self.stale.contains(&value))?;
        let named = |at: Point, held_at| {
            let text = Speller::new(surveyor, at).local(value)?;
            Some(Expression { text, held_at, ..Expression::default() })
                .filter(|local| (self.is_shared)(local, shape))
        };
        let held = |at: Point| named(at, Some(*surveyor.offsets_before(at.token).first()?));
        let local = named(self.at, None).or_else(|| {
            surveyor
                .points_holding(value, self.at)
                .filter(|_| !is_read_in_place(graph, value))
                .find_map(held)
        })?;
        let Shape::Matrix { columns, rows, .. } = *shape else {
            return Some(self.parameter(local, wgsl_type));
        };
        // Some Adreno drivers miscompile a function that takes a matrix by value.
        let column_type = shape.with_size(rows.into()).wgsl()?;
        let column = |index: u8| {
            let column = Expression { text: format!("{}[{index}]", local.text), ..local.clone() };
            self.parameter(column, column_type.clone())
        };
        Some(format!("{wgsl_type}({})", Vec::from_iter((0..columns).map(column)).join(", ")))
    }

    /// The name under which the function takes a local.
    fn parameter(&mut self, local: Expression, wgsl_type: String) -> String {
        if let Some(known) = self.arguments.iter().find(|known| known.value == local) {
            return known.parameter.clone();
        }
        let name = local.text.trim_end_matches(".xyz").trim_end_matches(']');
        let mut parameter = format!("own_{}", name.replace(['.', '['], "_"));
        while self.surveyor.globals.contains(&*parameter)
            || self.arguments.iter().any(|known| known.parameter == parameter)
        {
            parameter += "_too";
        }
        self.arguments.push(Argument { parameter: parameter.clone(), wgsl_type, value: local });
        parameter
    }

    fn computed(&mut self, side: Side, value: Value, depth: usize) -> Option<String> {
        let graph = self.graph(side);
        let Node { op, operands, shape } = &graph[value];
        if op.takes_derivatives() {
            self.surveyor.is_uniform(self.at).then_some(())?;
        }
        self.code.resamples |= side == Side::Material && matches!(op, Op::Sample(_));
        let part = |&operand: &Value| match op {
            // An albedo's alpha is still the material's.
            Op::Swizzle(pattern)
                if pattern[..] == [3]
                    && side == Side::Material
                    && self.replaced.contains_key(&graph.core(operand)) =>
            {
                self.argument(operand).or_else(|| self.computed(side, operand, depth + 1))
            }
            _ => self.text(side, operand, depth + 1),
        };
        let parts: Vec<String> = operands.iter().map(part).collect::<Option<_>>()?;
        let text =
            if let Op::Global(path) = op { path.clone() } else { notation(graph, value, &parts)? };

        let (uses, is_per_light) =
            self.nodes.get(&value).copied().filter(|_| side == Side::Slice).unwrap_or((2, false));
        let label = if side == Side::Slice {
            self.response.labels.get(&value)
        } else {
            graph.labels(value).first()
        };
        let is_short = shape.lanes() == 0
            || is_read_in_place(graph, value)
            || matches!(op, Op::Swizzle(_) | Op::Splat | Op::Negate);
        if is_short || (is_per_light && uses == 1 && label.is_none() && text.len() <= MAX_INLINE) {
            return Some(text);
        }
        let number = self.code.statements.iter().map(Vec::len).sum::<usize>() + 1;
        let mut name =
            format!("gobo_{}_{number}", label.map_or("term", |label| label.trim_matches('_')));
        while self.surveyor.globals.contains(&*name) {
            name += "_too";
        }
        self.code.statements[usize::from(is_per_light)].push(format!("let {name} = {text};"));
        Some(name)
    }
}

/// For each node of a slice, how many use it and whether it depends on the light.
fn census(Response { graph, root, .. }: &Response) -> HashMap<Value, (usize, bool)> {
    let (is_used, mut nodes) = (graph.ancestors([*root]), HashMap::<Value, (usize, bool)>::new());
    for value in graph.values().filter(|value| is_used[value.0]) {
        let mut is_per_light = graph[value].op == Op::ToLight;
        for operand in &graph[value].operands {
            let (uses, varies) = nodes.entry(*operand).or_default();
            *uses += 1;
            is_per_light |= *varies;
        }
        nodes.insert(value, (usize::from(value == *root), is_per_light));
    }
    nodes
}

/// Whether it is a constant or a fixed part of a binding, which any function can read.
fn is_read_in_place(graph: &Graph, value: Value) -> bool {
    let whole = |&part: &Value| {
        matches!(graph[part].op, Op::Member(_) | Op::Swizzle(_)).then(|| graph[part].operands[0])
    };
    let outermost = std::iter::successors(Some(value), whole).last().unwrap_or(value);
    matches!(graph[outermost].op, Op::Global(_)) || is_literal(graph, value)
}

fn is_literal(graph: &Graph, value: Value) -> bool {
    let Node { op, operands, .. } = &graph[value];
    matches!(op, Op::Number(_) | Op::Splat | Op::Compose)
        && operands.iter().all(|&operand| graph.as_number(operand).is_some())
}
