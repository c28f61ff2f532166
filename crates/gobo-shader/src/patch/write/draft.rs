//! The text for each edit of a plan, and the functions that it calls.

use std::cmp::Reverse;

use super::appendix::Job;
use super::lighting::Function;
use super::reflection::{Reflection, light_loop};
use super::{Insertion, Order, Splicer};
use crate::patch::expression::{Expressions, Role};
use crate::patch::plan::edit::{Edit, Expression, Light, Place, Prologue};
use crate::patch::plan::{Reuse, Target};
use crate::patch::report::Space;

/// One patched text in the making.
pub(super) struct Draft<'a> {
    splicer: &'a Splicer<'a>,
    /// The user's, each of its role's type.
    given: &'a Expressions,
    /// Whether the top of the entry point knows the position, and so can ask for the projectors.
    is_placed: bool,
    pub insertions: Vec<Insertion>,
    functions: Vec<(&'a Target, Job)>,
    lightings: Vec<Function<'a>>,
    /// How many locals have been added, each of which gets a number.
    locals: usize,
}

impl<'a> Draft<'a> {
    pub fn new(
        splicer: &'a Splicer<'a>,
        given: &'a Expressions,
        is_placed: bool,
        insertions: Vec<Insertion>,
    ) -> Self {
        let (functions, lightings, locals) = Default::default();
        Self { splicer, given, is_placed, insertions, functions, lightings, locals }
    }

    /// Derivatives need uniform control flow, which the top of the entry point always has.
    pub fn prologue(&mut self, prologue: &Prologue, is_global: bool, paints: bool) {
        let splicer = self.splicer;
        let inferred = prologue.positions.first().map(|(text, space)| {
            splicer.in_world("gobo_world_from_view($)", &splicer.their(text), *space)
        });
        let pixel = match (
            self.given_position().filter(|_| self.is_placed).or(inferred),
            &prologue.coordinate,
        ) {
            (Some(position), _) => splicer.our("gobo_flat_surface($)", &[&position]),
            (None, Some(coordinate)) => {
                splicer.our("gobo_fragment_surface($)", &[&splicer.their(coordinate)])
            }
            (None, None) => {
                let parameter =
                    splicer.our("@builtin(position) gobo_coordinate: $, ", &["vec4<f32>"]);
                self.insertions.push((prologue.parameters, Order::Prologue, parameter));
                splicer.our("gobo_fragment_surface(gobo_coordinate)", &[])
            }
        };
        let keyword = if is_global { "" } else { "let " };
        let mut text = splicer.our(" $gobo_pixel = $;", &[keyword, &pixel]);
        if let Some(layers) = self.given.get(&Role::Layers) {
            text += &splicer.our(" gobo_surface_layers = $;", &[layers]);
        }
        if paints {
            text += &splicer.our(" $gobo_projected = gobo_projectors(gobo_pixel);", &[keyword]);
        }
        self.insertions.push((prologue.body, Order::Prologue, text));
    }

    fn given_position(&self) -> Option<String> {
        let text = self.given.get(&Role::Position)?;
        Some(self.splicer.in_world("gobo_world_from_view($)", text, self.splicer.space))
    }

    /// The pixel at the user's position, if that is only known here.
    fn placed(&self, is_uniform: bool) -> String {
        match self.given_position().filter(|_| !self.is_placed) {
            Some(position) if is_uniform => self.splicer.our("gobo_flat_surface($)", &[&position]),
            Some(position) => self.splicer.our("gobo_with_position(gobo_pixel, $)", &[&position]),
            None => self.splicer.our("gobo_pixel", &[]),
        }
    }

    /// The projectors that paint in place.
    fn projected(&self) -> String {
        match self.is_placed {
            true => self.splicer.our("gobo_projected", &[]),
            false => self.splicer.our("gobo_projectors($)", &[&self.placed(false)]),
        }
    }

