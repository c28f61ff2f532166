//! Where in the text each value of the graph is computed, and which names hold it.

use std::collections::HashMap;
use std::ops::Range;

use super::graph::{Graph, Op, Value};
use gobo_core::text::syntax::{Function, Syntax};

/// How far back a search through one name's past goes. It keeps the whole linear.
const LOOK_BACK: usize = 64;

/// One run of a function. The entry point's is the first.
#[derive(Clone)]
pub(in crate::patch) struct Call {
    pub caller: Option<usize>,
    /// `None` if it is in another file.
    pub function: Option<Function>,
    /// The tokens of the call, in the caller.
    pub tokens: Option<Range<usize>>,
    pub result: Option<Value>,
}

/// An expression that computes a value, rather than passing one on.
pub(in crate::patch) struct Occurrence {
    pub call: usize,
    /// `None` if it is in another file, or is a compound assignment.
    pub tokens: Option<Range<usize>>,
    pub value: Value,
    /// Whether it is a call, so that the work is done in the callee.
    pub is_call: bool,
}

/// A parameter, a `let`, a `var` or a private global, in one call.
pub(in crate::patch) struct Local {
    pub call: usize,
    /// The token of its name.
    pub name: usize,
    /// The same, or the function's `{` for what is there from the start.
    pub declared: usize,
    /// The `{` of its scope.
    pub block: usize,
    pub is_variable: bool,
    pub history: Vec<Write>,
}

#[derive(Clone, Copy)]
pub(in crate::patch) struct Write {
    /// The last token of the statement that made it, or the first of a loop.
    pub after: usize,
    pub block: usize,
    pub value: Value,
}

/// A local, or a member of one, that holds some value from a token on.
pub(in crate::patch) struct Holder {
    pub local: usize,
    pub members: Vec<String>,
    pub write: Write,
}

#[derive(Default)]
pub(in crate::patch) struct Trace {
    pub calls: Vec<Call>,
    pub locals: Vec<Local>,
    /// What branches and loops test.
    pub conditions: Vec<Value>,
    /// The token of each `return` of the entry point, and its value.
    pub returns: HashMap<usize, Value>,
    /// What decides which of those is reached.
    pub return_conditions: Vec<Value>,
    /// Whether some call was too deep or too costly to follow.
    pub is_partial: bool,
    by_name: HashMap<(usize, String), Vec<usize>>,
    /// These two are by core.
    occurrences: HashMap<Value, Vec<Occurrence>>,
    holders: HashMap<(usize, Value), Vec<Holder>>,
}

impl Trace {
    pub fn occurrences(&self, core: Value) -> &[Occurrence] {
        self.occurrences.get(&core).map_or(&[], Vec::as_slice)
    }

    /// In the order of the text.
    pub fn holders(&self, call: usize, core: Value) -> &[Holder] {
        self.holders.get(&(call, core)).map_or(&[], Vec::as_slice)
    }

    /// The latest holders that are written before `token`, last first.
    pub fn holders_before(
        &self,
        call: usize,
        core: Value,
        token: usize,
    ) -> impl Iterator<Item = &Holder> {
        let holders = self.holders(call, core);
        let end = holders.partition_point(|holder| holder.write.after < token);
        holders[..end].iter().rev().take(LOOK_BACK).chain(holders.first())
    }

    /// Every local of that name, in the order of the text.
    pub fn named(&self, call: usize, name: &str) -> &[usize] {
        self.by_name.get(&(call, name.to_owned())).map_or(&[], Vec::as_slice)
    }

    /// The local that `name` means at `token`.
    pub fn lookup(
        &self,
        syntax: &Syntax<'_>,
        call: usize,
        name: &str,
        token: usize,
    ) -> Option<usize> {
        let named = self.named(call, name);
        let is_declared = |&local: &usize| {
            self.locals[local].history.first().is_some_and(|write| write.after < token)
        };
        let end = named.partition_point(|&local| self.locals[local].declared < token);
        let recent = named[..end].iter().rev().take(LOOK_BACK).chain(named.first());
        let is_in_scope = |&local: &usize| {
            let Local { declared, block, .. } = self.locals[local];
            // A `for` loop's own variable ends with the loop's body.
            let header = syntax.parent(declared).filter(|&open| syntax.text(open) == "(");
            syntax.encloses(block, token)
                && header.is_none_or(|open| token <= syntax.closer(syntax.closer(open) + 1))
        };
        recent.copied().filter(is_declared).find(is_in_scope)
    }

    /// What a local holds just before `token`.
    pub fn value_at(&self, syntax: &Syntax<'_>, local: usize, token: usize) -> Option<Value> {
        let history = &self.locals[local].history;
        let earlier = &history[..history.partition_point(|write| write.after < token)];
        earlier
            .iter()
            .rev()
            .find(|write| syntax.encloses(write.block, token))
            .map(|write| write.value)
    }

    pub(super) fn declare(&mut self, syntax: &Syntax<'_>, local: Local) -> usize {
        self.by_name
            .entry((local.call, syntax.text(local.name).to_owned()))
            .or_default()
            .push(self.locals.len());
        self.locals.push(local);
        self.locals.len() - 1
    }

    pub(super) fn write(&mut self, graph: &Graph, local: usize, write: Write) {
        self.locals[local].history.push(write);
        self.hold(graph, local, Vec::new(), write.value, write);
    }

    fn hold(
        &mut self,
        graph: &Graph,
        local: usize,
        members: Vec<String>,
        value: Value,
        write: Write,
    ) {
        if matches!(graph[value].op, Op::Compose | Op::Inputs) {
            for ((name, _), &member) in
                graph[value].shape.members().iter().zip(&graph[value].operands)
            {
                self.hold(
                    graph,
                    local,
                    [&members[..], std::slice::from_ref(name)].concat(),
                    member,
                    write,
                );
            }
        }
        let key = (self.locals[local].call, graph.core(value));
        self.holders.entry(key).or_default().push(Holder { local, members, write });
    }

    pub(super) fn occur(&mut self, graph: &Graph, occurrence: Occurrence) {
        self.occurrences.entry(graph.core(occurrence.value)).or_default().push(occurrence);
    }

    pub(super) fn sort(&mut self) {
        self.holders
            .values_mut()
            .for_each(|holders| holders.sort_by_key(|holder| holder.write.after));
    }
}

/// A member of a struct that was put together in the shader, by the names on the way to it.
pub(in crate::patch) fn member(graph: &Graph, whole: Value, names: &[String]) -> Option<Value> {
    names.iter().try_fold(whole, |whole, name| {
        let index = graph[whole].shape.members().iter().position(|(member, _)| member == name)?;
        matches!(graph[whole].op, Op::Compose | Op::Inputs).then(|| graph[whole].operands[index])
    })
}
