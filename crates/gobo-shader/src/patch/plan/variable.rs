//! The sites for a variable that the user names.

use std::collections::HashSet;

use naga::BinaryOperator::{Add, Multiply};

use super::places::Site;
use super::surveyor::Surveyor;
use crate::Result;
use crate::SourceErrorKind as Kind;
use crate::patch::analyse::flow::{Op, Value, Write, member};
use crate::patch::analyse::infer::Uses;
use crate::patch::{fault, quoted};

const MAX_SEARCH: usize = 2048;

/// One declaration of the variable, and what it holds after each statement of its own block.
pub(super) struct Variable {
    local: usize,
    members: Vec<String>,
    values: Vec<(Write, Value)>,
}

/// What a statement does to a variable.
#[derive(Clone, Copy, PartialEq)]
enum Change {
    Replaces,
    /// Adds to it, or multiplies it by lighting.
    Lights,
    Grades,
}

impl Surveyor<'_> {
    /// The declarations of `path`, such as `out.color`. Sibling branches may each have their own.
    pub(super) fn variables(&self, path: &str) -> Result<Vec<Variable>> {
        let (trace, syntax) = (&self.flow.trace, self.syntax);
        let mut parts = path.split('.').map(|part| part.trim().to_owned());
        let (name, members): (String, Vec<String>) =
            (parts.next().unwrap_or_default(), parts.collect());
        let declared_in = |call: usize| -> Vec<Variable> {
            let locals =
                trace.named(call, &name).iter().filter(|&&local| !self.is_parameter(local));
            // One that shadows another would light a pixel twice.
            let is_outermost = |&&local: &&usize| {
                trace
                    .lookup(syntax, call, &name, trace.locals[local].name)
                    .is_none_or(|outer| self.is_parameter(outer))
            };
            locals
                .filter(is_outermost)
                .filter_map(|&local| self.variable(local, &members))
                .collect()
        };
        let calls = (0..trace.calls.len()).filter(|&call| self.route(call).is_some());
        calls.map(declared_in).find(|found| !found.is_empty()).ok_or_else(|| {
            let declared = syntax.locals(self.entry).find(|local| syntax.text(local.name) == name);
            let locals = quoted(syntax.locals(self.entry).map(|local| syntax.text(local.name)));
            let message = format!("`{path}` must be a `let`, a `var` or a member of one, and a float vec3 or vec4\nthe entry point's variables: {locals}");
            fault(syntax, Kind::Join, declared.map_or(self.entry.name, |local| local.name), message)
        })
    }

    fn variable(&self, local: usize, members: &[String]) -> Option<Variable> {
        let (graph, declared) = (self.graph(), &self.flow.trace.locals[local]);
        let is_whole = |write: &&Write| {
            write.block == declared.block && matches!(self.syntax.text(write.after), ";" | "}")
        };
        let held = |write: &Write| Some((*write, member(graph, write.value, members)?));
        let mut values: Vec<(Write, Value)> = Vec::new();
        for (write, value) in declared.history.iter().filter(is_whole).filter_map(held) {
            values.pop_if(|(last, _)| last.after == write.after);
            values.extend(
                values
                    .last()
                    .is_none_or(|(_, last)| graph.core(*last) != graph.core(value))
                    .then_some((write, value)),
            );
        }
        let is_color = values.first().is_some_and(|(_, value)| graph[*value].shape.is_color());
        (is_color && (declared.is_variable || members.is_empty())).then(|| Variable {
            local,
            members: members.to_vec(),
            values,
        })
    }

    /// Where light joins a variable, and the value that it holds there.
    ///
    /// That is where it holds one of the `linear` colours, or else before it is first graded.
    pub(super) fn join_sites(
        &self,
        variable: &Variable,
        linear: &HashSet<Value>,
        feeds_output: &[bool],
    ) -> (Value, Vec<Site>) {
        let Variable { local, members, values } = variable;
        let is_shown = |(_, value): &(Write, Value)| feeds_output[self.graph().core(*value).0];
        let values = &values[..=values.iter().rposition(is_shown).unwrap_or(values.len() - 1)];
        let changes: Vec<Change> =
            values.windows(2).map(|pair| self.change(pair[0].1, pair[1].1)).collect();
        let start = changes
            .iter()
            .rposition(|change| *change == Change::Replaces)
            .map_or(0, |index| index + 1);
        let ungraded =
            start + changes[start..].iter().take_while(|change| **change == Change::Lights).count();
        let index = values
            .iter()
            .rposition(|(_, value)| linear.contains(&self.graph().core(*value)))
            .unwrap_or(ungraded);

        // Light that is added before a plain sum is as good, which another variant may need.
        let is_sum = |earlier: &usize| {
            let [before, after] = [*earlier, earlier + 1].map(|at| self.graph().core(values[at].1));
            self.graph()[after].op == Op::Binary(Add)
                && [0, 1].iter().any(|&side| self.graph().operand(after, side) == before)
        };
        let equals = std::iter::once(index).chain((0..index).rev().take_while(is_sum).take(8));
        (
            values[index].1,
            equals.flat_map(|at| self.variable_sites(*local, members, values[at].0)).collect(),
        )
    }

    /// Just before the statement on a line.
    pub(super) fn line_sites(
        &self,
        variable: &Variable,
        line: usize,
    ) -> Option<(Value, Vec<Site>)> {
        let (syntax, Variable { local, members, values }) = (self.syntax, variable);
        let scope = values[0].0.after + 1..syntax.closer(values[0].0.block);
        let next =
            scope.into_iter().find(|&at| syntax.line(at) == line && syntax.starts_statement(at))?;
        let value = member(self.graph(), self.flow.trace.value_at(syntax, *local, next)?, members)?;
        Some((value, self.sites_before(*local, members, next)))
    }

    /// Just after its last change, which is where the material's lighting reads an albedo.
    pub(super) fn settled_sites(&self, variable: &Variable) -> (Value, Vec<Site>) {
        let (write, value) = variable.values[variable.values.len() - 1];
        let mut sites = self.variable_sites(variable.local, &variable.members, write);
        sites.reverse();
        (value, sites)
    }

    pub(super) fn name_of(&self, variable: &Variable) -> usize {
        self.flow.trace.locals[variable.local].name
    }

    fn change(&self, before: Value, after: Value) -> Change {
        let (graph, before) = (self.graph(), self.graph().core(before));
        let follows = |value: Value, operand: Value| {
            let is_condition =
                graph[value].op == Op::Choice && graph[value].operands.get(2) == Some(&operand);
            let is_alpha = graph[value].op == Op::Swizzle(vec![3]);
            value != before && operand >= before && !is_condition && !is_alpha
        };
        let mut between = graph.search(graph.core(after), MAX_SEARCH, follows);
        between.sort_unstable();
        let (mut reached, mut change) = (HashSet::from([before]), Change::Replaces);
        for value in between {
            let operands = &graph[value].operands;
            if !operands
                .iter()
                .any(|&operand| reached.contains(&operand) && follows(value, operand))
            {
                continue;
            }
            reached.insert(value);
            let is_lighting = || {
                operands.iter().any(|&operand| {
                    !reached.contains(&operand)
                        && self.inference.has(operand, Uses::COSINE | Uses::VERTEX_LIGHT)
                })
            };
            change = match graph[value].op {
                _ if change == Change::Grades => change,
                Op::Binary(Add)
                | Op::Choice
                | Op::Compose
                | Op::Swizzle(_)
                | Op::Cast
                | Op::Carried(_) => Change::Lights,
                Op::Binary(Multiply) if is_lighting() => Change::Lights,
                _ => Change::Grades,
            };
        }
        change
    }
}