    pub fn edit(&mut self, edit: &'a Edit, reuse: Option<&'a Reuse>) {
        let (setup, job, arguments) = match &edit.light {
            Some(light) => self.light(light, reuse),
            None => (String::new(), Job::Paint, format!("{}.lit", self.projected())),
        };
        let (function, is_light) = (self.function(&edit.target, job), edit.light.is_some());
        let order = if is_light { Order::Join } else { Order::Paint };
        match &edit.place {
            Place::Around { value, statement } => {
                let syntax = self.splicer.syntax;
                // Braces keep a WESL condition on all of it, but would end a declaration's scope.
                let braces = !setup.is_empty()
                    && syntax.declaration(syntax.token_at(statement.start)).is_none();
                let gap =
                    if syntax.source.text[..value.start].ends_with("return") { " " } else { "" };
                self.insertions.extend([
                    (statement.start, order, if braces { format!("{{ {setup}") } else { setup }),
                    (
                        value.start,
                        Order::Open(Reverse(value.end), Reverse(is_light)),
                        format!("{gap}{function}("),
                    ),
                    (
                        value.end,
                        Order::Close(Reverse(value.start), is_light),
                        format!(", {arguments})"),
                    ),
                    (
                        statement.end,
                        Order::Close(Reverse(statement.start), is_light),
                        if braces { " }" } else { "" }.into(),
                    ),
                ]);
            }
            Place::Before { offset, name, closer } => {
                let name = self.splicer.their(name);
                let assignment = format!("{name} = {function}({name}, {arguments});");
                let gap = if self.splicer.syntax.source.text[..*offset].ends_with([';', '}', '{']) {
                    " "
                } else {
                    ""
                };
                // A `let` cannot change, but an inner block can shadow it for the rest of its scope.
                let text = if closer.is_some() {
                    format!("{gap}{{ {setup}let {assignment} ")
                } else {
                    format!("{gap}{setup}{assignment} ")
                };
                self.insertions.push((*offset, order, text));
                self.insertions.extend(
                    closer.map(|closer| {
                        (closer, Order::Open(Reverse(0), Reverse(false)), "} ".into())
                    }),
                );
            }
        }
    }

    /// Statements to run first, the job, and its arguments after the colour.
    fn light(&mut self, light: &Light, reuse: Option<&'a Reuse>) -> (String, Job, String) {
        let splicer = self.splicer;
        let given = self.given.get(&Role::Normal).map(|text| (text.clone(), splicer.space));
        let normal = given.or_else(|| {
            light
                .normal
                .as_ref()
                .map(|(normal, space)| (self.evaluate("gobo_normal", normal, false), *space))
        });
        let mut surface = self.placed(light.is_uniform);
        if let Some((normal, space)) = normal {
            let normal = splicer.in_world("gobo_world_from_view_direction($)", &normal, space);
            surface = splicer.our("gobo_with_normal($, $)", &[&surface, &normal]);
        }
        let albedo = self.albedo(light, light.albedo.clone());
        let repaints = splicer.projectors && albedo.is_some() && !light.is_painted;
        let (setup, reflected) = match reuse {
            Some(reuse) => {
                (String::new(), self.own_lighting(Function { reuse, repaints }, &surface, light))
            }
            None => self.reflection(&surface),
        };
        let (job, projected) = match (&albedo, light.is_painted) {
            (Some(_), true) => (Job::Light, self.projected()),
            (Some(_), false) => {
                let job = if repaints && reuse.is_some() {
                    Job::ReflectAndRepaint
                } else {
                    Job::LightAndRepaint
                };
                (job, splicer.our("gobo_projectors($)", &[&surface]))
            }
            (None, _) => (Job::LightUnlit, splicer.our("gobo_projectors($)", &[&surface])),
        };
        let arguments = [Some(reflected), albedo, splicer.projectors.then_some(projected)];
        (setup, job, arguments.into_iter().flatten().collect::<Vec<_>>().join(", "))
    }

    /// The user's albedo, or else the one that was inferred, with its paint.
    fn albedo(&mut self, light: &Light, inferred: Option<Expression>) -> Option<String> {
        self.given.get(&Role::Albedo).cloned().or_else(|| {
            let albedo = inferred?;
            Some(self.evaluate("gobo_albedo", &albedo, light.is_painted && !albedo.sees_paint))
        })
    }

