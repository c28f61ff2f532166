//! Resolves the directives of `gobo-wgsl`'s templates, all but `#import`.

use crate::record;

/// A module's name, and its text with only the `#import`s left to resolve.
pub(crate) type Filled = (&'static str, String);

/// `flag` answers the `#ifdef`s, and `numbers` are those that the records do not supply.
pub(crate) fn fill(template: &str, flag: impl Fn(&str) -> bool, numbers: &[(&str, u32)]) -> String {
    let mut text = String::new();
    for line in selected_lines(template, flag) {
        match line.strip_prefix("#record ") {
            Some(names) => text += &record_wgsl(names),
            None => text.extend([&with_numbers(line, numbers), "\n"]),
        }
    }
    text
}

fn selected_lines(template: &str, flag: impl Fn(&str) -> bool) -> impl Iterator<Item = &str> {
    let mut conditions: Vec<bool> = Vec::new();
    template.lines().filter(move |&line| {
        if let Some(names) = line.strip_prefix("#ifdef ") {
            conditions.push(names.split(" || ").any(&flag));
        } else if let ("#else", Some(condition)) = (line, conditions.last_mut()) {
            *condition = !*condition;
        } else if line == "#endif" {
            conditions.pop();
        } else {
            return !conditions.contains(&false);
        }
        false
    })
}

/// `names` are a struct's, then its loader's if it is to have one, and then perhaps `by_word`.
fn record_wgsl(names: &str) -> String {
    let names: Vec<&str> = names.split(' ').collect();
    let layout = record::LAYOUTS.iter().find(|layout| layout.name == names[0]);
    let layout = layout.unwrap_or_else(|| unreachable!("the templates use no record {names:?}"));
    let loader = match names[1..] {
        [loader, "by_word"] => layout.wgsl_loader_by_word(loader),
        [loader] => layout.wgsl_loader(loader),
        _ => return layout.wgsl_struct(),
    };
    format!("{}\n{loader}", layout.wgsl_struct())
}

fn with_numbers(line: &str, numbers: &[(&str, u32)]) -> String {
    let mut line = line.to_owned();
    if line.contains("#{") {
        for (name, value) in numbers.iter().chain(record::CONSTANTS) {
            line = line.replace(&format!("#{{{name}}}"), &value.to_string());
        }
        let unknown = line.split("#{").skip(1).any(|rest| rest.contains("::"));
        assert!(!unknown, "`record::CONSTANTS` lacks a name in `{line}`");
    }
    line
}
