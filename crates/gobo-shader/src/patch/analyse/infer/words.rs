//! What a material's names suggest. They decide what the dataflow leaves open.

use crate::patch::analyse::flow::{Graph, Op, Value};

/// A name in lower case, split at underscores, digits and capitals.
#[derive(Default)]
pub(super) struct Words(pub Vec<String>);

impl Words {
    pub fn of(name: &str) -> Self {
        let (mut words, mut previous) = (vec![String::new()], '_');
        for letter in name.chars() {
            if !letter.is_alphabetic() || (letter.is_uppercase() && previous.is_lowercase()) {
                words.push(String::new());
            }
            if let Some(word) = words.last_mut().filter(|_| letter.is_alphabetic()) {
                word.extend(letter.to_lowercase());
            }
            previous = letter;
        }
        words.retain(|word| !word.is_empty());
        Self(words)
    }

    /// Whether it has any of these, which are parted by spaces. A long one may be part of a word.
    pub fn has(&self, wanted: &str) -> bool {
        let matches = |word: &String, wanted: &str| {
            word == wanted || (wanted.len() > 3 && word.contains(wanted))
        };
        wanted.split(' ').any(|wanted| self.0.iter().any(|word| matches(word, wanted)))
    }

    pub fn is_normal(&self) -> bool {
        self.has("normal norm nrm nor n") && !self.has("normaliz")
    }

    /// Only the start of a word counts, since `clamped` holds "lamp" and `flattened` holds "atten".
    pub fn is_light(&self) -> bool {
        const STARTS: &str =
            "light lamp sun radiance irradiance illum intensity atten shadow visibility falloff";
        let is_compound = |word: &str| {
            word.trim_end_matches('s').ends_with("light") && !word.ends_with("highlight")
        };
        self.0
            .iter()
            .any(|word| is_compound(word) || STARTS.split(' ').any(|start| word.starts_with(start)))
    }
}

/// The names on the way to a value, nearest first: `lights[i].color` gives `color`, then `lights`.
pub(super) fn path(graph: &Graph, mut value: Value) -> Vec<Words> {
    let mut names = Vec::new();
    loop {
        let node = &graph[value];
        match &node.op {
            Op::Global(name) | Op::Attribute(name) | Op::Varying { name, .. } => {
                names.push(Words::of(name.rsplit("::").next().unwrap_or(name)));
                return names;
            }
            Op::Member(index) => {
                let member = graph[node.operands[0]].shape.members().get(*index as usize);
                names.extend(member.map(|(name, _)| Words::of(name)));
            }
            Op::Index | Op::Swizzle(_) | Op::Carried(_) | Op::Cast | Op::Splat | Op::Sample(_) => {}
            _ => return names,
        }
        value = node.operands[0];
    }
}

/// Those, and then the names of the locals that hold it.
pub(super) fn names(graph: &Graph, value: Value) -> Vec<Words> {
    path(graph, value)
        .into_iter()
        .chain(graph.labels(value).iter().map(|label| Words::of(label)))
        .collect()
}

pub(super) fn is_named(graph: &Graph, value: Value, wanted: &str) -> bool {
    names(graph, value).iter().any(|words| words.has(wanted))
}

pub(super) fn is_normal(graph: &Graph, value: Value) -> bool {
    names(graph, value).iter().any(Words::is_normal)
}