    /// A call of the material's own lighting.
    fn own_lighting(&mut self, function: Function<'a>, surface: &str, light: &Light) -> String {
        let mut arguments = vec![surface.to_owned()];
        if function.reuse.reads_albedo() {
            let color =
                light.albedo.clone().map(|albedo| Expression { weights: Vec::new(), ..albedo });
            arguments.extend(self.albedo(light, color));
        }
        arguments.extend(
            function
                .reuse
                .arguments
                .iter()
                .map(|own| self.evaluate("gobo_held", &own.value, false)),
        );
        let number = self
            .lightings
            .iter()
            .position(|known| *known == function)
            .unwrap_or(self.lightings.len());
        self.lightings.extend((number == self.lightings.len()).then_some(function));
        format!("{}({})", self.splicer.numbered("gobo_own_lighting", number), arguments.join(", "))
    }

    fn reflection(&mut self, surface: &str) -> (String, String) {
        let splicer = self.splicer;
        match Reflection::new(self.given) {
            Reflection::Call(template, holes) => {
                (String::new(), splicer.our(template, &[&[surface], &holes[..]].concat()))
            }
            Reflection::Loop { radiance: (template, text), is_brdf } => {
                let (sum, radiance) = (self.local("gobo_sum"), splicer.our(template, &[text]));
                let template = light_loop(splicer.space == Space::View, is_brdf);
                (splicer.our(&template, &[&sum, surface, &sum, &radiance]), sum)
            }
        }
    }

    /// An inferred expression, or the local that keeps it.
    fn evaluate(&mut self, name: &str, expression: &Expression, needs_paint: bool) -> String {
        let splicer = self.splicer;
        let widen = |text: &str, ty: &str| {
            if expression.is_half {
                format!("{ty}({})", splicer.their(text))
            } else {
                splicer.their(text)
            }
        };
        let mut text = widen(&expression.text, "vec3<f32>");
        if needs_paint {
            text = splicer.our("gobo_paint($.lit, $)", &[&self.projected(), &text]);
        }
        text.extend(expression.weights.iter().map(|weight| format!(" * {}", widen(weight, "f32"))));
        let Some(offset) = expression.held_at else { return text };
        let local = self.local(name);
        self.insertions.push((offset, Order::Hold, format!("let {local} = {text}; ")));
        local
    }

    fn local(&mut self, name: &str) -> String {
        self.locals += 1;
        self.splicer.numbered(name, self.locals - 1)
    }

    fn function(&mut self, target: &'a Target, job: Job) -> String {
        if !self.functions.contains(&(target, job)) {
            self.functions.push((target, job));
        }
        self.function_name(target, job)
    }

    fn function_name(&self, target: &Target, job: Job) -> String {
        let alike = self
            .functions
            .iter()
            .filter(|(_, other)| (*other == Job::Paint) == (job == Job::Paint));
        let number = alike.take_while(|&&known| known != (target, job)).count();
        self.splicer.numbered(if job == Job::Paint { "gobo_painted" } else { "gobo_lit" }, number)
    }

    pub fn definitions(&self) -> String {
        let splicer = self.splicer;
        let define = |&(target, job): &(&Target, Job)| {
            let (template, holes) = job.function(target, splicer.projectors);
            let holes: Vec<String> = holes.iter().map(|hole| splicer.their(hole)).collect();
            format!(
                "fn {}{}",
                self.function_name(target, job),
                splicer.our(&template, &holes.iter().map(String::as_str).collect::<Vec<_>>())
            )
        };
        let lighting = |(function, number): (&Function<'_>, usize)| {
            function.definition(&splicer.numbered("gobo_own_lighting", number), splicer)
        };
        self.lightings
            .iter()
            .zip(0..)
            .map(lighting)
            .chain(self.functions.iter().map(define))
            .collect()
    }
}
