//! Does without a WGSL built-in whose name an entry point or an `override` has.
//!
//! The host refers to those by name, so it is the library that must give way.

use gobo_core::text::source::Source;
use gobo_core::text::syntax::Syntax;

/// Each built-in in terms of others. `$0` is its first argument.
const SUBSTITUTES: &[(&str, &str)] = &[
    ("abs", "max($0, -$0)"),
    ("all", "(!any(!$0))"),
    ("any", "(!all(!$0))"),
    ("ceil", "(-floor(-$0))"),
    ("clamp", "min(max($0, $1), $2)"),
    ("cos", "sin($0 + 1.5707964)"),
    ("cross", "($0.yzx * $1.zxy - $0.zxy * $1.yzx)"),
    ("degrees", "($0 * 57.29578)"),
    ("exp", "exp2($0 * 1.442695)"),
    ("floor", "(-ceil(-$0))"),
    ("fract", "($0 - floor($0))"),
    ("length", "sqrt(dot($0, $0))"),
    ("log2", "(log($0) * 1.442695)"),
    ("max", "select($0, $1, $0 < $1)"),
    ("min", "select($0, $1, $1 < $0)"),
    ("mix", "($0 + ($1 - $0) * $2)"),
    ("normalize", "($0 / length($0))"),
    ("pow", "exp2(log2($0) * $1)"),
    ("round", "floor($0 + 0.5)"),
    ("sqrt", "pow($0, $0 * 0.0 + 0.5)"),
    ("tan", "(sin($0) / cos($0))"),
];

/// A substitute may use another built-in that is hidden too.
const MAX_PASSES: usize = 6;

pub(super) fn has_substitute(name: &str) -> bool {
    SUBSTITUTES.iter().any(|(builtin, _)| *builtin == name)
}

/// `library` with no call of any of `hidden`.
pub(super) fn avoid(mut library: String, hidden: &[&str]) -> String {
    for _ in 0..if hidden.is_empty() { 0 } else { MAX_PASSES } {
        library = substitute(&Syntax::new(Source { file: "", text: &library }), hidden);
    }
    library
}

/// Replaces the outermost calls.
fn substitute(syntax: &Syntax<'_>, hidden: &[&str]) -> String {
    let source = syntax.source.text;
    let (mut text, mut copied) = (String::new(), 0);
    for at in (0..syntax.tokens.len())
        .filter(|&at| hidden.contains(&syntax.text(at)) && syntax.text(at + 1) == "(")
    {
        let found = SUBSTITUTES.iter().find(|(builtin, _)| *builtin == syntax.text(at));
        let Some((_, pattern)) = found.filter(|_| syntax.start(at) >= copied) else { continue };
        let closer = syntax.closer(at + 1);
        let commas = syntax
            .siblings(at + 2)
            .take_while(|&inner| inner < closer)
            .filter(|&inner| syntax.text(inner) == ",");
        let bounds: Vec<usize> = [at + 1].into_iter().chain(commas).chain([closer]).collect();
        let fill = |call: String, (pair, index): (&[usize], u8)| {
            call.replace(
                &format!("${index}"),
                &format!("({})", &source[syntax.end(pair[0])..syntax.start(pair[1])]),
            )
        };
        text.extend([
            &source[copied..syntax.start(at)],
            &bounds.windows(2).zip(0..).fold((*pattern).to_owned(), fill),
        ]);
        copied = syntax.end(closer);
    }
    text + &source[copied..]
}
