//! The function that runs the material's own lighting for each of gobo's lights.

use super::splice::Splicer;
use crate::compose::is_wesl;
use crate::patch::plan::{Body, Cases, Code, Reuse};
use crate::patch::report::Space;

/// One such function, as a place calls it.
#[derive(PartialEq)]
pub(super) struct Function<'a> {
    pub reuse: &'a Reuse,
    /// Whether it also sums the matte light, for lit projectors that cannot paint the albedo in place.
    pub repaints: bool,
}

impl Function<'_> {
    pub fn definition(&self, name: &str, splicer: &Splicer<'_>) -> String {
        self.under(
            &self.reuse.cases,
            Vec::new(),
            &|body| self.define(name, body, splicer),
            is_wesl(splicer.source()),
        )
    }

    /// The definitions for `cases`. WESL has no nested conditions, so each repeats those `outer` to it.
    fn under(
        &self,
        cases: &Cases,
        outer: Vec<String>,
        define: &dyn Fn(&Body) -> String,
        is_wesl: bool,
    ) -> String {
        let (flag, limit, sides) = match cases {
            Cases::Always(body) if outer.is_empty() => return define(body),
            Cases::Always(body) => return format!("@if({})\n{}", outer.join(" && "), define(body)),
            Cases::Split { flag, limit, sides } => (flag, limit, sides),
        };
        let [first, second] = [(0, "!"), (1, "")].map(|(side, not)| {
            let conditions =
                outer.iter().cloned().chain([format!("{not}{flag}")]).filter(|_| is_wesl);
            self.under(&sides[side], conditions.collect(), define, is_wesl)
        });
        match limit {
            _ if is_wesl => first + &second,
            None => format!("#ifndef {flag}\n{first}#else\n{second}#endif\n"),
            Some(limit) => format!("#if {flag} <= {limit}\n{first}#else\n{second}#endif\n"),
        }
    }

    fn define(&self, name: &str, body: &Body, splicer: &Splicer<'_>) -> String {
        let albedo = if self.reuse.reads_albedo() { ", gobo_albedo: vec3<f32>" } else { "" };
        let arguments = self.reuse.arguments.iter();
        let parameters: String =
            arguments.map(|own| format!(", {}: {}", own.parameter, own.wgsl_type)).collect();
        let body = match body {
            Body::Own(code) => self.sum(code, splicer),
            Body::Lambert => splicer.our("    return gobo_reflect_matte(gobo_at);\n", &[]),
            Body::Unused => splicer.our("    return GoboReflected();\n", &[]),
        };
        let template = format!("fn $(gobo_at: GoboSurface{albedo}$) -> GoboReflected {{\n$}}\n\n");
        splicer.our(&template, &[name, &parameters, &body])
    }

    fn sum(&self, code: &Code, splicer: &Splicer<'_>) -> String {
        let in_space = |vector: &str| match code.space {
            Space::View => format!("gobo_view_from_world_direction({vector})"),
            Space::World => vector.to_owned(),
        };
        let normal = format!("    let gobo_n = {};\n", in_space("gobo_at.normal"));
        let normal = if code.reads_normal { &normal } else { "" };
        let lights = if code.is_opaque { "gobo_lights_to_sum" } else { "gobo_lights" };
        let (sign, to_light) =
            (if code.is_reversed { "-" } else { "" }, in_space("gobo_each.to_light"));
        let matte =
            if self.repaints { "            gobo_add_matte(&gobo_sum, gobo_each);\n" } else { "" };
        let template = format!(
            "{normal}$    var gobo_sum = GoboReflected();
    var gobo_each = {lights}(gobo_at);
    while gobo_next_light(&gobo_each) {{
        if gobo_shines(gobo_each) {{
            let gobo_l = {sign}{to_light};
$            gobo_sum.radiance += gobo_weigh_response($, gobo_each.color);
{matte}        }}
    }}
    return gobo_sum;\n"
        );
        let lines = |statements: &[String], indent: usize| -> String {
            statements
                .iter()
                .map(|statement| format!("{:indent$}{}\n", "", splicer.mixed(statement)))
                .collect()
        };
        let [ahead, within] = &code.statements;
        splicer
            .our(&template, &[&lines(ahead, 4), &lines(within, 12), &splicer.mixed(&code.response)])
    }
}
