//! The places in the text at which a value can be replaced by another.

use std::ops::Range;

use super::edit::Place;
use super::surveyor::{Point, Surveyor};
use super::target::Target;
use crate::compose::is_wesl;
use crate::patch::analyse::flow::{Holder, Shape, Value, Write};
use gobo_core::text::lexer::tokenize;

/// Of a long run of statements, only the first and the last few are offered.
const GAPS_AT_EACH_END: usize = 3;

/// A place, what is replaced there, and the point at which expressions for it are evaluated.
#[derive(Clone)]
pub(super) struct Site {
    pub place: Place,
    pub target: Target,
    pub at: Point,
}

impl Surveyor<'_> {
    /// Each way to replace a value wherever it is used. A way may take several sites.
    pub(super) fn sites_of(&self, value: Value) -> Vec<Vec<Site>> {
        let calls = (0..self.flow.trace.calls.len()).filter(|&call| self.route(call).is_some());
        calls.flat_map(|call| self.sites_in(call, value)).collect()
    }

    fn sites_in(&self, call: usize, value: Value) -> Vec<Vec<Site>> {
        let trace = &self.flow.trace;
        let all = trace.occurrences(value);
        let own: Vec<_> = all.iter().filter(|occurrence| occurrence.call == call).collect();
        let holder =
            trace.holders(call, value).first().filter(|holder| !self.is_parameter(holder.local));
        if own.is_empty() && holder.is_none() {
            return Vec::new();
        }
        // Every other computation of it must be the result of a call on the way here, or from here.
        let is_covered = all.iter().all(|other| {
            other.call == call
                || (other.is_call && self.callers(call).any(|caller| caller == other.call))
                || self.callers(other.call).any(|inner| {
                    let inner = &trace.calls[inner];
                    inner.caller == Some(call)
                        && inner.result.is_some_and(|result| self.graph().core(result) == value)
                })
        });
        if !is_covered {
            return Vec::new();
        }
        let is_source = |holder: &&Holder| match own[..] {
            [] => true,
            [only] => only.tokens.as_ref().is_some_and(|tokens| {
                self.syntax
                    .statement_start(tokens.start)
                    .map(|first| self.syntax.statement_end(first))
                    == Some(holder.write.after)
            }),
            _ => false,
        };
        let variables = holder
            .filter(is_source)
            .map(|holder| self.variable_sites(holder.local, &holder.members, holder.write));
        let wraps = own.iter().map(|occurrence| {
            self.expression_site(
                call,
                occurrence.tokens.clone()?,
                &self.graph()[occurrence.value].shape,
            )
        });
        let wraps = wraps.collect::<Option<Vec<Site>>>().filter(|sites| !sites.is_empty());
        variables.into_iter().flatten().map(|site| vec![site]).chain(wraps).collect()
    }

    pub(super) fn is_expression(&self, tokens: &Range<usize>) -> bool {
        let last = self.syntax.siblings(tokens.start).take_while(|at| tokens.contains(at)).last();
        let is_balanced = last.is_some_and(|last| {
            self.syntax.closer(last) + 1 == tokens.end
                && self.syntax.parent(last) == self.syntax.parent(tokens.start)
        });
        is_balanced
            && !self.syntax.starts_statement(tokens.start)
            && !tokens.clone().any(|at| matches!(self.syntax.text(at), ";" | "{"))
    }

    fn expression_site(&self, call: usize, tokens: Range<usize>, shape: &Shape) -> Option<Site> {
        let first =
            self.syntax.statement_start(tokens.start).filter(|_| self.is_expression(&tokens))?;
        Some(self.around(Point { call, token: first }, tokens, Target::of(shape)?))
    }

    pub(super) fn around(&self, at: Point, tokens: Range<usize>, target: Target) -> Site {
        let syntax = self.syntax;
        let statement = syntax.start(at.token)..syntax.end(syntax.statement_end(at.token));
        Site {
            place: Place::Around {
                value: syntax.start(tokens.start)..syntax.end(tokens.end - 1),
                statement,
            },
            target,
            at,
        }
    }

    /// The gaps from a write to the next statement that uses the variable's colour, last first.
    pub(super) fn variable_sites(
        &self,
        local: usize,
        members: &[String],
        write: Write,
    ) -> Vec<Site> {
        let syntax = self.syntax;
        let name = syntax.text(self.flow.trace.locals[local].name);
        let is_use = |at: usize| {
            let mut path = (0..).map_while(|depth| {
                (syntax.text(at + 2 * depth + 1) == ".").then(|| syntax.text(at + 2 * depth + 2))
            });
            let same_member =
                members.iter().all(|member| path.next().is_none_or(|used| used == member));
            syntax.text(at) == name
                && syntax.is_reference(at)
                && same_member
                && !matches!(path.next(), Some("a" | "w"))
        };
        let (mut gaps, end) = (vec![write.after + 1], syntax.closer(write.block));
        while let Some(&next) =
            gaps.last().filter(|&&next| next < end && syntax.starts_statement(next))
        {
            let after = syntax.statement_end(next) + 1;
            if (next..after).any(is_use) {
                break;
            }
            gaps.push(after);
        }
        gaps.drain(
            GAPS_AT_EACH_END.min(gaps.len())
                ..gaps.len().saturating_sub(GAPS_AT_EACH_END).max(GAPS_AT_EACH_END.min(gaps.len())),
        );
        gaps.into_iter().rev().flat_map(|next| self.sites_before(local, members, next)).collect()
    }

    /// The sites for a local just before the token `next`.
    pub(super) fn sites_before(&self, local: usize, members: &[String], next: usize) -> Vec<Site> {
        let (syntax, declared) = (self.syntax, &self.flow.trace.locals[local]);
        let whole = self
            .flow
            .trace
            .value_at(syntax, local, next)
            .map(|value| self.graph()[value].shape.clone());
        let shape = members.iter().fold(whole, |whole, name| whole?.member(name).cloned());
        let Some(target) = shape
            .as_ref()
            .and_then(Target::of)
            .filter(|_| declared.is_variable || members.is_empty())
        else {
            return Vec::new();
        };
        let ends =
            || syntax.siblings(next).find(|&at| matches!(syntax.text(at), "}" | "continuing"));
        let closer = (!declared.is_variable).then(ends).flatten().map(|at| syntax.start(at));
        let name = std::iter::once(syntax.text(declared.name))
            .chain(members.iter().map(String::as_str))
            .collect::<Vec<_>>()
            .join(".");
        let site = |offset| Site {
            place: Place::Before { offset, name: name.clone(), closer },
            target: target.clone(),
            at: Point { call: declared.call, token: next },
        };
        self.offsets_before(next).into_iter().map(site).collect()
    }

    /// Where a statement can go between `next` and the token before it.
    pub(super) fn offsets_before(&self, next: usize) -> Vec<usize> {
        let (start, end) = (self.syntax.end(next - 1), self.syntax.start(next));
        let seams = &self.selection.seams;
        let seams = &seams[seams.partition_point(|&seam| seam < start)
            ..seams.partition_point(|&seam| seam <= end)];
        // Right before a statement, a new one would take its `@if`.
        let between = tokenize(&self.source.text[start..end]);
        let has_attributes = !between.is_empty() && is_wesl(self.source.text);
        let splits_chain = has_attributes
            && matches!(between.get(1).map(|token| token.text), Some("else" | "elif"));
        let ends = [(!has_attributes).then_some(end), (!splits_chain).then_some(start)];
        let mut offsets: Vec<usize> = ends.into_iter().flatten().collect();
        offsets.extend(seams.iter().filter(|&&seam| seam != start && seam != end));
        offsets
    }

    /// A call, its caller, and so on up to the entry point.
    fn callers(&self, call: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(call), |&call| self.flow.trace.calls[call].caller)
    }

    /// A point, and the point of each call on the way to it.
    fn points_above(&self, at: Point) -> impl Iterator<Item = Point> {
        std::iter::successors(Some(at), |at| {
            let call = &self.flow.trace.calls[at.call];
            Some(Point { call: call.caller?, token: call.tokens.as_ref()?.start })
        })
    }

    /// The name in each call on the way to `call`, if they are all in this file.
    pub(super) fn route(&self, call: usize) -> Option<Vec<usize>> {
        let calls = self
            .callers(call)
            .take_while(|&call| call != 0)
            .map(|call| &self.flow.trace.calls[call]);
        calls
            .map(|call| {
                call.function
                    .as_ref()
                    .and(call.tokens.as_ref())
                    .map(|tokens| self.syntax.start(tokens.start))
            })
            .collect()
    }

    pub(super) fn is_in_loop(&self, at: Point) -> bool {
        let syntax = self.syntax;
        let blocks = self.points_above(at).flat_map(|at| {
            std::iter::successors(syntax.parent(at.token), |&inner| syntax.parent(inner))
        });
        blocks
            .filter_map(|block| syntax.statement_start(block))
            .any(|first| matches!(syntax.text(first), "for" | "while" | "loop"))
    }

    /// Whether every pixel gets here, together with its neighbours.
    pub(super) fn is_uniform(&self, at: Point) -> bool {
        self.points_above(at).all(|Point { call, token }| {
            let first = self
                .syntax
                .statement_start(token)
                .filter(|_| self.syntax.text(token) != "}")
                .unwrap_or(token);
            let is_guarded = (first..token)
                .any(|at| matches!(self.syntax.text(at), "else" | "&" | "|" | "for" | "while"));
            self.flow.trace.calls[call].function.as_ref().is_some_and(|function| {
                let exit = self
                    .returns
                    .get(self.returns.partition_point(|&keyword| keyword < function.body));
                self.syntax.parent(first) == Some(function.body)
                    && exit.is_none_or(|&exit| first <= exit)
                    && !is_guarded
            })
        })
    }

    /// The statements of a function that always run before a point, nearest first.
    pub(super) fn earlier_points(&self, at: Point) -> impl Iterator<Item = Point> {
        let previous = |&token: &usize| {
            self.syntax.statement_start(token.checked_sub(1)?).filter(|&first| first < token)
        };
        let body = self.flow.trace.calls[at.call]
            .function
            .as_ref()
            .map_or(usize::MAX, |function| function.body);
        let tokens = std::iter::successors(previous(&at.token), previous)
            .take_while(move |&token| token > body);
        let dominates = move |&token: &usize| {
            self.syntax.parent(token).is_some_and(|block| self.syntax.encloses(block, at.token))
        };
        tokens.take(256).filter(dominates).map(move |token| Point { token, ..at })
    }

    /// The points on the way to `at` that follow a write of the value to a local, nearest first.
    pub(super) fn points_holding(&self, value: Value, at: Point) -> impl Iterator<Item = Point> {
        let holders = self.flow.trace.holders_before(at.call, self.graph().core(value), at.token);
        let writes = holders.map(|holder| holder.write).filter(move |write| {
            write.after < at.token && self.syntax.encloses(write.block, at.token)
        });
        writes
            .map(move |write| Point { token: write.after + 1, ..at })
            .filter(|at| self.syntax.starts_statement(at.token))
    }

    /// A private global counts as one.
    pub(super) fn is_parameter(&self, local: usize) -> bool {
        let local = &self.flow.trace.locals[local];
        local.declared == local.block
    }
}
