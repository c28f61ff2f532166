//! Keeps the material's names and the library's apart.

use std::collections::HashSet;

use super::builtins::has_substitute;
use gobo_core::text::lexer::{Token, tokenize, tokenize_with_directives};
use gobo_core::text::renames::Renames;
use gobo_core::text::source::Source;
use gobo_core::text::syntax::Syntax;

pub(super) struct Names<'a> {
    /// New names for the library's own.
    pub ours: Renames,
    /// New names for the material's globals that hide a built-in which the library calls.
    pub theirs: Renames,
    /// The built-ins that stay hidden, by a name that the host knows.
    pub hidden: Vec<&'a str>,
    /// Every name in either.
    pub taken: HashSet<String>,
}

/// Ours give way wherever they can.
pub(super) fn resolve<'a>(syntax: &Syntax<'a>, library: &str, entries: &[String]) -> Names<'a> {
    let library = Syntax::new(Source { file: "", text: library });
    let our_globals: HashSet<&str> =
        library.globals().map(|item| library.text(item.name)).collect();
    let ours = &library.tokens;
    let declared: HashSet<&str> =
        ours.windows(3).filter(|run| declares(run)).map(|run| run[1].text).collect();
    let is_builtin = |run: &[Token<'_>]| {
        let is_call = matches!(run[2].text, "(" | "<") && !our_globals.contains(run[1].text);
        !matches!(run[0].text, "." | "@") && (is_call || !declared.contains(run[1].text))
    };
    let builtins: HashSet<&str> =
        ours.windows(3).filter(|run| is_builtin(run)).map(|run| run[1].text).collect();

    // naga_oil replaces an imported name wherever it stands, even as one of our parameters.
    let directives =
        tokenize_with_directives(syntax.source.text).into_iter().filter(Token::is_directive);
    let imported =
        directives.flat_map(|directive| tokenize(&directive.text[1..])).map(|token| token.text);
    // So does a WESL linker.
    let imports = (0..syntax.tokens.len())
        .filter(|&at| syntax.text(at) == "import" && syntax.parent(at).is_none());
    let linked = imports.flat_map(|at| {
        (at..syntax.tokens.len()).map(|at| syntax.text(at)).take_while(|word| *word != ";")
    });
    let shared =
        syntax.tokens.iter().map(|token| token.text).filter(|name| our_globals.contains(name));
    let clashing = imported.chain(linked).chain(shared).filter(|name| declared.contains(name));

    // An alias such as `alias vec3f = vec3<f32>` only restates what it hides.
    let globals = syntax.globals().map(|item| (syntax.text(item.keyword), syntax.text(item.name)));
    let hiding = globals.filter(|(keyword, name)| *keyword != "alias" && builtins.contains(name));
    let (kept, renamed): (Vec<_>, Vec<_>) = hiding.partition(|(keyword, name)| {
        *keyword == "override"
            || (entries.iter().any(|entry| entry == name) && has_substitute(name))
    });

    let taken: HashSet<&str> = syntax.tokens.iter().chain(ours).map(|token| token.text).collect();
    Names {
        ours: Renames::new(clashing, "_lib", &taken),
        theirs: Renames::new(renamed.into_iter().map(|(_, name)| name), "_own", &taken),
        hidden: kept.into_iter().map(|(_, name)| name).collect(),
        taken: taken.into_iter().map(str::to_owned).collect(),
    }
}

fn declares(run: &[Token<'_>]) -> bool {
    run[1].is_name()
        && (matches!(run[0].text, "let" | "var" | "const" | "fn" | "struct") || run[2].text == ":")
}
